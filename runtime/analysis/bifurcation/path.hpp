// Follows a curve of equilibria both ways from a seed, until it leaves the ranges or the domain, or closes.
#pragma once

#include "analysis/bifurcation/bifurcation.hpp"
#include "numeric/continuation/rest_curve.hpp"
#include "numeric/continuation/tracer.hpp"

namespace pop::bifurcation {

using continuation::Located;
using continuation::Point;
using continuation::RestCurve;
using continuation::Tracer;

struct Path {
  std::vector<Point> points;
  std::array<End, 2> ends;
};

/// Something that happens within a step. It is acted on if the path gets that far.
struct Event {
  Located at;
  std::function<void(const Point&)> act;
  std::optional<Reason> ends_path;
};

using Detector = std::function<std::vector<Event>(Tracer&)>;

/// The curve's last unknowns are the parameters of `spans`. The seed is on the curve, with its tangent.
Path follow(RestCurve& curve, const Point& seed, const std::vector<Span>& spans, const Detector& detect);
/// Whether a point of the curve lies on this path.
bool passes_through(RestCurve& curve, const Path& path, const Point& point);
bool within_spans(const Point& point, const std::vector<Span>& spans);

} // namespace pop::bifurcation
