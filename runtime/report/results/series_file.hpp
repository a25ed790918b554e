// A long run as a JSON file, in bounded memory.
#pragma once

#include "analysis/simulation/simulation.hpp"
#include "report/data.hpp"

namespace pop::results {

/// Writes `members` with `t` and `series`. JSON holds one state after another, so the run is repeated for each group of
/// states whose samples fit in memory.
void write_series_file(const std::string& path, const Data& members, const std::vector<std::string>& names,
                       const simulation::Simulator& simulator);

} // namespace pop::results
