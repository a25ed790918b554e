#include "analysis/cycles/trace.hpp"

#include "numeric/continuation/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace pop::cycles {
namespace {

using namespace continuation;

/// Gathers extremes and means from the dense output, which is as accurate as the steps themselves.
class Surveyor {
public:
  explicit Surveyor(const Vector& start) : extent_{start, start, Vector(start.size())}, state_(start) {}

  void add_generation(const numeric::Step& step) {
    state_.assign(step.state.begin(), step.state.end());
    include(1);
  }

  void add_step(const numeric::Step& step) {
    static const std::array<double, degree> places = gauss_places();
    std::vector<Vector> samples{state_};
    Vector times{step.from};
    for (std::size_t g = 0; g <= degree; ++g) {
      times.push_back(g < degree ? step.from + places[g] * (step.to - step.from) : step.to);
      step.at(times.back(), state_.data());
      include(g < degree ? gauss_points()[g].weight * (step.to - step.from) : 0);
      samples.push_back(state_);
    }
    for (std::size_t i = 0; i < state_.size(); ++i) {
      sharpen(step, times, samples, i, 1, extent_.max[i]);
      sharpen(step, times, samples, i, -1, extent_.min[i]);
    }
    state_ = samples.back();
  }

  Extent result() {
    for (std::size_t i = 0; i < state_.size(); ++i)
      extent_.mean[i] = denoised(extent_.mean[i] / duration_, 1e-8 * std::min(-extent_.min[i], extent_.max[i]));
    return extent_;
  }

private:
  static std::array<double, degree> gauss_places() {
    std::array<double, degree> places{};
    for (std::size_t g = 0; g < degree; ++g)
      for (std::size_t l = 0; l <= degree; ++l)
        places[g] += gauss_points()[g].stencil.value[l] * static_cast<double>(l) / degree;
    return places;
  }

  void include(double duration) {
    for (std::size_t i = 0; i < state_.size(); ++i) {
      extent_.min[i] = std::min(extent_.min[i], state_[i]);
      extent_.max[i] = std::max(extent_.max[i], state_[i]);
      extent_.mean[i] += duration * state_[i];
    }
    duration_ += duration;
  }

  /// Looks between the samples, in a step that may hold the record.
  void sharpen(const numeric::Step& step, const Vector& times, const std::vector<Vector>& samples, std::size_t i,
               double sign, double& record) {
    const auto height = [&](const Vector& sample) { return sign * sample[i]; };
    const std::size_t best = std::ranges::max_element(samples, {}, height) - samples.begin();
    const double rise = height(samples[best]) - height(*std::ranges::min_element(samples, {}, height));
    if (height(samples[best]) + rise / 8 <= sign * record) return;
    double low = times[std::max<std::size_t>(best, 1) - 1], high = times[std::min(best + 1, times.size() - 1)];
    const auto height_at = [&](double time) {
      step.at(time, state_.data());
      if (height(state_) > sign * record) record = state_[i];
      return height(state_);
    };
    for (int halving = 0; halving < 12; ++halving) {
      const double middle = (low + high) / 2, nudge = (high - low) / 100;
      (height_at(middle + nudge) > height_at(middle - nudge) ? low : high) = middle;
    }
  }

  Extent extent_;
  Vector state_;
  double duration_ = 0;
};

} // namespace

Trace::Trace(Face& face, numeric::Integrator& integrator, Vector state, double duration, std::size_t steps) {
  const auto add = [&](double time, Vector coordinates) {
    Vector rates = face.velocity(coordinates);
    if (!all_finite(coordinates) || !all_finite(rates)) return false;
    if (!times_.empty() && time == times_.back()) return true;
    times_.push_back(time);
    points_.push_back(std::move(coordinates));
    rates_.push_back(std::move(rates));
    return size() <= steps;
  };
  if (!add(0, face.coordinates_of(state))) return;
  integrator.run(0, duration, state, face.parameters(), [&](const numeric::Step& step) {
    Vector coordinates;
    for (const std::size_t i : face.present())
      coordinates.push_back(face.family().is_species(i) ? step.logarithm(i) : step.state[i]);
    return add(step.to, std::move(coordinates));
  });
  if (duration > 0) return;
  std::ranges::reverse(times_);
  std::ranges::reverse(points_);
  std::ranges::reverse(rates_);
}

// The cubic with the right values and rates at both ends of the step.
Vector Trace::at(double time) const {
  const std::size_t j = std::upper_bound(times_.begin() + 1, times_.end() - 1, time) - times_.begin() - 1;
  const double width = times_[j + 1] - times_[j], s = (time - times_[j]) / width;
  Vector result = points_[j];
  for (std::size_t i = 0; i < result.size(); ++i) {
    const double chord = points_[j + 1][i] - points_[j][i];
    const double start = width * rates_[j][i] - chord, end = width * rates_[j + 1][i] - chord;
    result[i] += s * chord + s * (1 - s) * ((1 - s) * start - s * end);
  }
  return result;
}

Vector Trace::metric(std::size_t base, const Vector& sizes) const {
  Vector ranges;
  double widest = 0;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const auto [low, high] = std::minmax_element(points_.begin() + static_cast<long>(base), points_.end(),
                                                 [i](const Vector& a, const Vector& b) { return a[i] < b[i]; });
    ranges.push_back((*high)[i] - (*low)[i]);
    widest = std::max(widest, ranges[i] / sizes[i]);
  }
  // A coordinate that has come to rest must not count for as much as those that swing.
  for (std::size_t i = 0; i < sizes.size(); ++i)
    ranges[i] = std::pow(std::max(ranges[i], 1e-2 * std::min(widest, 1.0) * sizes[i]), -2);
  return ranges;
}

std::vector<Trace::Return> Trace::returns(std::size_t base, const Vector& sizes, std::size_t count) const {
  std::vector<Return> found;
  if (base + 4 > size()) return found;
  const Vector weights = metric(base, sizes), normal = entrywise(rates_[base], weights);
  const double level = dot(points_[base], normal);
  for (std::size_t j = base + 2; j + 1 < size() && found.size() < count; ++j) {
    const double before = dot(points_[j], normal) - level, after = dot(points_[j + 1], normal) - level;
    if (!(before < 0 && after >= 0)) continue;
    const auto time_at = [&](double s) { return times_[j] + s * (times_[j + 1] - times_[j]); };
    const double end =
        time_at(find_zero([&](double s) { return dot(at(time_at(s)), normal) - level; }, before, after, 1e-8));
    found.push_back({base, end - times_[base], norm(moved(at(end), -1, points_[base]), weights), found.size() + 1});
  }
  return found;
}

Point Trace::loop(const Return& stretch, double value) const {
  const double start = times_[stretch.base];
  Vector mesh{0};
  for (std::size_t j = stretch.base + 1; j < size() && times_[j] < start + stretch.period * (1 - 1e-9); ++j)
    mesh.push_back((times_[j] - start) / stretch.period);
  mesh.push_back(1);
  const Vector gap = moved(at(start + stretch.period), -1, points_[stretch.base]);
  const auto closed = [&](double phase) { return moved(at(start + phase * stretch.period), -phase, gap); };
  return loop_from(closed, std::move(mesh), stretch.period, value);
}

double time_of_zero(const numeric::Step& step, const std::function<double(const Vector&)>& function, double before,
                    double after) {
  Vector state(step.state.size());
  const auto time_at = [&](double s) { return step.from + s * (step.to - step.from); };
  const auto value_at = [&](double s) {
    step.at(time_at(s), state.data());
    return function(state);
  };
  return time_at(find_zero(value_at, before, after, 1e-10));
}

Extent survey(numeric::Integrator& integrator, Vector state, const Vector& parameters, double from, double to,
              bool is_map, long steps) {
  Surveyor surveyor(state);
  integrator.run(from, to, state, parameters, [&](const numeric::Step& step) {
    if (is_map)
      surveyor.add_generation(step);
    else
      surveyor.add_step(step);
    return --steps > 0;
  });
  return surveyor.result();
}

} // namespace pop::cycles
