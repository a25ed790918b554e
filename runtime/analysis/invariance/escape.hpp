// Finds an orbit that is not bounded: an invariant corner of the state space in which some quantity keeps growing.
#pragma once

#include "model/system.hpp"
#include "proof/decision.hpp"

namespace pop::invariance {

/// A refutation of boundedness, whose witness lies in `region` and starts such an orbit.
std::optional<proof::Decision> find_escape(const System& system, const Expr& region, const Expr& known);

} // namespace pop::invariance
