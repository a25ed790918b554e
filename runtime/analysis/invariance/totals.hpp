// Boundedness from a total W with positive weights: W' <= M - η W for some η > 0, or W' <= 0.
#pragma once

#include "model/system.hpp"
#include "proof/decision.hpp"

namespace pop::invariance {

struct Total {
  proof::Proof proof;
  Expr total;
  std::optional<Expr> limit; ///< the total's upper limit is at most this, in terms of the ceilings
};

/// Bounds the states with these indices. `given` is invariant, they are not negative there, and each state in
/// `ceilings` stays below its symbol there, which may depend on the orbit.
std::optional<Total> bound_total(const System& system, const std::vector<std::size_t>& members,
                                 const Bindings& ceilings, const Expr& given);

/// Bounds all the states, of either sign, by a weighted total of their squares.
std::optional<Total> bound_squares(const System& system, const Expr& given);

} // namespace pop::invariance
