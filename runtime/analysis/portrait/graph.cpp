#include "analysis/portrait/graph.hpp"

#include "analysis/portrait/contour.hpp"
#include "support/budget.hpp"

#include <algorithm>

namespace pop::portrait {
namespace {

/// Narrows the interval toward its steepest part, or toward the end of the function's domain.
std::pair<Point, Point> narrowed(const Curve& f, Point a, Point b) {
  for (int i = 0; i < 30; ++i) {
    const double x = std::midpoint(a.x, b.x);
    const Point middle{x, f(x)};
    const bool left = std::isfinite(a.y) != std::isfinite(b.y) ? std::isfinite(middle.y) == std::isfinite(b.y)
                                                               : std::abs(middle.y - a.y) > std::abs(b.y - middle.y);
    if (std::isinf(middle.y) && std::isfinite(a.y) && std::isfinite(b.y)) return {a, middle};
    (left ? b : a) = middle;
  }
  return {a, b};
}

Range usual_heights(std::vector<double> heights) {
  if (heights.empty()) return {};
  std::ranges::sort(heights);
  return {heights[heights.size() / 20], heights[heights.size() - 1 - heights.size() / 20]};
}

} // namespace

Graph graph_of(const Curve& f, const Range& range, int samples) {
  Line points;
  std::vector<double> heights;
  for (int i = 0; i <= samples; ++i) {
    check_budget();
    const double x = range.at(static_cast<double>(i) / samples);
    points.push_back({x, f(x)});
    if (std::isfinite(points.back().y)) heights.push_back(points.back().y);
  }
  const Range usual = usual_heights(heights);
  const double spread = usual.high - usual.low;
  Graph graph{{{}}};
  const auto add = [&](Point p) {
    if (std::isfinite(p.y)) graph.pieces.back().push_back(p);
  };
  const auto is_spike = [&](Point p) {
    return std::abs(p.y - usual.low) > 1e6 * spread + 1e3 * std::abs(usual.low) && spread > 0;
  };
  for (int i = 0; i < samples; ++i) {
    const Point from = points[i], to = points[i + 1];
    add(from);
    const bool ends = std::isfinite(from.y) != std::isfinite(to.y);
    if (!ends && !(std::abs(to.y - from.y) > 0.02 * spread)) continue;
    const auto [a, b] = narrowed(f, from, to);
    if (!ends && std::abs(b.y - a.y) < 0.05 * std::abs(to.y - from.y)) continue;
    graph.has_pole = graph.has_pole || is_spike(a) || is_spike(b);
    add(a);
    graph.pieces.emplace_back();
    add(b);
  }
  add(points.back());
  std::erase_if(graph.pieces, [](const Line& piece) { return piece.empty(); });
  return graph;
}

std::vector<double> roots_of(const Curve& f, const Range& range) {
  constexpr int samples = 997;
  std::vector<double> roots;
  Point last{range.low, f(range.low)};
  for (int i = 1; i <= samples; ++i) {
    const double x = range.at(static_cast<double>(i) / samples), y = f(x);
    if (y == 0) continue;
    if ((y < 0 && last.y > 0) || (y > 0 && last.y < 0))
      if (const auto root = root_between(f, last.x, x)) roots.push_back(*root);
    last = {x, y};
  }
  return roots;
}

std::optional<double> first_root(const Curve& f) {
  const std::vector<double> roots = roots_of(f, {1e-9, 1e12, true});
  return roots.empty() ? std::nullopt : std::optional(roots.front());
}

std::optional<Range> heights_without_poles(const std::vector<Graph>& graphs) {
  if (std::ranges::none_of(graphs, &Graph::has_pole)) return std::nullopt;
  std::vector<double> heights;
  for (const Graph& graph : graphs)
    for (const Line& piece : graph.pieces)
      for (const Point& point : piece) heights.push_back(point.y);
  const Range usual = usual_heights(heights);
  const double margin = 0.3 * (usual.high - usual.low);
  const auto [least, most] = std::ranges::minmax(heights);
  return Range{std::max(usual.low - margin, least - margin / 6), std::min(usual.high + margin, most + margin / 6)};
}

} // namespace pop::portrait
