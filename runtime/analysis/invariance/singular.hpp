// Invariance when the rates are not Lipschitz up to the boundary, so that solutions there may not be unique.
#pragma once

#include "analysis/invariance/walls.hpp"
#include "proof/decision.hpp"

namespace pop::invariance {

/// Takes the walls one at a time, each with the help of those already settled. It never refutes.
proof::Decision prove_walls_hold(const System& system, const std::vector<Wall>& walls, const Expr& known);

} // namespace pop::invariance
