// Formulas as sums of terms in the states, with coefficients that are free of them.
#pragma once

#include "analysis/lyapunov/frame.hpp"
#include "analysis/lyapunov/premises.hpp"

namespace pop::lyapunov {

/// From the part of a term that depends on the states, or 1, to its coefficient.
using Terms = std::map<Expr, Expr>;

/// No coefficient is identically zero.
Terms terms_in(const Expr& e, const Exprs& states);
Expr total(const Terms& terms);

/// For `x y` or `x^2`, the positions of the two states, the lesser first.
std::optional<std::pair<std::size_t, std::size_t>> quadratic_pair(const Expr& monomial, const Exprs& states);

/// weight · form², where the form is linear in the offsets from the centre.
struct Square {
  Expr weight, form;
  bool weight_is_positive = true; ///< else only proved not to be negative
};

/// The terms, all quadratic, with each state replaced by its offset from the centre.
Expr centred(const Frame& frame, const Terms& quadratic);
/// That form as a sum of squares, if it is proved positive semidefinite (Gauss's reduction).
std::optional<std::vector<Square>> complete_squares(const Frame& frame, const Terms& quadratic, Premises& premises);

} // namespace pop::lyapunov
