#include "report/figure/geometry.hpp"

#include <algorithm>

namespace pop::figure {
namespace {

bool is_finite(Point p) { return std::isfinite(p.x) && std::isfinite(p.y); }

/// The shares of the way from `a` to `b` between which the segment is in the box (Liang and Barsky).
std::optional<Extent> part_inside(Point a, Point b, const Box& box) {
  Extent part{0, 1};
  const Point d = b - a;
  for (const auto& [speed, room] :
       {std::pair{-d.x, a.x - box.left}, {d.x, box.right - a.x}, {-d.y, a.y - box.top}, {d.y, box.bottom - a.y}}) {
    if (speed == 0 && room < 0) return std::nullopt;
    if (speed < 0) part.low = std::max(part.low, room / speed);
    if (speed > 0) part.high = std::min(part.high, room / speed);
  }
  return part.low <= part.high ? std::optional(part) : std::nullopt;
}

double distance_to_segment(Point p, Point a, Point b) {
  const Point d = b - a, v = p - a;
  const double square = d.x * d.x + d.y * d.y;
  const Point off = v - (square > 0 ? std::clamp((v.x * d.x + v.y * d.y) / square, 0.0, 1.0) : 0) * d;
  return std::sqrt(off.x * off.x + off.y * off.y);
}

/// Douglas and Peucker's method, on stretches short enough that its worst case does not matter.
Line thinned(const Line& line, double tolerance) {
  constexpr std::size_t stretch = 512;
  Line kept{line.front()};
  std::size_t from = 0;
  std::vector<std::size_t> ends;
  while (from + 1 < line.size()) {
    if (ends.empty()) ends.push_back(std::min(from + stretch, line.size() - 1));
    std::size_t farthest = from;
    double greatest = tolerance;
    for (std::size_t i = from + 1; i < ends.back(); ++i)
      if (const double d = distance_to_segment(line[i], line[from], line[ends.back()]); d > greatest) {
        greatest = d;
        farthest = i;
      }
    if (farthest != from) {
      ends.push_back(farthest);
    } else {
      from = ends.back();
      ends.pop_back();
      kept.push_back(line[from]);
    }
  }
  return kept;
}

/// The part of a polygon where `room` is not negative (Sutherland and Hodgman).
Line cut(const Line& polygon, const std::function<double(Point)>& room) {
  Line kept;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Point a = polygon[i], b = polygon[(i + 1) % polygon.size()];
    if (room(a) >= 0) kept.push_back(a);
    if ((room(a) >= 0) != (room(b) >= 0)) kept.push_back(a + room(a) / (room(a) - room(b)) * (b - a));
  }
  return kept;
}

} // namespace

Point View::place(Point data) const {
  // Cutting a segment that ends farther away would lose every digit.
  const auto near = [](double share) { return std::isinf(share) ? gap.x : std::clamp(share, -1e9, 1e9); };
  return {frame.left + near(x.share(data.x)) * frame.width(), frame.bottom - near(y.share(data.y)) * frame.height()};
}

std::vector<Line> View::lines(const std::vector<Point>& data, double tolerance) const {
  const Box box = frame.grown(0.004);
  std::vector<Line> parts;
  bool joined = false;
  Point last = gap;
  for (const Point& point : data) {
    const Point next = place(point), a = std::exchange(last, next);
    const auto part = is_finite(a) && is_finite(next) ? part_inside(a, next, box) : std::nullopt;
    if (part && (!joined || part->low > 0)) parts.push_back({a + part->low * (next - a)});
    if (part) parts.back().push_back(a + part->high * (next - a));
    joined = part && part->high == 1;
  }
  for (Line& part : parts) part = thinned(part, tolerance);
  return parts;
}

Line View::polygon(const std::vector<Point>& data) const {
  Line line;
  for (const Point& point : data)
    if (is_finite(place(point))) line.push_back(place(point));
  line = cut(line, [&](Point p) { return p.x - frame.left; });
  line = cut(line, [&](Point p) { return frame.right - p.x; });
  line = cut(line, [&](Point p) { return p.y - frame.top; });
  line = cut(line, [&](Point p) { return frame.bottom - p.y; });
  return line.empty() ? line : thinned(line, 0.05);
}

Point View::heading(const Arrows::Arrow& arrow) const {
  const auto slope = [](const Scale& scale, double at) {
    return scale.log ? 1 / (at * std::log(scale.window.high / scale.window.low)) : 1 / scale.window.length();
  };
  const Point d{arrow.direction.x * slope(x, arrow.at.x) * frame.width(),
                -arrow.direction.y * slope(y, arrow.at.y) * frame.height()};
  return {d.x / norm(d), d.y / norm(d)};
}

std::vector<Station> stations(const Line& line, double spacing) {
  std::vector<Station> found;
  double passed = 0, next = 0;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const double length = norm(line[i] - line[i - 1]);
    if (length == 0) continue;
    const Point heading = 1 / length * (line[i] - line[i - 1]);
    while (next <= passed + length) {
      found.push_back({line[i - 1] + (next - passed) * heading, heading, next});
      next += spacing;
    }
    passed += length;
  }
  return found;
}

std::vector<Station> clear_of_frame(const std::vector<Station>& places, const Box& inner) {
  std::vector<Station> clear;
  std::ranges::copy_if(places, std::back_inserter(clear),
                       [&](const Station& place) { return inner.contains(place.at); });
  return clear.size() > 5 ? clear : places;
}

} // namespace pop::figure
