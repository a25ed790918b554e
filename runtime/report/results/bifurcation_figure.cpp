#include "report/results/bifurcation.hpp"
#include "report/results/dynamics_figures.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace pop::results {
namespace {

using namespace bifurcation;
using figure::Colour;
using figure::Dash;
using figure::Figure;
using figure::Panel;
using figure::Shape;

/// With more points than this their names would cover the branches, and go in the legend.
constexpr std::size_t most_tagged = 6;

figure::Markers marker(Type type, figure::Point place) {
  constexpr std::array<std::pair<Shape, Colour>, 14> looks{{{Shape::Triangle, Colour::Vermilion},
                                                            {Shape::Square, Colour::Green},
                                                            {Shape::Square, Colour::Purple},
                                                            {Shape::Diamond, Colour::Vermilion},
                                                            {Shape::Disc, Colour::Orange},
                                                            {Shape::Diamond, Colour::Purple},
                                                            {Shape::Triangle, Colour::Sky},
                                                            {Shape::Cross, Colour::Purple},
                                                            {Shape::Cross, Colour::Vermilion},
                                                            {Shape::Triangle, Colour::Ink},
                                                            {Shape::Disc, Colour::Ink},
                                                            {Shape::Diamond, Colour::Ink},
                                                            {Shape::Disc, Colour::Ink},
                                                            {Shape::Diamond, Colour::Ink}}};
  const auto [shape, colour] = looks.at(static_cast<std::size_t>(type));
  return {{place}, shape, colour, 4};
}

/// The longest runs of samples that share their stability, with their ends.
std::vector<std::pair<bool, std::span<const Sample>>> runs_of(const Branch& branch) {
  std::vector<std::pair<bool, std::span<const Sample>>> runs;
  for (std::size_t i = 0; i + 1 < branch.samples.size(); ++i) {
    const bool stable = attracts_between(branch.samples[i], branch.samples[i + 1]);
    if (runs.empty() || runs.back().first != stable) runs.emplace_back(stable, std::span(&branch.samples[i], 1));
    runs.back().second = {runs.back().second.data(), runs.back().second.size() + 1};
  }
  return runs;
}

std::vector<figure::Point> line_of(std::span<const Sample> run, Vector Sample::* part, std::size_t state) {
  std::vector<figure::Point> points;
  for (const Sample& sample : run) points.push_back({sample.value, (sample.*part)[state]});
  return points;
}

void draw_cycles(Panel& panel, const Branch& branch, std::size_t state) {
  for (const auto& [stable, run] : runs_of(branch)) {
    std::vector<figure::Point> top = line_of(run, &Sample::max, state), bottom = line_of(run, &Sample::min, state);
    if (stable) {
      figure::Band band{top};
      band.outline.insert(band.outline.end(), bottom.rbegin(), bottom.rend());
      panel.layers.insert(panel.layers.begin(), {std::move(band), {}, "envelope"});
    }
    top.push_back(figure::gap);
    top.insert(top.end(), bottom.begin(), bottom.end());
    panel.add(figure::Curve{top, {Colour::Blue, stable ? Dash::Solid : Dash::Dashed, stable ? 1.6 : 1.1}},
              stable ? phrase("stable cycle") : phrase("unstable cycle"), stable ? "cycle stable" : "cycle unstable");
  }
}

void draw_equilibria(Panel& panel, const Branch& branch, std::size_t state, bool is_map) {
  for (const auto& [stable, run] : runs_of(branch)) {
    const bool known = !std::isnan(run[run.size() / 2].growth);
    const figure::Pen pen{is_map ? Colour::Blue : Colour::Ink,
                          stable  ? Dash::Solid
                          : known ? Dash::Dashed
                                  : Dash::Dotted,
                          stable ? 2 : 1.1};
    const Phrase stable_name = is_map ? phrase("stable fixed point") : phrase("stable equilibrium");
    const Phrase unstable_name = is_map ? phrase("unstable fixed point") : phrase("unstable equilibrium");
    panel.add(figure::Curve{line_of(run, &Sample::at, state), pen},
              stable  ? stable_name
              : known ? unstable_name
                      : phrase("equilibrium with no Jacobian"),
              stable ? "branch stable" : "branch unstable");
  }
}

void mark_points(Panel& panel, const std::vector<Bifurcation>& points, std::size_t state, bool first_panel) {
  for (const Bifurcation& point : points) {
    const Sample& where = point.where;
    figure::Markers mark =
        marker(point.type, {where.value, (where.period > 0 && point.saddles.empty() ? where.max : where.at)[state]});
    const bool tagged = points.size() <= most_tagged;
    if (tagged && first_panel) mark.tag = name_of(point.type);
    panel.add(std::move(mark), tagged ? Phrase() : name_of(point.type), "bifurcation");
  }
}

Panel empty_panel(const Span& span, const Expr& name) {
  Panel panel{figure::axis_of(span.parameter), figure::axis_of(name)};
  panel.x.low = span.from;
  panel.x.high = span.to;
  return panel;
}

/// A branch that escapes to infinity would flatten all the others.
void limit_height(Panel& panel, const Diagram& diagram, std::size_t state) {
  Vector sizes;
  bool escapes = false;
  for (const Branch& branch : diagram.branches) {
    escapes |= std::ranges::count(branch.ends, Reason::Infinity, &End::reason) > 0;
    for (std::size_t i = 0; i + 1 < branch.samples.size(); ++i) {
      const Sample& sample = branch.samples[i];
      if (std::abs(branch.samples[i + 1].value - sample.value) > 2e-3 * diagram.span.width())
        sizes.push_back((branch.is_cycle() ? sample.max : sample.at)[state]);
    }
  }
  if (!escapes || sizes.empty()) return;
  const auto [low, high] = std::ranges::minmax(sizes);
  if (high == low) return;
  panel.y.high = high + 0.2 * (high - low);
  if (low < 0) panel.y.low = low - 0.2 * (high - low);
}

Figure stacked(const Span& span, std::vector<Panel> panels) {
  Figure figure{.description =
                    phrase("Bifurcation diagram as {} goes from {} to {}", span.parameter, span.from, span.to)};
  figure.height = panels.size() == 1 ? 340 : 100 + 150 * static_cast<double>(panels.size());
  figure.panels = std::move(panels);
  return figure;
}

} // namespace

Figure figure_of(const System& system, const Diagram& diagram, const std::vector<std::size_t>& states) {
  std::vector<Panel> panels;
  for (const std::size_t state : states) {
    Panel& panel = panels.emplace_back(empty_panel(diagram.span, system.states[state]));
    for (const Branch& branch : diagram.branches)
      if (branch.is_cycle())
        draw_cycles(panel, branch, state);
      else
        draw_equilibria(panel, branch, state, false);
    mark_points(panel, diagram.points, state, panels.size() == 1);
    limit_height(panel, diagram, state);
  }
  return stacked(diagram.span, std::move(panels));
}

Figure figure_of(const System& system, const Diagram& diagram, const std::vector<std::size_t>& states,
                 const std::vector<Column>& columns) {
  // The dots show the longer orbits, and their many bifurcations would hide them.
  std::vector<Bifurcation> points;
  std::ranges::copy_if(diagram.points, std::back_inserter(points), [](const Bifurcation& point) {
    return point.where.period <= (point.type == Type::CycleFold ? 3 : 2);
  });
  std::vector<Panel> panels;
  for (const std::size_t state : states) {
    Panel& panel = panels.emplace_back(empty_panel(diagram.span, system.states[state]));
    // The few points of a periodic orbit need more ink than the many of a chaotic one.
    figure::Cloud regular{.radius = 0.55}, irregular{.radius = 0.25};
    for (const Column& column : columns)
      for (const Vector& visited : column.visited)
        (column.exponent < -1e-3 ? regular : irregular).points.push_back({column.value, visited[state]});
    panel.add(std::move(irregular), {}, "orbit-diagram").add(std::move(regular), {}, "orbit-diagram");
    for (const Branch& branch : diagram.branches)
      if (!branch.is_cycle()) draw_equilibria(panel, branch, state, true);
    mark_points(panel, points, state, panels.size() == 1);
    panel.weight = 2.5;
  }
  Panel& below = panels.emplace_back(empty_panel(diagram.span, symbol("λ")));
  below.y = {phrase("Lyapunov exponent")};
  Vector finite{0};
  for (const Column& column : columns)
    if (std::isfinite(column.exponent)) finite.push_back(column.exponent);
  // At a superstable orbit it falls to minus infinity.
  const double floor = std::max(std::ranges::min(finite), -std::max(1.0, 2 * std::ranges::max(finite)));
  figure::Curve exponent{{}, {Colour::Vermilion, Dash::Solid, 0.9}};
  for (const Column& column : columns) exponent.points.push_back({column.value, std::max(column.exponent, floor)});
  below.add(figure::Level{0}).add(std::move(exponent), {}, "exponent");
  Figure figure = stacked(diagram.span, std::move(panels));
  figure.height += 60;
  return figure;
}

Figure figure_of(const Chart& chart) {
  const auto& [across, up] = chart.spans;
  Panel panel = empty_panel(across, up.parameter);
  panel.y.low = up.from;
  panel.y.high = up.to;
  for (const Curve& curve : chart.curves)
    for (std::size_t i = 0; i + 1 < curve.places.size();) {
      const auto is_subcritical = [&](std::size_t j) {
        return curve.places[j].criticality == Criticality::Subcritical ||
               curve.places[j + 1].criticality == Criticality::Subcritical;
      };
      const bool subcritical = is_subcritical(i),
                 rotates = curve.type == Type::Hopf || curve.type == Type::NeimarkSacker;
      figure::Curve line{{{curve.places[i].values[0], curve.places[i].values[1]}}};
      for (; i + 1 < curve.places.size() && is_subcritical(i) == subcritical; ++i)
        line.points.push_back({curve.places[i + 1].values[0], curve.places[i + 1].values[1]});
      line.pen = rotates                    ? figure::Pen{Colour::Blue, subcritical ? Dash::Dashed : Dash::Solid, 2}
                 : curve.type == Type::Fold ? figure::Pen{Colour::Vermilion, Dash::Solid, 1.3}
                                            : figure::Pen{marker(curve.type, {}).colour, Dash::DashDot};
      panel.add(std::move(line), subcritical ? phrase("{}, subcritical", name_of(curve.type)) : name_of(curve.type),
                "locus");
    }
  for (const auto& [type, place] : chart.points) {
    figure::Markers mark = marker(type, {place.values[0], place.values[1]});
    mark.tag = name_of(type);
    panel.add(std::move(mark), {}, "bifurcation");
  }
  return {.description = phrase("Bifurcation curves in the plane of {} and {}", across.parameter, up.parameter),
          .panels = {panel}};
}

} // namespace pop::results
