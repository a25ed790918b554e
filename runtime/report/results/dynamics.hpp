// Orbits and cycles, for people and for programs.
#pragma once

#include "analysis/cycles/cycles.hpp"
#include "analysis/orbit/orbit.hpp"
#include "report/data.hpp"
#include "report/report.hpp"

namespace pop::results {

Report report_of(const System& system, const orbit::Fate& fate);
Data data_of(const System& system, const orbit::Fate& fate);

Report report_of(const System& system, const cycles::Cycles& cycles);
Data data_of(const System& system, const cycles::Cycles& cycles);

} // namespace pop::results
