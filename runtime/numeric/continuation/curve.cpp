#include "numeric/continuation/curve.hpp"

#include "support/budget.hpp"

#include <cmath>

namespace pop::continuation {

double Curve::arbitrary(std::size_t index) { return std::sin(static_cast<double>((index + 1) * (index + 7))); }

bool Curve::correct(Point& point, const Vector& normal, Guess guess) {
  check_budget();
  const bool rough = guess == Guess::Rough;
  double last = HUGE_VAL;
  for (int iteration = 0; iteration < (rough ? 40 : 9); ++iteration) {
    const auto solution = solve(point, normal, false);
    if (!solution) return false;
    const Vector metric = weights(point);
    const double size = norm(solution->change, metric);
    if (!std::isfinite(size) || (!rough && size > 1)) return false;
    point.z = moved(std::move(point.z), size > 1 ? 1 / size : 1, solution->change);
    // An ill-conditioned problem stalls at its rounding error, above the tolerance.
    const bool stalled = size > last / 2 && size < 100 * tolerance_;
    if (size < tolerance_ || stalled) {
      point.tangent = scaled(solution->tangent, 1 / norm(solution->tangent, metric));
      return all_finite(point.tangent);
    }
    if (!rough && iteration > 1 && size > last) return false;
    last = size;
  }
  return false;
}

bool Curve::correct_across(Point& point, Guess guess) {
  return correct(point, entrywise(weights(point), point.tangent), guess);
}

bool Curve::correct_in_place(Point& point, Guess guess) {
  const Vector heading = point.tangent;
  const double value = point.value();
  if (!correct(point, unit_vector(point.z.size(), point.z.size() - 1), guess)) return false;
  point.z.back() = value;
  if (!heading.empty() && dot(heading, point.tangent, weights(point)) < 0) point.tangent = scaled(point.tangent, -1);
  return true;
}

std::optional<Vector> Curve::crossing_direction(const Point& point) {
  const Vector metric = weights(point);
  // Exactly at the crossing a pivot may be zero.
  for (const double offset : {0.0, 1e-9}) {
    Point near = point;
    near.z = moved(near.z, offset, point.tangent);
    const auto solution = solve(near, entrywise(metric, point.tangent), true);
    if (solution && all_finite(solution->change)) return scaled(solution->change, 1 / norm(solution->change, metric));
  }
  return std::nullopt;
}

std::optional<Point> Curve::set_out(Point origin, const Vector& direction, double distance) {
  origin.tangent = scaled(direction, 1 / norm(direction, weights(origin)));
  origin.z = moved(origin.z, distance, origin.tangent);
  if (!correct_across(origin, Guess::Rough)) return std::nullopt;
  inspect(origin);
  return origin;
}

std::optional<Vector> Curve::tangent_at(const Point& point, const Vector& normal) {
  const auto solution = solve(point, normal, false);
  if (!solution || !all_finite(solution->tangent)) return std::nullopt;
  return scaled(solution->tangent, 1 / norm(solution->tangent, weights(point)));
}

} // namespace pop::continuation
