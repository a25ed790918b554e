// The clauses that choose how an orbit is followed, for `simulate` and for the plots of one.
#pragma once

#include "analysis/simulation/simulation.hpp"
#include "interpreter/command.hpp"

namespace pop::commands {

/// For Command::methods. The option that goes with them is `tol`.
std::vector<std::string_view> integrator_names();

/// From `[from A] to B [step H]`, the method and `tol`. Without `default_span` the request must have `to`.
/// report/results/simulation.hpp words the warnings for a run that stops early.
simulation::Plan plan_of(const Request& request, std::optional<double> default_span = {});

} // namespace pop::commands
