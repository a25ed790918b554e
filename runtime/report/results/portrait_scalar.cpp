// The rate over the phase line, and the cobweb.
#include "report/report.hpp"
#include "report/results/portraits.hpp"

#include <algorithm>

namespace pop::results {
namespace {

using namespace figure;

void add_phase_line(Panel& panel, const portrait::Setting& setting, const std::vector<portrait::Point>& directions,
                    double height, Colour colour) {
  panel.add(Level{height, false, {colour, Dash::Solid, 1}}, {}, "phase-line");
  Arrows arrows{{}, colour, 0};
  for (const auto [x, sign] : directions) arrows.arrows.push_back({{x, height}, {sign, 0}});
  panel.add(std::move(arrows), {}, "direction");
  const std::size_t first = panel.layers.size();
  add_equilibria(panel, setting, colour, [&](const equilibria::Equilibrium& e) { return Point{e.at[0], height}; });
  // A semistable point is filled on the side from which it attracts.
  for (std::size_t i = first; i < panel.layers.size(); ++i)
    if (auto& marker = std::get<Markers>(panel.layers[i].mark);
        marker.shape == Shape::Half && !marker.points.empty() && !directions.empty()) {
      const auto nearest =
          std::ranges::min(directions, {}, [&](portrait::Point p) { return std::abs(p.x - marker.points[0].x); });
      if (nearest.y < 0) marker.shape = Shape::RightHalf;
    }
}

} // namespace

Figure rate_figure(const portrait::RatePicture& picture, const portrait::Settings& settings) {
  const System& system = settings.front().system;
  const Expr& state = system.states[0];
  const Math rate = rate_of(state, system.is_map);
  Panel panel{
      axis_over(state, picture.range),
      {.label = system.is_map ? phrase("{} − {}({})", rate, state, time_symbol()) : just(rate), .from_zero = true}};
  if (!system.is_map) panel.y.name = system.rates[0];
  if (picture.heights) {
    panel.y.low = picture.heights->low;
    panel.y.high = picture.heights->high;
  }
  const Overlay runs(settings.size());
  if (!runs.is_single()) panel.add(Level{0, false, {Colour::Ink, Dash::Solid, 0.8}}, {}, "zero");
  for (std::size_t i = 0; i < settings.size(); ++i)
    panel.add(Curve{joined(picture.graphs[i].pieces), runs.pen(i)}, runs.label(settings[i].name), "rate");
  Figure figure{.description = phrase("The rate of change of {} above its phase line", state), .height = 300};
  if (runs.is_single()) add_phase_line(panel, settings[0], picture.directions[0], 0, Colour::Ink);
  figure.panels.push_back(panel);
  if (runs.is_single() || runs.is_crowd()) return figure;

  const double count = static_cast<double>(settings.size());
  Panel lines{panel.x, {.low = -count + 0.3, .high = 0.7, .bare = true}, {}, 0.075 * (count + 0.4)};
  for (std::size_t i = 0; i < settings.size(); ++i)
    add_phase_line(lines, settings[i], picture.directions[i], -static_cast<double>(i), series_colour(i));
  figure.panels.push_back(std::move(lines));
  figure.height += 18 * count;
  return figure;
}

Figure cobweb_figure(const portrait::Cobweb& picture, const portrait::Settings& settings) {
  const Expr& state = settings.front().system.states[0];
  const portrait::Range& range = picture.range;
  const Math next = rate_of(state, true);
  Panel panel{axis_over(state, range), axis_over(state, range)};
  panel.x.label = phrase("{}({})", state, time_symbol());
  panel.y.label = just(next);
  panel.add(Curve{{{range.low, range.low}, {range.high, range.high}}, {Colour::Grey, Dash::Dashed, 1}},
            phrase("{} = {}({})", next, state, time_symbol()), "diagonal");
  const Overlay maps(settings.size()), webs(picture.webs.size());
  for (std::size_t i = 0; i < picture.webs.size(); ++i) {
    const auto& web = picture.webs[i];
    const Colour colour = !maps.is_single() ? maps.pen(web.setting).colour
                          : webs.is_crowd() ? Colour::Vermilion
                                            : series_colour(i + 1);
    const Phrase label = !maps.is_single()  ? Phrase{}
                         : webs.is_single() ? phrase("iterates")
                                            : webs.label(web.start.name);
    panel.add(Curve{joined({web.path}), {colour, Dash::Solid, web.path.size() > 150 ? 0.5 : 0.9}, true}, label,
              "cobweb");
  }
  for (std::size_t i = 0; i < settings.size(); ++i)
    panel.add(Curve{joined(picture.graphs[i].pieces), maps.pen(i)},
              maps.is_single() ? phrase("the map") : maps.label(settings[i].name), "map");
  for (std::size_t i = 0; i < settings.size() && !maps.is_crowd(); ++i)
    add_equilibria(panel, settings[i], maps.is_single() ? Colour::Ink : series_colour(i),
                   [](const equilibria::Equilibrium& e) { return Point{e.at[0], e.at[0]}; });
  return {
      .description = phrase("Cobweb diagram of {}", state), .panels = {std::move(panel)}, .width = 420, .height = 400};
}

} // namespace pop::results
