// Bifurcation diagrams, charts and thresholds, for people and for programs.
#pragma once

#include "analysis/bifurcation/thresholds.hpp"
#include "report/data.hpp"
#include "report/report.hpp"

namespace pop::results {

Report report_of(const System& system, const bifurcation::Diagram& diagram);
Report report_of(const System& system, const bifurcation::Chart& chart);
Report report_of(const System& system, const bifurcation::Thresholds& thresholds);
/// Only what is missing from the diagram: branches that stop, and remarks.
Report caveats_of(const bifurcation::Diagram& diagram);
Report caveats_of(const bifurcation::Chart& chart);

Data data_of(const System& system, const bifurcation::Diagram& diagram);
Data data_of(const System& system, const bifurcation::Chart& chart);
Data data_of(const System& system, const bifurcation::Thresholds& thresholds);
/// A header, then a row for each sample of each branch or curve.
std::vector<Data::List> rows_of(const System& system, const bifurcation::Diagram& diagram);
std::vector<Data::List> rows_of(const System& system, const bifurcation::Chart& chart);

Phrase name_of(bifurcation::Type type);

} // namespace pop::results
