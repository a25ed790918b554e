#include "analysis/fit/descent.hpp"

#include "support/budget.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace pop::fit {
namespace {

constexpr double rough_tolerance = 1e-6;
constexpr int rough_steps = 60, final_steps = 400;
/// Each restart is the best of this many random points, which cost one orbit each.
constexpr int draws_per_restart = 30;
constexpr long restart_steps = 1500;
constexpr double restart_seconds = 30;
/// Two searches agree if their sums of squares are this close, relatively.
constexpr double agreement = 1e-3;

/// Random starting points, the same on every run and with every standard library.
class Starts {
public:
  Starts(const Observations& data, const std::vector<Unknown>& unknowns)
      : unknowns_(unknowns), duration_(std::max(data.values.back().t - data.start, 1e-300)) {
    for (const Observation& seen : data.values) size_ = std::max(size_, std::abs(seen.value));
  }

  /// Each guess moves by up to `decades` powers of ten. A share of them, and all that are missing, are drawn instead
  /// from the scales of the data: sizes, rates, and rates per individual.
  Vector draw(double decades, double forgotten) {
    const std::array typical{1.0, size_, 3 / duration_, 3 / duration_ / size_, size_ / duration_, duration_};
    Vector point;
    for (const Unknown& unknown : unknowns_) {
      const bool known = unknown.guess.value_or(0) != 0 && uniform() >= forgotten;
      const double centre = known ? *unknown.guess : typical[generator_() % typical.size()];
      const double sign = !unknown.positive && uniform() < (known ? 0.2 : 0.5) ? -1 : 1;
      point.push_back(sign * centre * std::pow(10, (known ? decades : 1) * (2 * uniform() - 1)));
    }
    return point;
  }

private:
  double uniform() { return std::ldexp(generator_(), -32); }

  const std::vector<Unknown>& unknowns_;
  double duration_, size_ = 1e-300;
  std::mt19937 generator_{1};
};

/// Fits the early data first. Over a few cycles of an oscillation there are many false minima; over part of one, few.
Trial by_widening(const Objective& whole, Vector point) {
  for (const std::size_t sixteenths : {2, 3, 5, 8, 12}) {
    Objective early = whole;
    early.used = whole.used.first(whole.used.size() * sixteenths / 16);
    if (early.used.size() >= 2 * point.size()) point = early.descend(point, rough_steps / 5).parameters;
  }
  return whole.descend(point, rough_steps);
}

Objective guided(Objective objective) {
  objective.mode.guided = true;
  return objective;
}

/// Takes turns among three ways down, from points that are drawn ever further from the given one.
Trial restart(const Objective& objective, Starts& starts, const Vector& given, std::size_t index) {
  const std::size_t way = index % 3;
  const auto level = static_cast<double>(index / 3 % 4);
  Objective screen = way == 0 ? guided(objective) : objective;
  if (way == 1)
    screen.used = screen.used.first(std::min(screen.used.size(), std::max(screen.used.size() / 4, 3 * given.size())));
  Trial best = screen.at(index < 2 ? given : starts.draw(0.3, 0));
  for (int count = 0; index >= 2 && count < draws_per_restart * (1 + level); ++count)
    if (Trial other = screen.at(starts.draw(0.6 + 0.5 * level, level / 3)); other.rss < best.rss)
      best = std::move(other);
  if (way == 1) return by_widening(objective, best.parameters);
  return objective.descend(way == 0 ? screen.descend(best.parameters, rough_steps).parameters : best.parameters,
                           rough_steps);
}

} // namespace

Vector Fit::values() const {
  Vector result;
  for (const Estimate& estimate : estimates) result.push_back(estimate.value);
  return result;
}

Fit estimate(const Predictor& predictor, const Observations& data, const std::vector<Unknown>& unknowns,
             const Effort& effort) {
  const Objective rough{predictor, data, unknowns, data.values, {std::max(rough_tolerance, effort.tolerance)}};
  const Objective fine{predictor, data, unknowns, data.values, {effort.tolerance}};
  Objective hasty = rough;
  hasty.mode.steps = restart_steps;
  Vector given;
  for (const Unknown& unknown : unknowns) given.push_back(unknown.guess.value_or(1));
  // Only a model that needs long runs from the given values gets them.
  if (!std::isfinite(hasty.at(given).rss) && std::isfinite(rough.at(given).rss)) hasty.mode = rough.mode;
  std::vector<Trial> trials{hasty.descend(given, rough_steps)};
  Starts starts(data, unknowns);
  within(std::min(restart_seconds, seconds_left() / 2), [&] {
    for (std::size_t index = 0; index < effort.restarts; ++index)
      trials.push_back(restart(hasty, starts, given, index));
    return true;
  });
  double squares = 0;
  for (const Observation& seen : data.values) squares += data.logarithmic ? 1 : seen.value * seen.value;
  const double least = std::ranges::min(trials, {}, &Trial::rss).rss;
  const double level = least * (1 + agreement) + squares * std::pow(10 * rough.mode.tolerance, 2);
  // Among equally good ends, the earliest is the nearest to the values that were given.
  Trial best;
  std::size_t agreeing = 0;
  for (const Trial& trial : trials) {
    if (!std::isfinite(trial.rss) || trial.rss > level) continue;
    if (++agreeing > 1 && trial.rss > least) continue;
    Trial polished = fine.descend(trial.parameters, final_steps);
    if (polished.rss < best.rss * (1 - 1e-7) - squares * std::pow(10 * fine.mode.tolerance, 2))
      best = std::move(polished);
  }
  if (!std::isfinite(best.rss))
    fail("cannot-fit", phrase("from no starting values does the model give a prediction for every observation"),
         phrase("Use `simulate` to see where the orbit stops, and start from values with which it goes on."));
  Fit fit{.rss = best.rss, .converged = best.converged, .starts = trials.size(), .agreeing = agreeing};
  add_uncertainty(fine, best, fit);
  return fit;
}

} // namespace pop::fit
