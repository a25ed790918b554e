// What a figure is drawn from: a model at one set of parameter values, its equilibria, and its starting points.
#pragma once

#include "analysis/equilibria/equilibria.hpp"
#include "numeric/integrator.hpp"

#include <cmath>

namespace pop::portrait {

using State = std::vector<double>;

struct Point {
  double x = 0, y = 0;
};

using Line = std::vector<Point>;

/// What the user asked of an axis.
struct Side {
  std::optional<double> low, high;
  bool log = false;
};

struct Range {
  double low = 0, high = 1;
  bool log = false;

  /// 0 at the low end and 1 at the high end, as on the page.
  double share(double value) const {
    return log ? std::log(value / low) / std::log(high / low) : (value - low) / (high - low);
  }
  double at(double share) const { return log ? low * std::pow(high / low, share) : std::lerp(low, high, share); }
};

struct Window {
  Range x, y;

  Point share(Point p) const { return {x.share(p.x), y.share(p.y)}; }
  Point at(Point share) const { return {x.at(share.x), y.at(share.y)}; }
};

struct Start {
  State state;
  Phrase name; ///< its values in `for`
};

struct Setting {
  /// Every parameter needs a value. They stay symbols in `system`, so that a new value compiles nothing.
  explicit Setting(System written_out);

  System system;
  numeric::Field field;
  std::vector<double> parameters;
  /// Empty until look_for_equilibria().
  equilibria::Equilibria equilibria;
  std::vector<Start> starts;
  Phrase name; ///< its parameters' values in `for`

  /// For an autonomous system, and for at most that long. They count as complete if those in `window` are.
  void look_for_equilibria(double seconds, const Expr& window);
  State rates(const State& x) const;
  /// By rows.
  std::vector<double> jacobian(const State& x) const;
  bool in_domain(const State& x) const;
};

using Settings = std::vector<Setting>;

/// The system of these states alone, if their rates mention no other.
std::optional<System> closed_subsystem(const System& system, const std::vector<std::size_t>& states);

} // namespace pop::portrait
