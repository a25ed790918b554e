#include "analysis/bifurcation/connection.hpp"

#include "numeric/continuation/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace pop::bifurcation {
namespace {

using namespace continuation;

/// How near a cycle comes to a state, relative to its own range.
double nearest_approach(const LoopCurve& curve, const Point& point, const Vector& state) {
  const Loop loop = curve.loop(point);
  const Extent extent = extent_of(curve.face(), point);
  double nearest = HUGE_VAL;
  for (std::size_t node = 0; node < loop.nodes(); ++node) {
    const Vector here = curve.face().state_of(loop.node(node));
    double gap = 0;
    for (std::size_t i = 0; i < here.size(); ++i)
      gap = std::max(gap, std::abs(here[i] - state[i]) /
                              (extent.max[i] - extent.min[i] + 1e-6 * std::abs(state[i]) + 1e-12));
    nearest = std::min(nearest, gap);
  }
  return nearest;
}

/// Neither a sink nor a source. A point with no Jacobian may be one too.
bool may_be_saddle(const LoopCurve& curve, const Vector& state, double value) {
  const Face& own = curve.face();
  Face face(own.family(), own.family().support(state), own.parameters());
  face.vary(value);
  const ComplexVector spectrum = spectrum_at(face, face.levels_of(state));
  const int unstable = count_unstable(spectrum, false);
  return std::isnan(leading_growth(spectrum, false)) || (unstable > 0 && unstable < static_cast<int>(spectrum.size()));
}

} // namespace

std::optional<Connection> find_connection(LoopCurve& curve, const std::vector<Point>& points, const RestBranches& rests,
                                          const Diagram& diagram, bool last) {
  const Point& point = points.back();
  if (point.mesh.empty()) return std::nullopt;
  // The drift of the parameter since the period was a fifth shorter.
  const double period = curve.loop(point).period(), width = diagram.span.width();
  auto earlier = points.rbegin();
  double drift = 0;
  for (; earlier != points.rend(); ++earlier) {
    drift = std::max(drift, std::abs(earlier->value() - point.value()));
    if (curve.loop(*earlier).period() < 0.8 * period) break;
  }
  if (earlier == points.rend() || drift > (last ? 1e-3 : 2e-5) * width) return std::nullopt;

  Connection connection{point.value()};
  double closest = HUGE_VAL;
  for (const Vector& state : rests.at(point.value())) {
    const double gap = nearest_approach(curve, point, state);
    const bool closing = gap < 1e-6 || (gap < 0.1 && gap < 0.9 * nearest_approach(curve, *earlier, state));
    if (!closing || !may_be_saddle(curve, state, point.value())) continue;
    connection.saddles.push_back(state);
    closest = std::min(closest, gap);
  }
  for (std::size_t i = 0; connection.saddles.empty() && i < diagram.points.size(); ++i) {
    const Bifurcation& fold = diagram.points[i];
    if (fold.type == Type::Fold && std::abs(fold.where.value - point.value()) < 4 * drift &&
        nearest_approach(curve, point, fold.where.at) < 0.02)
      return Connection{fold.where.value, {}, i};
  }
  curve.set_exacting(!connection.saddles.empty());
  const double size = std::min(width, 100 * std::abs(point.value()) + 1e-2 * width);
  const bool converged = (drift < 3e-8 * size && closest < 1e-3) || (drift < 1e-6 * size && closest < 1e-10);
  if (connection.saddles.empty() || !(converged || last)) return std::nullopt;
  if (converged) return connection;
  // Where the connections themselves persist, the parameter's distance from its limit goes as 1/period.
  const double slope = point.tangent.back() / point.tangent[point.tangent.size() - 2];
  if (std::abs(slope) < 10 * drift) connection.value += slope;
  const double margin = std::min(connection.value - diagram.span.from, diagram.span.to - connection.value);
  return margin > 10 * drift ? std::optional(connection) : std::nullopt;
}

} // namespace pop::bifurcation
