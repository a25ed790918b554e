// The curves on which a function of the plane is zero. Each point is a root to nearly the precision of a double, and a
// change of sign across a pole or a jump is not taken for one.
#pragma once

#include "analysis/portrait/setting.hpp"

namespace pop::portrait {

using Surface = std::function<double(Point)>;

/// A formula of the two states of a planar setting and its parameters, which must outlive the result.
Surface surface_of(const Setting& setting, const Expr& formula);

/// Between two places where `f` has opposite signs.
std::optional<double> root_between(const std::function<double(double)>& f, double a, double b);

/// It finds changes of sign within the window, so neither a double root nor a curve along the frame.
std::vector<Line> zero_curves(const Surface& f, const Window& window);

/// Where a formula of the states is zero. Each factor is traced apart, so crossings are sharp and double roots are
/// found.
std::vector<Line> zero_set(const Setting& setting, const Expr& formula, const Window& window);

/// Levels that are about evenly spaced on the page around `centre`.
std::vector<Line> level_curves(const Surface& f, const Window& window, const std::optional<Point>& centre);

} // namespace pop::portrait
