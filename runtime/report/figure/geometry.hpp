// Lines on the page, where y grows downward: cut to the frame, and thinned to the points that show.
#pragma once

#include "report/figure/scale.hpp"

namespace pop::figure {

using Line = std::vector<Point>;

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator*(double factor, Point a) { return {factor * a.x, factor * a.y}; }
inline double norm(Point a) { return std::hypot(a.x, a.y); }

struct Box {
  double left = 0, top = 0, right = 0, bottom = 0;

  double width() const { return right - left; }
  double height() const { return bottom - top; }
  bool contains(Point p) const { return left <= p.x && p.x <= right && top <= p.y && p.y <= bottom; }
  Box grown(double by) const { return {left - by, top - by, right + by, bottom + by}; }
  Line outline() const { return {{left, top}, {right, top}, {right, bottom}, {left, bottom}}; }
};

/// Where a panel stands on the page, and what it shows.
struct View {
  Box frame;
  Scale x, y;

  Point place(Point data) const;
  /// The parts of a curve within the frame. They stray from it by at most `tolerance`.
  std::vector<Line> lines(const std::vector<Point>& data, double tolerance) const;
  Line polygon(const std::vector<Point>& data) const;
  /// A unit vector on the page; not finite for a zero direction.
  Point heading(const Arrows::Arrow& arrow) const;
};

/// A point of a line, the unit tangent there, and the length before it.
struct Station {
  Point at, heading;
  double distance = 0;
};

std::vector<Station> stations(const Line& line, double spacing);
/// Those within the box, or all of them if few are: a line along the frame is a poor place for a label.
std::vector<Station> clear_of_frame(const std::vector<Station>& places, const Box& inner);

} // namespace pop::figure
