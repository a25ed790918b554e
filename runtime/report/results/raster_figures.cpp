// Basins and regimes: a grid of cells, each coloured by where its orbit ends up.
#include "report/figure/stability.hpp"
#include "report/results/dynamics.hpp"
#include "report/results/dynamics_figures.hpp"

#include <algorithm>
#include <cmath>

namespace pop::results {
namespace {

using figure::Colour;
using figure::Raster;
using orbit::Kind;
using Vector = std::vector<double>;

constexpr std::array palette{Colour::Blue,   Colour::Orange,    Colour::Green, Colour::Purple,
                             Colour::Yellow, Colour::Vermilion, Colour::Sky,   Colour::Ink};
/// Longer periods of a map share one colour, and with more species only their number is shown.
constexpr double longest_named_period = 4;
constexpr std::size_t most_named_species = 3;

void draw_attractor(figure::Panel& panel, const System& system, const basins::Attractor& attractor,
                    const std::array<basins::Side, 2>& sides) {
  std::vector<figure::Point> points;
  for (const Vector& point : attractor.points) points.push_back({point[sides[0].state], point[sides[1].state]});
  const Kind kind = attractor.fate.kind;
  if (kind == Kind::Periodic && !system.is_map && is_autonomous(system))
    panel.add(figure::Curve{points, {Colour::Ink, figure::Dash::Solid, 2}, true}, phrase("stable cycle"), "attractor");
  else if (kind == Kind::Chaotic || kind == Kind::Quasiperiodic)
    panel.add(figure::Cloud{points}, {}, "attractor");
  else if (kind != Kind::Unbounded)
    panel.add(figure::Markers{points, figure::Shape::Disc, Colour::Ink, kind == Kind::Periodic ? 2.5 : 4.5}, {},
              "attractor");
}

/// What a regime is: the kind of motion, a map's period, and the species that persist.
struct Regime {
  Kind kind;
  double period;
  std::vector<bool> absent;

  auto operator<=>(const Regime&) const = default;
};

/// What is told apart. There are only so many colours.
enum class Detail { Periods, Species, Motion };

Regime regime_of(const System& system, const orbit::Fate& fate, Detail detail) {
  if (detail == Detail::Motion) return {fate.kind, 0};
  Regime regime{fate.kind, system.is_map && detail == Detail::Periods
                               ? std::min(fate.period.value_or(0), longest_named_period + 1)
                               : 0};
  for (std::size_t i = 0; i < fate.max.size(); ++i)
    regime.absent.push_back(system.nonnegative[i] && fate.at[i] == 0 && fate.max[i] < 1e-9);
  if (regime.absent.size() > most_named_species) std::sort(regime.absent.begin(), regime.absent.end());
  return regime;
}

Phrase name_of(const System& system, const Regime& regime) {
  Series absent;
  for (std::size_t i = 0; i < regime.absent.size(); ++i)
    if (regime.absent[i]) absent.items.push_back(just(system.states[i]));
  if (absent.items.size() == system.size()) return phrase("extinction");
  Phrase motion = system.is_map ? phrase("fixed point") : phrase("equilibrium");
  if (regime.kind == Kind::Periodic)
    motion = regime.period == 0                     ? phrase("cycle")
             : regime.period > longest_named_period ? phrase("cycle of period above {}", longest_named_period)
                                                    : phrase("cycle of period {}", regime.period);
  else if (regime.kind != Kind::Equilibrium)
    motion = summary_of(system, {regime.kind});
  if (absent.items.empty()) return motion;
  return system.size() > most_named_species ? phrase("{}, with {} species", motion, system.size() - absent.items.size())
                                            : phrase("{} without {}", motion, absent);
}

/// Cells are evenly spaced on the page. Each shows the nearest value of the grid.
struct Spacing {
  figure::Axis axis;
  figure::Extent edges;
  std::vector<std::size_t> nearest;
};

bool is_even(const Vector& values) {
  const double step = (values.back() - values.front()) / static_cast<double>(values.size() - 1);
  for (std::size_t i = 1; i < values.size(); ++i)
    if (!(std::abs(values[i] - values[i - 1] - step) <= 1e-6 * std::abs(step))) return false;
  return true;
}

Spacing spacing_of(const RegimeAxis& axis) {
  Spacing spacing{figure::axis_of(axis.name)};
  Vector places = axis.values, logarithms;
  for (const double value : places) logarithms.push_back(std::log(value));
  spacing.axis.log = !is_even(places) && is_even(logarithms);
  if (spacing.axis.log) places = logarithms;
  const auto [low, high] = std::ranges::minmax(places);
  const std::size_t cells = is_even(places) ? places.size() : std::max<std::size_t>(240, places.size());
  const double margin = high > low ? (high - low) / static_cast<double>(places.size() - 1) / 2 : 0.5;
  for (std::size_t cell = 0; cell < cells; ++cell) {
    const double centre =
        low - margin + (high - low + 2 * margin) * (static_cast<double>(cell) + 0.5) / static_cast<double>(cells);
    spacing.nearest.push_back(
        std::ranges::min_element(places, {}, [&](double place) { return std::abs(place - centre); }) - places.begin());
  }
  spacing.edges = {low - margin, high + margin};
  if (spacing.axis.log) spacing.edges = {std::exp(spacing.edges.low), std::exp(spacing.edges.high)};
  spacing.axis.low = spacing.edges.low;
  spacing.axis.high = spacing.edges.high;
  return spacing;
}

} // namespace

figure::Figure figure_of(const System& system, const basins::Basins& basins,
                         const std::vector<equilibria::Equilibrium>& equilibria) {
  const auto& [across, up] = basins.sides;
  Raster raster{{across.low, across.high}, {up.low, up.high}, across.cells, up.cells, basins.cells};
  for (const basins::Attractor& attractor : basins.attractors)
    raster.categories.push_back(
        {phrase("basin: {}", summary_of(system, attractor.fate)), palette.at(raster.categories.size())});
  const auto add_category = [&](int code, const Phrase& label, Colour colour) {
    if (std::ranges::count(basins.cells, code) == 0) return;
    std::ranges::replace(raster.cells, code, static_cast<int>(raster.categories.size()));
    raster.categories.push_back({label, colour});
  };
  add_category(basins::Basins::stopped, phrase("leaves the domain"), Colour::Grey);
  add_category(basins::Basins::elsewhere, phrase("other limits"), Colour::Faint);
  add_category(basins::Basins::undecided, phrase("not settled"), Colour::Faint);

  figure::Panel panel;
  for (const auto& [axis, side] : {std::pair(&panel.x, across), std::pair(&panel.y, up)}) {
    *axis = figure::axis_of(system.states[side.state]);
    axis->low = side.low;
    axis->high = side.high;
    axis->log = side.logarithmic;
  }
  panel.add(std::move(raster), {}, "basins");
  for (const basins::Attractor& attractor : basins.attractors) draw_attractor(panel, system, attractor, basins.sides);
  for (const equilibria::Equilibrium& point : equilibria)
    panel.layers.push_back(figure::equilibrium_layer(point, {point.at[across.state], point.at[up.state]}));
  return {.description = phrase("Basins of attraction in the plane of {} and {}", system.states[across.state],
                                system.states[up.state]),
          .panels = {panel}};
}

figure::Figure regime_figure(const System& system, const std::vector<RegimeAxis>& axes,
                             const std::vector<orbit::Fate>& fates) {
  const Spacing across = spacing_of(axes[0]);
  const Spacing up = axes.size() > 1 ? spacing_of(axes[1]) : Spacing{{.low = 0, .high = 1, .whole = true}, {0, 1}, {0}};
  std::map<Regime, int> codes;
  Detail detail = Detail::Periods;
  for (const Detail tried : {Detail::Periods, Detail::Species, Detail::Motion}) {
    detail = tried;
    codes.clear();
    for (const orbit::Fate& fate : fates) codes[regime_of(system, fate, detail)];
    if (codes.size() <= palette.size()) break;
  }
  Raster raster{across.edges, up.edges, across.nearest.size(), up.nearest.size()};
  for (auto& [regime, code] : codes) {
    code = static_cast<int>(raster.categories.size());
    raster.categories.push_back(
        {name_of(system, regime), regime.kind == Kind::Unknown ? Colour::Faint : palette.at(code)});
  }
  const std::size_t stride = axes.size() > 1 ? axes[1].values.size() : 1;
  for (const std::size_t row : up.nearest)
    for (const std::size_t column : across.nearest)
      raster.cells.push_back(codes.at(regime_of(system, fates[column * stride + row], detail)));
  figure::Panel panel{across.axis, up.axis};
  panel.add(std::move(raster), {}, "regimes");
  return {.description = phrase("Where the orbit ends up, at each point of the grid"),
          .panels = {panel},
          .height = axes.size() > 1 ? 340.0 : 130.0};
}

} // namespace pop::results
