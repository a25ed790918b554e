// The equilibrium that a command is about, for valued and free parameters alike.
#pragma once

#include "analysis/equilibria/equilibria.hpp"

namespace pop::equilibria {

struct Choice {
  /// With free parameters, its facts include the condition for it to exist, and may hold at several points.
  ExactPoint point;
  /// When every parameter has a value.
  std::optional<Equilibrium> numeric;
  /// The condition on free parameters for the point to exist, as far as the assumptions do not settle it.
  Expr exists = truth(true);
  /// The condition for linear stability, given that it exists; only with free parameters.
  std::optional<Expr> stable;
};

/// The nearest to `at`; without it the only interior one, else the only stable one, else an Error that lists them.
/// `sample` holds the declared values of the free parameters, which decide what is nearest.
Choice choose_equilibrium(const System& system, const Bindings& at, const Expr& region = truth(true),
                          const Bindings& sample = {});

/// From each `eq(x)` to its coordinate.
Bindings coordinates_of(const System& system, const ExactPoint& point);

} // namespace pop::equilibria
