// Equilibria at which a rate is undefined but tends to 0, as N ln(N) does at N = 0. A pole is not one.
#pragma once

#include "model/system.hpp"
#include "proof/roots/solve.hpp"

namespace pop::equilibria {

/// Adds those on each face of the domain where the equations of the problem are undefined.
void solve_at_limits(const System& system, const roots::Problem& problem, roots::Constants& constants,
                     roots::Solutions& solutions);

} // namespace pop::equilibria
