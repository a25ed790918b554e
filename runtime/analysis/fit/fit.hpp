// Least-squares estimates of parameters and initial values.
#pragma once

#include "analysis/fit/predictor.hpp"

namespace pop::fit {

struct Unknown {
  Expr name;
  bool positive = true;
  std::optional<double> guess;
};

struct Estimate {
  double value = 0;
  /// The standard error, and the 95% interval. Not finite where the data do not determine them.
  double error = 0, low = 0, high = 0;
};

struct Fit {
  std::vector<Estimate> estimates;
  double rss = 0;
  long degrees_of_freedom = 0;
  Matrix correlations;
  bool converged = false;
  std::size_t starts = 0, agreeing = 0; ///< the searches that were made, and those that reached the best sum
  /// Positions of the unknowns that can change, alone or together, with next to no effect on the predictions.
  std::vector<std::size_t> confounded;
  /// Of the other positive ones, those whose standard error exceeds the estimate.
  std::vector<std::size_t> vague;

  Vector values() const;
};

struct Effort {
  std::size_t restarts = 8;
  double tolerance = 1e-10;
};

/// The system's parameters are the unknowns, in order. Throws Error if no trial orbit reaches the last observation.
Fit estimate(const Predictor& predictor, const Observations& data, const std::vector<Unknown>& unknowns,
             const Effort& effort);

/// The observed value less the predicted one, on the scale of the fit.
double residual(const Observations& data, double observed, double predicted);

} // namespace pop::fit
