// Derivatives. Those of `if`, `min`, `max`, `abs`, `sign`, `floor` and `mod` are right away from their switches.
#pragma once

#include "symbolic/expr.hpp"

namespace pop {

using ExprMatrix = std::vector<Exprs>;

/// By a symbol. Loops must be unrolled first if the symbol is an entry of an array.
Expr derivative(const Expr& e, const Expr& variable);
/// Row i holds the derivatives of functions[i].
ExprMatrix jacobian(const Exprs& functions, const Exprs& variables);
/// The sum of ∂e/∂variables[i] · rates[i].
Expr derivative_along(const Expr& e, const Exprs& variables, const Exprs& rates);

} // namespace pop
