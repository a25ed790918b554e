// The graph of a function of one variable. It is not joined across a pole or a jump.
#pragma once

#include "analysis/portrait/setting.hpp"

namespace pop::portrait {

using Curve = std::function<double(double)>;

struct Graph {
  std::vector<Line> pieces;
  bool has_pole = false;
};

Graph graph_of(const Curve& f, const Range& range, int samples = 600);
/// Where `f` passes through 0.
std::vector<double> roots_of(const Curve& f, const Range& range);
/// The least positive root, between 1e-9 and 1e12.
std::optional<double> first_root(const Curve& f);

/// The heights that hold all but the spikes at the poles; nothing when there is no pole.
std::optional<Range> heights_without_poles(const std::vector<Graph>& graphs);

} // namespace pop::portrait
