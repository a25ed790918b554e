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

/// That the equilibrium exists, with no species at 0 but those that its formulas set to 0, for all the assumed values
/// of the parameters. The passes that take a Question take this for granted.
proof::Decision prove_existence(const lyapunov::Question& question);

} // namespace pop::global
