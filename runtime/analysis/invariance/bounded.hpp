// Boundedness: every orbit that starts in the region stays bounded in forward time. It may tend to the boundary.
#pragma once

#include "model/system.hpp"
#include "proof/decision.hpp"

namespace pop::invariance {

struct Boundedness {
  proof::Decision decision;
  /// A compact set that each of those orbits approaches, when the argument gives one.
  std::optional<Expr> region;
};

/// `region` is usually interior(system). `known` adds to system.assumptions. The witness starts an unbounded orbit.
/// Running out of budget is `unknown`.
Boundedness prove_bounded(const System& system, const Expr& region, const Expr& known = truth(true));

} // namespace pop::invariance
