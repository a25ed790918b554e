// Linear algebra on formulas. Results are factored.
#pragma once

#include "symbolic/derivative.hpp"

namespace pop {

Expr trace(const ExprMatrix& matrix);
Expr determinant(const ExprMatrix& matrix);
/// det(λ I − matrix) = λ^n + c[1] λ^(n−1) + … + c[n], with c[0] = 1.
Exprs characteristic_coefficients(const ExprMatrix& matrix);
/// A basis of the solutions of matrix · v = 0, for generic values of the symbols.
std::vector<Exprs> null_space(const ExprMatrix& matrix, std::size_t columns);
/// One solution of matrix · v = right for generic values of the symbols, with each free unknown 0.
std::optional<Exprs> solve_linear(const ExprMatrix& matrix, const Exprs& right);

} // namespace pop
