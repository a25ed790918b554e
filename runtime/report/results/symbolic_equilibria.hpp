#pragma once

#include "analysis/symbolic_equilibria/symbolic_equilibria.hpp"
#include "report/data.hpp"
#include "report/report.hpp"

namespace pop::results {

/// With `working`, each point also gets its Jacobian, characteristic polynomial and tests.
Report report_of(const System& system, const symbolic_equilibria::Equilibria& all, bool working);
Data data_of(const System& system, const symbolic_equilibria::Equilibria& all, bool working);

} // namespace pop::results
