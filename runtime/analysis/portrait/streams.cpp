#include "analysis/portrait/streams.hpp"

#include "analysis/portrait/track.hpp"

#include <algorithm>

namespace pop::portrait {
namespace {

// Lengths are shares of the window.
double distance(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); }

/// Where lines have been drawn.
class Ink {
public:
  explicit Ink(const Window& window) : window_(window) {}

  void add(const Line& line) {
    for (std::size_t i = 0; i < line.size(); ++i) {
      const Point a = window_.share(line[i > 0 ? i - 1 : 0]), b = window_.share(line[i]);
      if (!(distance(a, b) < 2)) continue;
      const int count = 1 + static_cast<int>(distance(a, b) * side);
      for (int k = 1; k <= count; ++k)
        mark({std::lerp(a.x, b.x, 1.0 * k / count), std::lerp(a.y, b.y, 1.0 * k / count)});
    }
  }

  bool covers(Point share) const { return inside(share) && cells_[cell_of(share)]; }

  double clearance(Point share) const {
    double least = 1;
    for (const Point& point : points_)
      least = std::min(least, (point.x - share.x) * (point.x - share.x) + (point.y - share.y) * (point.y - share.y));
    return std::sqrt(least);
  }

private:
  static constexpr int side = 110;

  static bool inside(Point p) { return p.x >= 0 && p.x < 1 && p.y >= 0 && p.y < 1; }
  static int cell_of(Point p) { return static_cast<int>(p.y * side) * side + static_cast<int>(p.x * side); }
  void mark(Point share) {
    if (!inside(share) || cells_[cell_of(share)]) return;
    cells_[cell_of(share)] = true;
    points_.push_back(share);
  }

  const Window& window_;
  std::vector<bool> cells_ = std::vector<bool>(side * side);
  Line points_;
};

struct Stream {
  Line line;
  bool closed = false;
};

struct Limits {
  double length = 0;
  double outside = 0; ///< how far it may stray from the window, and still come back
  const Ink* ink = nullptr;
};

bool has_arrived(const Setting& setting, const Window& window, Point share, bool saddles_too) {
  return std::ranges::any_of(setting.equilibria.isolated, [&](const equilibria::Equilibrium& e) {
    const bool saddle = e.type == equilibria::Type::Saddle;
    return (saddles_too || !saddle) && distance(window.share({e.at[0], e.at[1]}), share) < (saddle ? 1e-4 : 3e-3);
  });
}

/// The distance from `p` to the segment.
double miss(Point p, Point a, Point b) {
  const double length = distance(a, b);
  const double s = std::clamp(((p.x - a.x) * (b.x - a.x) + (p.y - a.y) * (b.y - a.y)) / (length * length), 0.0, 1.0);
  return distance(p, {std::lerp(a.x, b.x, s), std::lerp(a.y, b.y, s)});
}

/// One half of the orbit through `start`, in the order in which it is followed.
Stream stream(const Setting& setting, const Window& window, Point start, bool forward, const Limits& limits) {
  const Point origin = window.share(start);
  Stream result{{start}};
  Point last = origin;
  double length = 0, merged = 0;
  follow(setting, {start.x, start.y}, 0, forward ? 1e15 : -1e15, {.tolerance = 1e-7, .max_steps = 2500}, 16,
         [&](double, const State& x) {
           const Point share = window.share({x[0], x[1]});
           const double step = distance(last, share);
           if (length > 0.02 && has_arrived(setting, window, share, !limits.ink)) return false;
           if (step < 1.5e-3) return true;
           result.closed = limits.ink && length > 0.1 && miss(origin, last, share) < 4e-4;
           result.line.push_back(result.closed ? start : Point{x[0], x[1]});
           length += step;
           last = share;
           merged = limits.ink && limits.ink->covers(share) ? merged + step : 0;
           const double away = std::max(std::abs(share.x - 0.5), std::abs(share.y - 0.5)) - 0.5;
           return !result.closed && away <= limits.outside && length < limits.length && merged < 0.05;
         });
  return result;
}

/// Exact along an axis when the matrix is triangular.
Point eigenvector(const std::vector<double>& j, double eigenvalue) {
  if (j[2] == 0 && std::abs(eigenvalue - j[0]) <= std::abs(eigenvalue - j[3])) return {1, 0};
  if (j[1] == 0 && std::abs(eigenvalue - j[3]) <= std::abs(eigenvalue - j[0])) return {0, 1};
  return std::abs(eigenvalue - j[0]) > std::abs(eigenvalue - j[3]) ? Point{j[1], eigenvalue - j[0]}
                                                                   : Point{eigenvalue - j[3], j[2]};
}

Line iterates(const Setting& setting, Point start) {
  Line line;
  follow(setting, {start.x, start.y}, 0, 60, {}, 1, [&](double, const State& x) {
    line.push_back({x[0], x[1]});
    return true;
  });
  return line;
}

Line orbit_through(const Setting& setting, const Window& window, Point seed, const Ink& ink) {
  if (setting.system.is_map) return iterates(setting, seed);
  const Stream ahead = stream(setting, window, seed, true, {3.5, 0.3, &ink});
  if (ahead.closed) return ahead.line;
  Line line = stream(setting, window, seed, false, {1.5, 0, &ink}).line;
  std::ranges::reverse(line);
  line.insert(line.end(), ahead.line.begin() + 1, ahead.line.end());
  return line;
}

} // namespace

Separatrices separatrices(const Setting& setting, const Window& window) {
  Separatrices found;
  for (const auto& saddle : setting.equilibria.isolated) {
    if (saddle.type != equilibria::Type::Saddle) continue;
    const Point at{saddle.at[0], saddle.at[1]};
    for (const auto& eigenvalue : saddle.eigenvalues) {
      const Point v = eigenvector(setting.jacobian(saddle.at), eigenvalue.real());
      const double size = std::hypot(v.x / (window.x.high - window.x.low), v.y / (window.y.high - window.y.low));
      const bool on_edge = (setting.system.nonnegative[0] && at.x == 0 && v.x == 0) ||
                           (setting.system.nonnegative[1] && at.y == 0 && v.y == 0);
      for (const double offset : {1e-5 / size, -1e-5 / size}) {
        const Point start{at.x + offset * v.x, at.y + offset * v.y};
        if (on_edge || !std::isfinite(offset) || !setting.in_domain({start.x, start.y})) continue;
        const bool unstable = eigenvalue.real() > 0;
        Line line = stream(setting, window, start, unstable, {7, 3}).line;
        if (!unstable) std::ranges::reverse(line);
        (unstable ? found.unstable : found.stable).push_back(std::move(line));
      }
    }
  }
  return found;
}

std::vector<Line> filling_orbits(const Setting& setting, const Window& window, const std::vector<Line>& drawn) {
  constexpr int seeds = 17;
  constexpr double spacing = 0.115;
  const std::size_t most = setting.system.is_map ? 4 : 12;
  Ink ink(window);
  for (const Line& line : drawn) ink.add(line);
  for (const auto& equilibrium : setting.equilibria.isolated) ink.add({{equilibrium.at[0], equilibrium.at[1]}});
  std::vector<Line> orbits;
  while (orbits.size() < most) {
    Point best;
    double widest = 0;
    for (int j = 0; j < seeds; ++j)
      for (int i = 0; i < seeds; ++i) {
        const Point share{(i + 0.5) / seeds, (j + 0.45) / seeds}, seed = window.at(share);
        const double to_frame = 0.5 - std::max(std::abs(share.x - 0.5), std::abs(share.y - 0.5));
        const double room = std::min(ink.clearance(share), 0.06 + 1.5 * to_frame);
        if (room <= widest || !setting.in_domain({seed.x, seed.y})) continue;
        widest = room;
        best = seed;
      }
    if (widest < spacing) break;
    orbits.push_back(orbit_through(setting, window, best, ink));
    ink.add(orbits.back());
  }
  return orbits;
}

} // namespace pop::portrait
