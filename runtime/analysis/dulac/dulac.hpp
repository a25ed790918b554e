// Dulac's criterion. If B and a planar flow f are C¹ on a region without holes, and div(B f) keeps one sign there and
// vanishes at most on curves, then the region holds no closed orbit and no loop of orbits joining equilibria in it.
//
// `region` is taken as it is, so intersect it with interior(system) first. `known` adds to system.assumptions, for
// instance the facts of an equilibrium. The system is an autonomous planar flow. Running out of budget is `unknown`.
#pragma once

#include "model/system.hpp"
#include "proof/decision.hpp"

namespace pop::dulac {

struct Result {
  /// `refuted` says that this B does not work, not that there is a cycle. A search never refutes.
  proof::Decision decision;
  std::optional<Expr> function;
  std::optional<Expr> divergence;  ///< arranged so that its sign shows
  std::vector<Bindings> witnesses; ///< a point where the divergence is positive, and one where it is negative
};

Result check(const System& system, const Expr& function, const Expr& region, const Expr& known = truth(true));
Result search(const System& system, const Expr& region, const Expr& known = truth(true));

} // namespace pop::dulac
