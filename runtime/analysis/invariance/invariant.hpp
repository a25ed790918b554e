// Forward invariance: every orbit that starts in the region stays in it for as long as it exists.
#pragma once

#include "model/system.hpp"
#include "proof/decision.hpp"

namespace pop::invariance {

/// `region` is taken as it is: pass domain(system), interior(system), or either with more inequalities. Strict ones
/// count, so for the interior this also proves that no orbit reaches a face in finite time. `known` adds to
/// system.assumptions. The witness is a point from which the orbit leaves. Running out of budget is `unknown`.
proof::Decision prove_invariant(const System& system, const Expr& region, const Expr& known = truth(true));

} // namespace pop::invariance
