#pragma once

#include "analysis/fit/fit.hpp"
#include "report/data.hpp"
#include "report/figure/figure.hpp"
#include "report/report.hpp"

namespace pop::results {

Report report_of(const fit::Fit& fit, const Exprs& names, const fit::Observations& data);
Data data_of(const fit::Fit& fit, const Exprs& names, const fit::Observations& data);
/// A header, then a row for each estimate.
std::vector<Data::List> rows_of(const fit::Fit& fit, const Exprs& names);
std::vector<Diagnostic> warnings_of(const fit::Fit& fit, const Exprs& names);

/// The data and the model's curves, above the residuals.
figure::Figure figure_of(const fit::Predictor& predictor, const fit::Vector& parameters, const fit::Observations& data,
                         bool is_map);

} // namespace pop::results
