// Orbits and cycles, for people and for programs.
#pragma once

#include "analysis/cycles/cycles.hpp"
#include "analysis/orbit/orbit.hpp"
#include "report/data.hpp"
#include "report/report.hpp"

namespace pop::results {

Report report_of(const System& system, const orbit::Fate& fate);
Data data_of(const System& system, const orbit::Fate& fate);
/// In a few words, for a table or a legend.
Phrase summary_of(const System& system, const orbit::Fate& fate);

Report report_of(const System& system, const cycles::Cycles& cycles);
Data data_of(const System& system, const cycles::Cycles& cycles);

/// `x = 1`, or `(x, y) = (1, 2)`.
Phrase state_phrase(const System& system, const std::vector<double>& state);
/// As JSON names it.
const char* stability_key(equilibria::Stability stability);

} // namespace pop::results
