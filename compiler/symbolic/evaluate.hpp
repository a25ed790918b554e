// The approximate value of a formula, for constants and for tests. Loops over many points use jit/.
#pragma once

#include "symbolic/expr.hpp"

#include <unordered_map>

namespace pop {

using Values = std::unordered_map<Expr, double>;

/// The nearest double.
double to_double(const Rational& number);
/// NaN where the value is not real or a symbol has no value. A condition gives 1 or 0, and a comparison with NaN 0.
double evaluate(const Expr& e, const Values& values = {});

} // namespace pop
