#include "numeric/continuation/tracer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace pop::continuation {
namespace {

/// A bend within a step this short is a corner, as `min` and `max` make.
constexpr double corner_step = 1e-7;

double angle(const Vector& a, const Vector& b, const Vector& weights) {
  return std::acos(std::clamp(dot(a, b, weights) / (norm(a, weights) * norm(b, weights)), -1.0, 1.0));
}

/// A step that ends on a zero of a test would hide its change of sign.
bool lands_on_zero(const Point& from, const Point& to) {
  for (std::size_t i = 0; i < from.tests.size(); ++i)
    if (to.tests[i] == 0 && std::abs(from.tests[i]) > 0) return true;
  return false;
}

} // namespace

Tracer::Tracer(Curve& curve, Point start, const Pace& pace)
    : curve_(curve), pace_(pace), current_(std::move(start)), step_(pace.first) {
  curve_.inspect(current_);
  previous_ = current_;
}

double Tracer::distance_to_zero() const {
  double distance = HUGE_VAL;
  for (std::size_t i = 0; i < current_.tests.size(); ++i) {
    const double ratio = current_.tests[i] / previous_.tests[i];
    if (ratio > 0 && ratio < 1) distance = std::min(distance, taken_ * ratio / (1 - ratio));
  }
  return distance;
}

std::optional<Point> Tracer::attempt(double length) {
  Point next = current_;
  next.z = moved(std::move(next.z), length, current_.tangent);
  const Vector predicted = next.z, weights = curve_.weights(current_);
  if (!curve_.correct_across(next)) return std::nullopt;
  const double turn = angle(current_.tangent, next.tangent, weights);
  const double miss = norm(moved(next.z, -1, predicted), weights);
  const bool smooth = turn < 2.5 * pace_.turn && miss < 2 * pace_.turn * length + 1e-9;
  if (!smooth && !(length < corner_step && miss < 100 * length)) return std::nullopt;
  curve_.inspect(next);
  taken_ = length;
  step_ = std::min(pace_.longest, length * std::clamp(pace_.turn / (turn + 1e-9), 0.6, 2.0));
  return next;
}

// Past a corner sharper than a right angle, the curve runs against the tangent that the old heading would choose.
std::optional<Point> Tracer::turn_corner() {
  Point beyond = current_;
  beyond.z = moved(beyond.z, corner_step, current_.tangent);
  const Vector weights = curve_.weights(current_);
  const auto tangent = curve_.tangent_at(beyond, entrywise(weights, current_.tangent));
  if (!tangent || angle(*tangent, current_.tangent, weights) < 1e-3) return std::nullopt;
  const Vector back = scaled(*tangent, -1);
  auto next = curve_.set_out(current_, back, 10 * corner_step);
  if (!next || angle(next->tangent, back, weights) > 1e-3) return std::nullopt;
  step_ = taken_ = 10 * corner_step;
  return next;
}

bool Tracer::advance(double limit) {
  double length = std::min({step_, limit, std::max(pace_.finest, 1.3 * distance_to_zero())});
  // The tests keep their values from the old mesh, so that no change of sign falls between two steps.
  curve_.adapt(current_);
  std::optional<Point> next;
  for (; !next && length > corner_step / 20; length *= 0.4) {
    next = attempt(length);
    if (!next || !lands_on_zero(current_, *next)) continue;
    if (auto further = attempt(1.3 * length)) next = std::move(further);
  }
  if (!next) next = turn_corner();
  if (!next) return false;
  previous_ = std::exchange(current_, std::move(*next));
  return true;
}

// The cubic through both ends with their tangents.
Point Tracer::interpolate(double fraction) const {
  Point point = previous_;
  const Vector chord = moved(current_.z, -1, previous_.z);
  const double length = norm(chord, curve_.weights(previous_)), s = fraction;
  for (std::size_t i = 0; i < chord.size(); ++i) {
    const double start = length * previous_.tangent[i] - chord[i], end = length * current_.tangent[i] - chord[i];
    point.z[i] += s * chord[i] + s * (1 - s) * ((1 - s) * start - s * end);
    point.tangent[i] = chord[i] / length;
  }
  return point;
}

std::optional<Point> Tracer::between(double fraction) {
  Point point = interpolate(fraction);
  if (!curve_.correct_across(point)) return std::nullopt;
  curve_.inspect(point);
  return point;
}

Located Tracer::locate(const std::function<double(const Point&)>& function) {
  const double start = function(previous_), end = function(current_);
  if (start == 0) return {0, previous_, true};
  if (end == 0) return {1, current_, true};
  std::optional<Point> last;
  const auto value_at = [&](double fraction) {
    last = between(fraction);
    return last ? function(*last) : not_a_number;
  };
  const double fraction = find_zero(value_at, start, end, std::max(1e-11, 1e-13 / taken_));
  if (!last) {
    last = interpolate(fraction);
    curve_.inspect(*last);
  }
  const bool exact = std::abs(function(*last)) <= 1e-3 * std::max(std::abs(start), std::abs(end));
  return {fraction, std::move(*last), exact};
}

Located Tracer::locate(std::size_t test) {
  return locate([test](const Point& point) { return point.tests[test]; });
}

Located Tracer::locate_crossing(std::size_t test) {
  Located rough = locate(test);
  if (!rough.exact) return rough;
  const double spacing = std::min(0.5, 3e-4 / taken_);
  constexpr std::array<double, 4> offsets{-2, -1, 1, 2};
  std::vector<Point> around;
  for (const double offset : offsets) {
    auto point = between(rough.fraction + offset * spacing);
    if (!point || !std::isfinite(point->tests[test])) return rough;
    around.push_back(std::move(*point));
  }
  // Lagrange's formula, with the test as the variable, at 0.
  Vector z(rough.point.z.size()), tangent(z.size());
  for (const Point& point : around) {
    double weight = 1;
    for (const Point& other : around)
      if (&other != &point) weight *= other.tests[test] / (other.tests[test] - point.tests[test]);
    if (!(std::abs(weight) < 2)) return rough;
    z = moved(std::move(z), weight, point.z);
    tangent = moved(std::move(tangent), weight, point.tangent);
  }
  rough.point.z = std::move(z);
  rough.point.tangent = std::move(tangent);
  curve_.inspect(rough.point);
  return rough;
}

Located Tracer::locate_value(std::size_t unknown, double value) {
  const auto gap = [&](const Point& point) { return point.z[unknown] - value; };
  if (gap(previous_) * gap(current_) >= 0)
    return std::abs(gap(previous_)) <= std::abs(gap(current_)) ? Located{0, previous_, true}
                                                               : Located{1, current_, true};
  const double fraction =
      find_zero([&](double at) { return gap(interpolate(at)); }, gap(previous_), gap(current_), 1e-9);
  Point point = interpolate(fraction);
  point.z[unknown] = value;
  const Vector guess = point.z;
  const double heading = gap(current_) > 0 ? 1 : -1;
  const bool converged = curve_.correct(point, scaled(unit_vector(guess.size(), unknown), heading));
  if (!converged || norm(moved(point.z, -1, guess), curve_.weights(point)) > taken_ / 10) return locate(gap);
  point.z[unknown] = value;
  curve_.inspect(point);
  return {fraction, std::move(point), true};
}

} // namespace pop::continuation
