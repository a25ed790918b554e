// The equilibria of a planar model on the plane of the trace and the determinant of their Jacobians.
#include "report/report.hpp"
#include "report/results/portraits.hpp"

#include <algorithm>

namespace pop::results {
namespace {

using namespace figure;

Point trace_and_determinant(const equilibria::Equilibrium& equilibrium) {
  const auto& values = equilibrium.eigenvalues;
  return values.size() == 2 ? Point{(values[0] + values[1]).real(), (values[0] * values[1]).real()} : gap;
}

std::vector<Point> parabola(double from, double to) {
  std::vector<Point> points;
  for (int i = 0; i <= 100; ++i) {
    const double trace = std::lerp(from, to, i / 100.0);
    points.push_back({trace, trace * trace / 4});
  }
  return points;
}

void add_flow_regions(Panel& panel, double side, double top, double bottom) {
  panel.add(Band{{{-side, 0}, {0, 0}, {0, top}, {-side, top}}, Colour::Sky}, phrase("region of stability"),
            "region background");
  panel.add(Level{0, false, {Colour::Ink, Dash::Solid, 0.9}});
  panel.add(Curve{{{0, 0}, {0, top}}, {Colour::Ink, Dash::Solid, 0.9}});
  const double low = std::min(0.12 * top, side * side / 22);
  panel.add(Note{{-0.33 * side, 0.9 * top}, phrase("stable foci")});
  panel.add(Note{{0.33 * side, 0.9 * top}, phrase("unstable foci")});
  panel.add(Note{{-0.78 * side, low}, phrase("stable nodes")});
  panel.add(Note{{0.78 * side, low}, phrase("unstable nodes")});
  panel.add(Note{{0, 0.86 * bottom}, phrase("saddles")});
}

/// Jury's conditions: |tr| - 1 < det < 1.
void add_map_regions(Panel& panel, double side, double top) {
  panel.add(Band{{{-2, 1}, {0, -1}, {2, 1}}, Colour::Sky}, phrase("region of stability"), "region background");
  const Pen pen{Colour::Ink, Dash::Solid, 0.9};
  panel.add(Curve{{{-side, -side - 1}, {side, side - 1}}, pen, false, phrase("{} = 1", symbol("λ"))});
  panel.add(Curve{{{side, -side - 1}, {-side, side - 1}}, pen, false, phrase("{} = −1", symbol("λ"))});
  panel.add(Curve{{{-2, 1}, {2, 1}}, pen, false, phrase("|{}| = 1", symbol("λ"))});
  panel.add(Note{{0, 0.9 * top}, phrase("unstable foci")});
  for (const double sign : {-1.0, 1.0}) panel.add(Note{{sign * 0.8 * side, -0.5}, phrase("saddles")});
}

Phrase rounded_place(const std::vector<double>& at) {
  std::vector<double> rounded;
  for (const double value : at) {
    const double unit = value == 0 ? 1 : std::pow(10, std::floor(std::log10(std::abs(value))) - 2);
    rounded.push_back(std::round(value / unit) * unit);
  }
  return tuple(rounded);
}

} // namespace

Figure trace_determinant_figure(const portrait::Settings& settings) {
  const bool is_map = settings.front().system.is_map;
  double side = is_map ? 2.8 : 0, bottom = is_map ? -1.8 : 0;
  for (const portrait::Setting& setting : settings)
    for (const auto& equilibrium : setting.equilibria.isolated)
      if (const Point p = trace_and_determinant(equilibrium); std::isfinite(p.x + p.y)) {
        side =
            std::max({side, 1.3 * std::abs(p.x), 2.5 * std::sqrt(std::max(p.y, 0.0)), 1.5 * std::sqrt(std::abs(p.y))});
        bottom = std::min(bottom, 1.45 * p.y);
      }
  if (side == 0) side = 2;
  const double top = std::max(side * side / 4, -0.9 * bottom);
  bottom = std::min(bottom, -0.35 * top);

  Panel panel{{phrase("trace"), symbol("trace"), -side, side},
              {phrase("determinant"), symbol("determinant"), bottom, top}};
  if (is_map)
    add_map_regions(panel, side, top);
  else
    add_flow_regions(panel, side, top, bottom);
  panel.add(Curve{parabola(-side, side), {Colour::Grey, Dash::Dashed, 1.3}}, just(notation("tr^2 = 4 det", "")),
            "parabola");
  const Overlay overlay(settings.size());
  for (std::size_t i = 0; i < settings.size(); ++i) {
    const Colour colour = overlay.is_single() || overlay.is_crowd() ? Colour::Ink : series_colour(i);
    if (!overlay.is_single() && !overlay.is_crowd()) panel.add(Markers{{}, Shape::Square, colour}, settings[i].name);
    add_equilibria(panel, settings[i], colour, trace_and_determinant);
  }
  if (overlay.is_single()) {
    const auto& isolated = settings[0].equilibria.isolated;
    for (std::size_t k = 0; k < isolated.size(); ++k)
      std::get<Markers>(panel.layers[panel.layers.size() - isolated.size() + k].mark).tag =
          rounded_place(isolated[k].at);
  }
  return {.description = phrase("The equilibria on the trace–determinant plane"), .panels = {std::move(panel)}};
}

} // namespace pop::results
