// The method of Levenberg and Marquardt. A positive unknown moves by factors, so it stays positive.
#pragma once

#include "analysis/fit/fit.hpp"

namespace pop::fit {

struct Trial {
  Vector parameters, residuals;
  double rss = INFINITY; ///< infinite if the orbit stops early
  bool converged = false;
};

struct Objective {
  Trial at(const Vector& parameters) const;
  /// The unit in which each unknown moves.
  Vector scales(const Vector& parameters) const;
  /// The derivatives of the predictions, on the scale of the fit and in those units.
  std::optional<Matrix> slopes(const Trial& trial) const;
  Trial descend(const Vector& start, int max_steps) const;

  const Predictor& predictor;
  const Observations& data;
  const std::vector<Unknown>& unknowns;
  Times used; ///< the observations that count
  Mode mode;
};

/// Fills in the errors, intervals and correlations of a fit, from the linearised model at its optimum.
void add_uncertainty(const Objective& objective, const Trial& best, Fit& fit);

} // namespace pop::fit
