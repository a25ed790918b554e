// Polynomial systems with finitely many complex solutions, reduced to one equation in one unknown.
#pragma once

#include "proof/real_roots.hpp"

namespace pop::roots {

/// The solutions are, once each, the points numerators[i](t) / polynomial'(t) at the roots t of `polynomial`.
/// The real solutions are those at its real roots.
struct Parametrisation {
  proof::Coefficients polynomial;
  std::vector<proof::Coefficients> numerators;
};

/// By a Gröbner basis and linear algebra in the quotient ring. Nothing unless the equations are polynomials with
/// rational coefficients and finitely many solutions. Throws OutOfBudget if they are too many.
std::optional<Parametrisation> parametrise(const Exprs& equations, const Exprs& unknowns);

} // namespace pop::roots
