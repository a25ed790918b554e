#include "analysis/fit/descent.hpp"

#include "support/budget.hpp"

#include <algorithm>
#include <cmath>

namespace pop::fit {
namespace {

constexpr double first_damping = 1e-2, max_damping = 1e12, min_damping = 1e-15;
/// In one step a positive unknown changes by a factor of at most e^2.
constexpr double max_log_step = 2;

Vector damped_step(const Matrix& slopes, Vector residuals, const Vector& weights, double damping) {
  Matrix stacked(slopes.rows + slopes.columns, slopes.columns);
  for (std::size_t j = 0; j < slopes.columns; ++j) {
    for (std::size_t i = 0; i < slopes.rows; ++i) stacked(i, j) = slopes(i, j) / weights[j];
    stacked(slopes.rows + j, j) = std::sqrt(damping);
  }
  residuals.resize(stacked.rows);
  Vector step = numeric::least_squares(stacked, residuals);
  std::ranges::transform(step, weights, step.begin(), std::divides());
  return step;
}

/// The damping of each unknown follows the largest effect that it has had, so a flat direction cannot run away.
void update_weights(const Matrix& slopes, Vector& weights) {
  const Matrix columns = slopes.transposed();
  for (std::size_t j = 0; j < weights.size(); ++j)
    weights[j] = std::max(weights[j], numeric::norm({columns.data() + j * slopes.rows, slopes.rows}));
  const double floor = std::max(1e-6 * std::ranges::max(weights), 1e-300);
  for (double& weight : weights) weight = std::max(weight, floor);
}

} // namespace

double residual(const Observations& data, double observed, double predicted) {
  return data.logarithmic ? std::log(observed) - std::log(predicted) : observed - predicted;
}

Trial Objective::at(const Vector& parameters) const {
  check_budget();
  Trial trial{parameters, predictor.values(parameters, used, mode)};
  if (trial.residuals.size() < used.size()) return trial;
  for (std::size_t i = 0; i < used.size(); ++i) trial.residuals[i] = residual(data, used[i].value, trial.residuals[i]);
  if (const double rss = numeric::dot(trial.residuals, trial.residuals); std::isfinite(rss)) trial.rss = rss;
  return trial;
}

Vector Objective::scales(const Vector& parameters) const {
  Vector result = parameters;
  for (std::size_t j = 0; j < result.size(); ++j) {
    const double guess = std::abs(unknowns[j].guess.value_or(0));
    if (!unknowns[j].positive) result[j] = std::max(std::abs(result[j]), guess > 0 ? guess : 1e-3);
  }
  return result;
}

std::optional<Matrix> Objective::slopes(const Trial& trial) const {
  auto result = predictor.slopes(trial.parameters, scales(trial.parameters), used, mode);
  for (std::size_t i = 0; result && data.logarithmic && i < result->rows; ++i)
    for (std::size_t j = 0; j < result->columns; ++j) (*result)(i, j) *= std::exp(trial.residuals[i]) / used[i].value;
  return result;
}

Trial Objective::descend(const Vector& start, int max_steps) const {
  Trial best = at(start);
  Vector weights(start.size());
  double damping = first_damping;
  for (int count = 0; count < max_steps && std::isfinite(best.rss) && !best.converged; ++count) {
    const auto matrix = slopes(best);
    if (!matrix) break;
    update_weights(*matrix, weights);
    const Vector units = scales(best.parameters);
    // What a full Gauss-Newton step could still gain.
    const double gain =
        std::pow(numeric::norm(*matrix * damped_step(*matrix, best.residuals, weights, min_damping)), 2);
    best.converged = gain <= mode.tolerance * 1e-3 * best.rss;
    for (; !best.converged; damping *= 4) {
      const Vector step = damped_step(*matrix, best.residuals, weights, damping);
      Vector moved = best.parameters;
      for (std::size_t j = 0; j < moved.size(); ++j)
        moved[j] +=
            units[j] * (unknowns[j].positive ? std::expm1(std::clamp(step[j], -max_log_step, max_log_step)) : step[j]);
      if (Trial next = at(moved); next.rss < best.rss) {
        next.converged = best.rss - next.rss <= mode.tolerance * 1e-2 * best.rss && damping < 1;
        best = std::move(next);
        damping = std::max(damping / 5, min_damping);
        break;
      }
      // No step gains anything: what is left is the noise of the integration.
      best.converged = damping > max_damping || numeric::norm(step) < mode.tolerance;
    }
  }
  return best;
}

} // namespace pop::fit
