// The methods of solution.hpp. Each gives nothing if the equations are not of its kind.
#pragma once

#include "model/system.hpp"
#include "proof/decision.hpp"
#include "symbolic/derivative.hpp"

namespace pop::solution {

struct Found {
  Phrase method;
  Exprs formulas;
  /// Zero if the method's own equation holds: the check that the verdict rests on.
  Exprs residuals;
  std::optional<Expr> implicit;
  ExprMatrix jordan_form;
};

/// x' = A x + b or x(t+1) = A x + b with constant coefficients, when no eigenvalue needs more than a square root.
std::optional<Found> solve_linear_system(const System& system, const Exprs& start);
/// One equation, in which the time may occur.
std::optional<Found> solve_scalar_flow(const Expr& state, const Expr& rate, const Expr& start, const Expr& given);
/// Linear in 1/x or in ln x.
std::optional<Found> solve_scalar_map(const System& system, const Expr& start);

} // namespace pop::solution
