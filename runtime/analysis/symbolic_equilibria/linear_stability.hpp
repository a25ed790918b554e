// The condition for a located point to be linearly stable.
#pragma once

#include "analysis/conditions/reduce.hpp"
#include "analysis/symbolic_equilibria/locate.hpp"

namespace pop::symbolic_equilibria {

/// Fills in the point's Jacobian, blocks and `stable`; `exists` must be reduced already. `conserved` counts the
/// equalities of the region that orbits keep. May throw OutOfBudget.
void decide_stability(const System& system, const Exprs& unknowns, std::size_t conserved, conditions::Reducer& reducer,
                      Located& located);

} // namespace pop::symbolic_equilibria
