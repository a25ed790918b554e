// Antiderivatives by undetermined coefficients: rational functions, powers, exponentials, sines and logarithms.
#pragma once

#include "symbolic/expr.hpp"

namespace pop {

/// The integral of `e` from `start` to `variable`, on an interval where `e` is continuous, for generic values of the
/// other symbols. Nothing if no closed form is found. May throw OutOfBudget.
std::optional<Expr> integral_from(const Expr& e, const Expr& variable, const Expr& start);

} // namespace pop
