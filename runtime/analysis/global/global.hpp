// Global stability: the equilibrium is stable, and attracts every orbit that starts in the region.
// The system is an autonomous flow or map. Running out of budget is `unknown`.
#pragma once

#include "analysis/lyapunov/lyapunov.hpp"

namespace pop::global {

struct Result {
  /// The witness starts an orbit that does not tend to the equilibrium, or gives parameters that make it unstable.
  proof::Decision decision;
  /// The argument that decided, as JSON names it: "lyapunov", "scalar sign", "instability"…; empty when none did.
  std::string method;
  /// The Lyapunov function, when the argument uses one.
  std::optional<lyapunov::Result> lyapunov;
};

Result decide(const lyapunov::Question& question);

} // namespace pop::global
