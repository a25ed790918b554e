// Nullclines, inflections, closed-form solutions, dimensionless forms and optima, for people and for programs.
#pragma once

#include "analysis/course/inflections.hpp"
#include "analysis/course/maximize.hpp"
#include "analysis/course/rescale.hpp"
#include "analysis/solution/solution.hpp"
#include "report/data.hpp"
#include "report/report.hpp"

namespace pop::results {

Report nullclines_report(const System& system, const std::vector<Exprs>& curves);
Data nullclines_data(const System& system, const std::vector<Exprs>& curves);

Report report_of(const System& system, const course::Inflections& found);
Data data_of(const System& system, const course::Inflections& found);

Report report_of(const System& system, const solution::Solution& found);
Data data_of(const System& system, const solution::Solution& found);

Report report_of(const System& system, const course::Rescaled& found);
Data data_of(const System& system, const course::Rescaled& found);

Report report_of(const Expr& objective, const course::Optimum& found);
Data data_of(const course::Optimum& found);

} // namespace pop::results
