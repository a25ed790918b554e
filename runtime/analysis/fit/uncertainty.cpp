// The covariance of the estimates is s² (JᵀJ)⁻¹, with s² = rss/(observed values - fitted values).
#include "analysis/fit/descent.hpp"

#include <algorithm>
#include <cmath>

#include <boost/math/distributions/students_t.hpp>

namespace pop::fit {
namespace {

constexpr double confidence = 0.95;
/// An effect this small, relative to the others, is within the error of the derivatives.
constexpr double negligible = 1e-6;
/// An unknown takes part in a flat direction if its component is above this.
constexpr double involved = 1e-3;
constexpr double inseparable_correlation = 0.9999;

/// Scales each column to length 1, or to 0 if it is negligible, and returns the lengths.
Vector normalise_columns(Matrix& slopes, const Objective& objective) {
  double squares = 0;
  for (const Observation& seen : objective.used) squares += objective.data.logarithmic ? 1 : seen.value * seen.value;
  const Matrix columns = slopes.transposed();
  Vector lengths;
  for (std::size_t j = 0; j < slopes.columns; ++j) {
    const double length = lengths.emplace_back(numeric::norm({columns.data() + j * slopes.rows, slopes.rows}));
    const bool counts = length > negligible * negligible * std::sqrt(squares);
    for (std::size_t i = 0; i < slopes.rows; ++i) slopes(i, j) = counts ? slopes(i, j) / length : 0;
  }
  return lengths;
}

} // namespace

void add_uncertainty(const Objective& objective, const Trial& best, Fit& fit) {
  const std::size_t count = best.parameters.size();
  Matrix slopes = objective.slopes(best).value_or(Matrix(objective.used.size(), count));
  const Vector lengths = normalise_columns(slopes, objective), units = objective.scales(best.parameters);
  const numeric::Svd parts = numeric::svd(slopes);
  Matrix inverse(count, count);
  std::vector<bool> flat(count);
  for (std::size_t k = 0; k < count; ++k)
    for (std::size_t i = 0; i < count; ++i) {
      const bool determined = parts.values[k] > negligible;
      flat[i] = flat[i] || (!determined && std::abs(parts.v(i, k)) > involved);
      for (std::size_t j = 0; j < count && determined; ++j)
        inverse(i, j) += parts.v(i, k) * parts.v(j, k) / std::pow(parts.values[k], 2);
    }
  fit.degrees_of_freedom = std::ssize(objective.used) - static_cast<long>(count);
  const bool has_spare = fit.degrees_of_freedom > 0;
  const double variance = has_spare ? best.rss / fit.degrees_of_freedom : NAN;
  const double reach =
      has_spare ? quantile(boost::math::students_t(fit.degrees_of_freedom), (1 + confidence) / 2) : NAN;
  fit.correlations = Matrix(count, count);
  for (std::size_t i = 0; i < count; ++i) {
    bool confounded = flat[i];
    for (std::size_t j = 0; j < count; ++j) {
      fit.correlations(i, j) = flat[i] || flat[j] ? NAN : inverse(i, j) / std::sqrt(inverse(i, i) * inverse(j, j));
      confounded = confounded || (i != j && std::abs(fit.correlations(i, j)) > inseparable_correlation);
    }
    const double value = best.parameters[i];
    const double error = flat[i] ? INFINITY : std::sqrt(variance * inverse(i, i)) * units[i] / lengths[i];
    const bool positive = objective.unknowns[i].positive;
    fit.estimates.push_back(
        {value, error, std::max(value - reach * error, positive ? 0.0 : -INFINITY), value + reach * error});
    if (confounded)
      fit.confounded.push_back(i);
    else if (positive && error > value)
      fit.vague.push_back(i);
  }
}

} // namespace pop::fit
