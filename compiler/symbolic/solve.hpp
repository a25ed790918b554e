// Closed-form real roots of one equation in one symbol, for generic values of the others.
#pragma once

#include "symbolic/expr.hpp"

namespace pop {

struct Root {
  Expr value;
  /// Under it the value is real and solves the equation. Thresholds, such as a zero discriminant, are left out.
  Expr condition = truth(true);
};

struct Roots {
  std::vector<Root> found;
  Exprs unsolved; ///< the factors of the equation that have no useful closed form
};

/// Solves e = 0. It knows linear and quadratic equations, also in a power, exponential or logarithm of the unknown, and
/// one square root; it never uses Cardano's formula. Roots that are poles of `e` for particular values are not
/// excluded. `is_positive` says which expressions, the unknown among them, are known to be so. May throw OutOfBudget.
Roots solve_for(const Expr& e, const Expr& unknown, const std::function<bool(const Expr&)>& is_positive = {});

/// The square root, with the squares of positive factors taken out of it.
Expr tidy_sqrt(const Expr& radicand, const std::function<bool(const Expr&)>& is_positive);

} // namespace pop
