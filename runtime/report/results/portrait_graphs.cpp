// Quantities against time, or against any other variable.
#include "report/results/portraits.hpp"

#include <algorithm>

namespace pop::results {
namespace {

using namespace figure;

/// Beyond this many generations, dots would merge.
constexpr std::size_t most_dots = 130;

void add_line(Panel& panel, const std::vector<portrait::Line>& pieces, Pen pen, std::size_t index, bool discrete,
              const Phrase& label) {
  std::vector<Point> points = joined(pieces);
  if (!discrete || points.size() > most_dots) {
    if (discrete) pen = {pen.colour, Dash::Solid, 0.7};
    panel.add(Curve{std::move(points), pen}, label, "series");
    return;
  }
  constexpr std::array shapes{Shape::Disc, Shape::Square, Shape::Triangle, Shape::Ring, Shape::Diamond};
  panel.add(Curve{points, {pen.colour, Dash::Solid, 0.7}}, {}, "series");
  panel.add(Markers{std::move(points), shapes[index % shapes.size()], pen.colour, 2.3}, label, "generations");
}

/// Every run gives it the same graph, as when `for` varies the harvest and this is the growth.
bool is_common(const Graphs& graphs, std::size_t quantity) {
  const std::vector<Point> first = joined(graphs.runs.front().pieces[quantity]);
  return std::ranges::all_of(graphs.runs, [&](const NamedLines& run) {
    return std::ranges::equal(joined(run.pieces[quantity]), first,
                              [](Point a, Point b) { return a.y == b.y || std::isnan(a.y); });
  });
}

/// Colour tells the runs apart if there are several, and the quantities otherwise.
void add_lines(Panel& panel, const Graphs& graphs, std::size_t first, std::size_t count) {
  const Overlay runs(graphs.runs.size()), quantities(count);
  for (std::size_t k = 0; k < count; ++k) {
    const bool common = count > 1 && is_common(graphs, first + k);
    for (std::size_t i = 0; i < (common ? 1 : graphs.runs.size()); ++i) {
      const auto& pieces = graphs.runs[i].pieces[first + k];
      const Phrase& quantity = graphs.quantities[first + k];
      if (count == 1) {
        add_line(panel, pieces, runs.pen(i), i, graphs.discrete && !runs.is_crowd(), runs.label(graphs.runs[i].name));
      } else if (quantities.is_crowd()) {
        add_line(panel, pieces, {series_colour(k), Dash::Solid, 0.9}, k, false, {});
      } else if (runs.is_single() || runs.is_crowd() || common) {
        const Pen pen = runs.is_crowd()    ? Pen{series_colour(k), Dash::Solid, 0.7}
                        : runs.is_single() ? series_pen(k)
                                           : Pen{Colour::Ink, series_pen(k).dash, 1.8};
        add_line(panel, pieces, pen, k, graphs.discrete && runs.is_single(), quantity);
      } else {
        const Pen pen{series_colour(i), series_pen(k).dash, 1.6};
        add_line(panel, pieces, pen, i, graphs.discrete, phrase("{}, {}", quantity, graphs.runs[i].name));
        // In greyscale, only a tag tells such runs apart.
        if (auto* curve = std::get_if<Curve>(&panel.layers.back().mark); curve && count <= 2)
          curve->tag = graphs.runs[i].name;
      }
    }
  }
}

double greatest(const Graphs& graphs, std::size_t quantity) {
  double most = 0;
  for (const NamedLines& run : graphs.runs)
    for (const portrait::Line& piece : run.pieces[quantity])
      for (const portrait::Point& point : piece) most = std::max(most, std::abs(point.y));
  return most;
}

/// Two to four states get a panel each when one would flatten another, or when there are several runs.
bool needs_panels(const Graphs& graphs, const Axis& vertical) {
  const std::size_t count = graphs.quantities.size();
  if (count < 2 || count > 4) return false;
  if (graphs.runs.size() > 1) return true;
  std::vector<double> sizes;
  for (std::size_t k = 0; k < count; ++k)
    if (const double size = greatest(graphs, k); size > 0) sizes.push_back(size);
  return !vertical.log && !vertical.high && !sizes.empty() && std::ranges::max(sizes) > 10 * std::ranges::min(sizes);
}

/// The attracting equilibria; failing those the interior ones, around which an orbit may turn. With one state, all.
std::vector<const equilibria::Equilibrium*> levels_of(const portrait::Setting& setting) {
  std::vector<const equilibria::Equilibrium*> stable, interior;
  for (const auto& equilibrium : setting.equilibria.isolated) {
    if (equilibrium.at.size() == 1 || equilibrium.stability <= equilibria::Stability::Stable)
      stable.push_back(&equilibrium);
    if (std::ranges::count(equilibrium.at, 0.0) == 0) interior.push_back(&equilibrium);
  }
  return stable.empty() ? interior : stable;
}

void add_levels(Panel& panel, const portrait::Setting& setting, std::size_t state, Colour colour, double reach) {
  for (const auto* equilibrium : levels_of(setting)) {
    const double value = equilibrium->at[state];
    if (std::abs(value) > 3 * reach || (value == 0 && setting.system.nonnegative[state])) continue;
    const bool stable = equilibrium->stability <= equilibria::Stability::Stable;
    const Dash dash = stable ? Dash::Dotted : Dash::DashDot;
    const Phrase label = equilibrium->stability == equilibria::Stability::AsymptoticallyStable
                             ? phrase("stable equilibrium")
                         : equilibrium->stability == equilibria::Stability::Unstable ? phrase("unstable equilibrium")
                                                                                     : phrase("equilibrium");
    panel.add(Curve{{}, {Colour::Grey, dash, 0.9}}, label);
    panel.add(Level{value, false, {colour, dash, 0.9}}, {}, "level");
  }
}

Phrase listed(const std::vector<Phrase>& quantities) {
  if (quantities.size() <= 4) return just(Series{quantities, Series::Kind::Commas});
  return phrase("{}, …, {}", quantities.front(), quantities.back());
}

} // namespace

Figure time_figure(const Graphs& graphs, const portrait::Settings& settings, const std::vector<std::size_t>& shown,
                   std::array<Axis, 2> axes) {
  const std::size_t count = graphs.quantities.size();
  const std::size_t each = !shown.empty() && needs_panels(graphs, axes[1]) ? 1 : count;
  Figure figure{.description = phrase("{} against time", listed(graphs.quantities)),
                .height = each == count ? 300 : 110 + 110.0 * count};
  axes[0].whole = graphs.discrete;
  const Overlay runs(graphs.runs.size());
  for (std::size_t first = 0; first < count; first += each) {
    Panel& panel = figure.panels.emplace_back(Panel{axes[0], axes[1]});
    if (each < count) panel.y = {.name = settings.front().system.states[shown[first]], .log = axes[1].log};
    panel.y.label = each == 1 ? graphs.quantities[first] : listed(graphs.quantities);
    panel.y.from_zero = true;
    add_lines(panel, graphs, first, each);

    for (std::size_t k = first; k < first + each && !shown.empty() && !Overlay(count).is_crowd(); ++k)
      for (std::size_t i = 0; i < graphs.runs.size(); ++i) {
        const std::size_t setting = graphs.runs[i].setting;
        if ((i > 0 && setting == graphs.runs[i - 1].setting) || (runs.is_crowd() && settings.size() > 1)) continue;
        const Colour colour = settings.size() > 1 ? series_colour(i) : each > 1 ? series_colour(k) : Colour::Grey;
        add_levels(panel, settings[setting], shown[k], colour, greatest(graphs, k));
      }
  }
  return figure;
}

Figure formula_figure(const Graphs& graphs, const std::vector<portrait::Point>& crossings, std::array<Axis, 2> axes) {
  Panel panel{std::move(axes[0]), std::move(axes[1])};
  if (graphs.quantities.size() == 1) panel.y.label = graphs.quantities.front();
  panel.y.from_zero = true;
  panel.add(Level{0, false, {Colour::Faint, Dash::Solid, 0.8}}, {}, "zero background");
  add_lines(panel, graphs, 0, graphs.quantities.size());
  if (!crossings.empty())
    panel.add(Markers{joined({crossings}), Shape::Cross, Colour::Ink, 4}, phrase("intersection"), "intersection");
  const Phrase description = phrase("{} against {}", listed(graphs.quantities), panel.x.label);
  return {.description = description, .panels = {std::move(panel)}, .height = 300};
}

} // namespace pop::results
