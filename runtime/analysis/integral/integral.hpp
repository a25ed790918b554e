// First integrals: functions that are C¹ on the region, constant along every orbit, and constant on no open set.
//
// `region` is taken as it is, so intersect it with interior(system) first. `known` adds to system.assumptions. The
// system is an autonomous flow or map. Running out of budget is `unknown`.
#pragma once

#include "model/system.hpp"
#include "proof/decision.hpp"

namespace pop::integral {

struct Result {
  /// `refuted` says that this function is no integral. A search never refutes.
  proof::Decision decision;
  std::optional<Expr> function;
  std::optional<Expr> change; ///< its derivative along orbits, or its change in one step
};

Result check(const System& system, const Expr& function, const Expr& region, const Expr& known = truth(true));
Result search(const System& system, const Expr& region, const Expr& known = truth(true));

} // namespace pop::integral
