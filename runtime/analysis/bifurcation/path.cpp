#include "analysis/bifurcation/path.hpp"

#include <algorithm>
#include <cmath>

namespace pop::bifurcation {
namespace {

using namespace continuation;

constexpr Pace pace{.first = 2e-3, .longest = 0.015, .finest = 2e-5, .turn = 0.06};
constexpr int most_steps = 6000;
/// In typical sizes: beyond the first a state has escaped, and below the second it has reached its boundary.
constexpr double escaped = 1e6, vanished = 1e-5;

bool lies_between(RestCurve& curve, const Point& from, const Point& to, const Point& point) {
  const Vector weights = curve.weights(point), chord = moved(to.z, -1, from.z), offset = moved(point.z, -1, from.z);
  const double length = norm(chord, weights), along = dot(offset, chord, weights) / (length * length);
  if (norm(offset, weights) < 1e-7) return true;
  if (!(along > -0.1 && along < 1.1) || norm(moved(offset, -along, chord), weights) > 0.1 * length) return false;
  Point foot{moved(from.z, along, chord)};
  return curve.correct(foot, entrywise(weights, chord)) && norm(moved(foot.z, -1, point.z), weights) < 1e-6;
}

/// The ends of the path that fall within the last step.
void add_exits(RestCurve& curve, Tracer& tracer, const std::vector<Span>& spans, std::vector<Event>& events) {
  const Point& point = tracer.current();
  for (std::size_t s = 0; s < spans.size(); ++s) {
    const std::size_t unknown = point.z.size() - spans.size() + s;
    const double nearest = std::clamp(point.z[unknown], spans[s].from, spans[s].to);
    if (nearest != point.z[unknown]) events.push_back({tracer.locate_value(unknown, nearest), {}, Reason::Range});
  }
  const auto& present = curve.face().present();
  for (std::size_t i = 0; i < present.size(); ++i) {
    const double level = point.tests[RestCurve::Border + present[i]];
    if (level < 0) {
      events.push_back({tracer.locate_value(i, 0), {}, Reason::Boundary});
      events.back().at.point.z[i] = 0;
    }
  }
}

Reason why_stuck(RestCurve& curve, const Point& point) {
  for (const std::size_t i : curve.face().present())
    if (const double level = point.tests[RestCurve::Border + i]; level > 0 && level < vanished) return Reason::Boundary;
  Point beyond = point;
  beyond.z = moved(beyond.z, 1e-5, point.tangent);
  curve.inspect(beyond);
  return std::isnan(beyond.spectrum.empty() ? 0 : beyond.spectrum[0].real()) ? Reason::Undefined : Reason::Stuck;
}

Reason walk(RestCurve& curve, const Point& seed, const std::vector<Span>& spans, const Detector& detect,
            std::vector<Point>& points) {
  Tracer tracer(curve, seed, pace);
  points.push_back(tracer.current());
  for (int step = 0; step < most_steps; ++step) {
    if (!tracer.advance()) return why_stuck(curve, tracer.current());
    std::vector<Event> events = detect(tracer);
    add_exits(curve, tracer, spans, events);
    // A bifurcation at the very end of the path still counts.
    std::ranges::stable_sort(events, {}, [](const Event& event) { return event.at.fraction + (event.act ? 0 : 1e-3); });
    for (const Event& event : events) {
      const bool inside = within_spans(event.at.point, spans);
      if (event.act && !inside) continue;
      if (event.act) event.act(event.at.point);
      points.push_back(event.at.point);
      if (event.ends_path) return *event.ends_path;
    }
    const Point& point = tracer.current();
    if (step > 3 && dot(point.tangent, seed.tangent, curve.weights(point)) > 0 &&
        lies_between(curve, tracer.previous(), point, seed)) {
      points.push_back(points.front());
      return Reason::Closed;
    }
    points.push_back(point);
    if (curve.reach(point) > escaped) return Reason::Infinity;
  }
  return Reason::TooLong;
}

} // namespace

Path follow(RestCurve& curve, const Point& seed, const std::vector<Span>& spans, const Detector& detect) {
  Path path;
  std::vector<Point> forward;
  const Reason last = walk(curve, seed, spans, detect, forward);
  Reason first = last;
  if (last != Reason::Closed) {
    Point reversed = seed;
    reversed.tangent = scaled(seed.tangent, -1);
    first = walk(curve, reversed, spans, detect, path.points);
    std::ranges::reverse(path.points);
    path.points.pop_back();
  }
  path.points.insert(path.points.end(), forward.begin(), forward.end());
  const std::size_t unknown = seed.z.size() - spans.size();
  path.ends = {End{first, path.points.front().z[unknown]}, End{last, path.points.back().z[unknown]}};
  if (path.ends[0].value > path.ends[1].value) {
    std::ranges::reverse(path.points);
    std::ranges::reverse(path.ends);
  }
  return path;
}

bool passes_through(RestCurve& curve, const Path& path, const Point& point) {
  const Vector weights = curve.weights(point);
  const auto is_near = [&](const Point& known) {
    double square = 0;
    for (std::size_t i = 0; i < weights.size(); ++i)
      square += (known.z[i] - point.z[i]) * (known.z[i] - point.z[i]) * weights[i];
    return square < 9 * pace.longest * pace.longest;
  };
  for (std::size_t i = 0; i + 1 < path.points.size(); ++i)
    if (is_near(path.points[i]) && lies_between(curve, path.points[i], path.points[i + 1], point)) return true;
  return false;
}

bool within_spans(const Point& point, const std::vector<Span>& spans) {
  for (std::size_t s = 0; s < spans.size(); ++s) {
    const double value = point.z[point.z.size() - spans.size() + s], slack = 1e-10 * spans[s].width();
    if (!(value >= spans[s].from - slack && value <= spans[s].to + slack)) return false;
  }
  return true;
}

} // namespace pop::bifurcation
