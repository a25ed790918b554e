// The solution from the initial state at t = 0, in closed form, for the equations of a first course.
#pragma once

#include "model/system.hpp"
#include "proof/decision.hpp"
#include "symbolic/derivative.hpp"

namespace pop::solution {

struct Solution {
  proof::Decision decision;     ///< its statement names the method
  Exprs formulas;               ///< one a state; a start that is not given is the symbol `x(0)`
  std::optional<Expr> implicit; ///< an equation between the state and the time that cannot be solved for the state
  ExprMatrix jordan_form;       ///< of a planar linear system
  Exprs nonzero;                ///< what the formulas divide by, where the assumptions allow it to vanish
};

/// Running out of budget is `unknown`.
Solution solve(const System& system);

} // namespace pop::solution
