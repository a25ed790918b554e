#include "analysis/portrait/phase.hpp"

#include "analysis/portrait/contour.hpp"
#include "analysis/portrait/graph.hpp"
#include "analysis/portrait/window.hpp"
#include "support/budget.hpp"

#include <algorithm>

namespace pop::portrait {
namespace {

using Reaches = std::array<Reach, 2>;
using Fate = Horizon::Fate;

constexpr double cycle_seconds = 3;

void hold(Reaches& reaches, const Line& line, double room) {
  for (const Point& point : line) {
    reaches[0].hold(point.x, room);
    reaches[1].hold(point.y, room);
  }
}

Window window_of(const Reaches& reaches, const std::array<Side, 2>& sides) {
  const double known = std::max(reaches[0].extent(), reaches[1].extent());
  return {reaches[0].range(sides[0], known > 0 ? known / 2 : 2), reaches[1].range(sides[1], known > 0 ? known / 2 : 2)};
}

/// An orbit that stays far from 0 would be squeezed against the top of a window that starts there.
Range close_up(const Reach& reach, const Side& side, const Range& usual) {
  const Range own = reach.of_either_sign().range(side);
  return !side.log && !reach.of_either_sign().is_flat() && own.low > usual.at(0.4) ? own : usual;
}

/// An attractor in three dimensions, or of a map, takes many more turns to show its shape than a closed curve does.
double duration_of(const Setting& setting, const Horizon& horizon) {
  if (horizon.fate == Fate::Escapes) return horizon.length;
  if (horizon.fate == Fate::Settles) return std::ceil(2 * horizon.length * 1e6) / 1e6;
  if (setting.system.is_map) return 3000;
  return horizon.length * (has_scenery(setting.system) ? 1.5 : 5);
}

Orbit orbit_of(const Setting& setting, const State& start, const PhaseQuestion& question, double duration) {
  constexpr std::size_t most_points = 1'000'000;
  const double from = question.timing.from;
  Orbit orbit;
  orbit.ending = follow(setting, start, from, from + (setting.system.is_map ? std::ceil(duration) : duration),
                        question.timing.stepping, 5, [&](double, const State& x) {
                          orbit.line.push_back({x[question.plane[0]], x[question.plane[1]]});
                          return orbit.line.size() < most_points;
                        });
  return orbit;
}

/// A closed orbit of a planar flow surrounds an equilibrium that is not a saddle.
std::vector<cycles::Cycle> cycles_of(const Setting& setting, double seconds) {
  const auto may_be_surrounded = [&](const equilibria::Equilibrium& e) {
    const bool on_edge =
        (setting.system.nonnegative[0] && e.at[0] == 0) || (setting.system.nonnegative[1] && e.at[1] == 0);
    return !on_edge && e.type != equilibria::Type::Saddle && e.type != equilibria::Type::Centre;
  };
  if (setting.system.is_map || std::ranges::none_of(setting.equilibria.isolated, may_be_surrounded)) return {};
  const auto search = within(seconds, [&] { return cycles::find_cycles(setting.system); });
  return search ? search->found : std::vector<cycles::Cycle>{};
}

Line line_of(const cycles::Cycle& cycle) {
  Line line;
  for (const State& point : cycle.points) line.push_back({point[0], point[1]});
  return line;
}

/// Leaves room around the inner equilibria, and shows where each nullcline meets the axes if that is near.
void hold_scenery(Reaches& reaches, const Setting& setting) {
  for (const auto& equilibrium : setting.equilibria.isolated)
    if (equilibrium.at[0] != 0 && equilibrium.at[1] != 0)
      hold(reaches, {{equilibrium.at[0], equilibrium.at[1]}}, equilibrium.type == equilibria::Type::Centre ? 1.5 : 0.6);
  for (const std::size_t axis : {0, 1}) {
    if (!setting.system.nonnegative[axis] || !setting.system.nonnegative[1 - axis]) continue;
    const double rare = 1e-9 * std::max(reaches[1 - axis].extent(), 1e-3);
    const auto crossing = first_root([&](double value) {
      State x{rare, rare};
      x[axis] = value;
      return setting.rates(x)[1 - axis] - (setting.system.is_map ? rare : 0);
    });
    if (!crossing || *crossing < 1e4 * rare) continue;
    if (reaches[axis].is_flat()) reaches[axis].hold(*crossing, 0.8);
    if (*crossing < 2.5 * reaches[axis].extent()) reaches[axis].hold(*crossing, 0.1);
  }
}

/// A population that leaves a saddle may overshoot before it settles.
void hold_overshoots(Reaches& reaches, const Setting& setting) {
  const Window rough = window_of(reaches, {});
  for (const Line& line : separatrices(setting, rough).unstable) {
    const auto is_near = [&](Point p) {
      return std::max(std::abs(rough.x.share(p.x) - 0.5), std::abs(rough.y.share(p.y) - 0.5)) < 2.5;
    };
    const Point end = rough.share(line.back());
    if (std::ranges::all_of(line, is_near) && std::min(end.x, end.y) >= 0 && std::max(end.x, end.y) < 2)
      hold(reaches, line, 0.08);
  }
}

/// A lone equilibrium of states of either sign stands in the middle.
void centre_on_equilibrium(Reaches& reaches, const Setting& setting) {
  if (setting.equilibria.isolated.size() != 1) return;
  for (const std::size_t axis : {0, 1}) {
    if (setting.system.nonnegative[axis] || reaches[axis].is_flat()) continue;
    const Range range = reaches[axis].range({});
    for (const double end : {range.low, range.high})
      reaches[axis].hold(2 * setting.equilibria.isolated[0].at[axis] - end, 0);
  }
}

std::vector<std::pair<Point, Point>> field_of(const Setting& setting, const Window& window) {
  constexpr int columns = 19, rows = 14;
  std::vector<std::pair<Point, Point>> field;
  for (int j = 0; j < rows; ++j)
    for (int i = 0; i < columns; ++i) {
      const Point at = window.at({(i + 0.5) / columns, (j + 0.5) / rows});
      const State rates = setting.rates({at.x, at.y});
      field.emplace_back(at, Point{rates[0], rates[1]});
    }
  return field;
}

std::optional<Point> centre_of(const Setting& setting) {
  std::optional<Point> centre;
  for (const auto& equilibrium : setting.equilibria.isolated)
    if (equilibrium.stability <= equilibria::Stability::Stable) centre = {equilibrium.at[0], equilibrium.at[1]};
  return centre;
}

void add_parts_where(const Surface& holds, const Line& line, std::vector<Line>& parts) {
  const int pieces = line.size() == 2 ? 400 : 1;
  bool joined = false;
  for (std::size_t i = 1; i < line.size(); ++i)
    for (int k = i == 1 ? 0 : 1; k <= pieces; ++k) {
      const double share = static_cast<double>(k) / pieces;
      const Point point{std::lerp(line[i - 1].x, line[i].x, share), std::lerp(line[i - 1].y, line[i].y, share)};
      const bool inside = holds(point) != 0;
      if (inside && !joined) parts.emplace_back();
      if (inside) parts.back().push_back(point);
      joined = inside;
    }
}

void add_curves(Scenery& scenery, const Setting& setting, const Window& window, const PhaseQuestion& question) {
  if (question.nullclines)
    for (const std::size_t i : {0, 1}) scenery.nullclines[i] = zero_set(setting, changes(setting.system)[i], window);
  for (const auto& continuum : setting.equilibria.continua)
    if (continuum.equations.size() == 1)
      for (const Line& line : zero_set(setting, continuum.equations[0], window))
        add_parts_where(surface_of(setting, continuum.within), line, scenery.continua);
  if (question.levels) scenery.levels = level_curves(surface_of(setting, *question.levels), window, centre_of(setting));
}

void add_flow(Scenery& scenery, const Setting& setting, const Window& window, const PhaseQuestion& question) {
  const bool is_map = setting.system.is_map;
  if (question.field && !is_map) scenery.field = field_of(setting, window);
  if (question.separatrices && !is_map) scenery.separatrices = separatrices(setting, window);
  if (!question.orbits || question.levels || setting.starts.size() > (is_map ? 0 : 1)) return;
  std::vector<Line> drawn = scenery.separatrices.stable;
  std::ranges::copy(scenery.separatrices.unstable, std::back_inserter(drawn));
  for (const Orbit& orbit : scenery.orbits) drawn.push_back(orbit.line);
  for (const cycles::Cycle& cycle : scenery.cycles) drawn.push_back(line_of(cycle));
  scenery.filling = filling_orbits(setting, window, drawn);
}

/// Of an orbit that escapes, a window holds only the beginning.
void add_orbits(PhasePortrait& portrait, const Setting& setting, const PhaseQuestion& question, Reaches& reaches) {
  const Timing& timing = question.timing;
  for (const Start& start : setting.starts) {
    const Horizon found = timing.to ? Horizon{} : horizon(setting, start.state, timing.from);
    const double duration = timing.to ? *timing.to - timing.from : duration_of(setting, found);
    Orbit orbit = orbit_of(setting, start.state, question, duration);
    const bool escapes = found.fate == Fate::Escapes || orbit.ending.stop == numeric::Stop::BlowUp;
    const double spread = !setting.system.is_map ? 2 : setting.equilibria.isolated.size() > 1 ? 4 : 30;
    const double near =
        spread * std::max({reaches[0].extent(), reaches[1].extent(), std::hypot(orbit.line[0].x, orbit.line[0].y)});
    const auto far = std::ranges::find_if(orbit.line, [&](Point p) { return escapes && std::hypot(p.x, p.y) > near; });
    hold(reaches, Line(orbit.line.begin(), far), 0.08);
    portrait.duration = std::max(portrait.duration, duration);
    portrait.sceneries.back().orbits.push_back(std::move(orbit));
  }
}

} // namespace

bool has_scenery(const System& system) { return system.size() == 2 && is_autonomous(system); }

PhasePortrait phase_portrait(const Settings& settings, const PhaseQuestion& question) {
  const bool planar = has_scenery(settings.front().system);
  const auto [across, up] = question.plane;
  const auto& nonnegative = settings.front().system.nonnegative;
  // The equilibria of a larger system may lie far from its orbit, so they do not set the window.
  Reaches reaches = planar ? Reaches{reach_of_state(settings, across), reach_of_state(settings, up)}
                           : Reaches{Reach(nonnegative[across]), Reach(nonnegative[up])};
  PhasePortrait portrait;
  for (const Setting& setting : settings) {
    Scenery& scenery = portrait.sceneries.emplace_back();
    add_orbits(portrait, setting, question, reaches);
    if (!planar) continue;
    if (question.cycles) scenery.cycles = cycles_of(setting, cycle_seconds / static_cast<double>(settings.size()));
    for (const cycles::Cycle& cycle : scenery.cycles) hold(reaches, line_of(cycle), 0.15);
    hold_scenery(reaches, setting);
    if (!setting.system.is_map && settings.size() == 1) hold_overshoots(reaches, setting);
  }
  if (planar && portrait.sceneries.front().cycles.empty()) centre_on_equilibrium(reaches, settings.front());
  portrait.window = window_of(reaches, question.sides);
  if (!planar) {
    portrait.window = {close_up(reaches[0], question.sides[0], portrait.window.x),
                       close_up(reaches[1], question.sides[1], portrait.window.y)};
    return portrait;
  }
  for (std::size_t i = 0; i < settings.size(); ++i)
    add_curves(portrait.sceneries[i], settings[i], portrait.window, question);
  if (settings.size() == 1) add_flow(portrait.sceneries[0], settings[0], portrait.window, question);
  return portrait;
}

} // namespace pop::portrait
