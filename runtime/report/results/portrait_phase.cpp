// The phase portrait.
#include "report/report.hpp"
#include "report/results/portraits.hpp"

namespace pop::results {
namespace {

using namespace figure;
using portrait::Scenery;
using portrait::Setting;

void add_iterates(Panel& panel, const portrait::Line& line, Colour colour, const Phrase& label,
                  const std::string& role) {
  const bool few = line.size() <= 100;
  if (few) panel.add(Curve{joined({line}), {Colour::Faint, Dash::Solid, 0.7}}, {}, "steps background");
  panel.add(Cloud{joined({line}), colour, few ? 2.2 : line.size() <= 500 ? 1.2 : 0.7}, label, role);
}

void add_background(Panel& panel, const Scenery& scenery, const Setting& setting,
                    const portrait::PhaseQuestion& question) {
  Arrows field{{}, Colour::Faint};
  for (const auto& [at, rates] : scenery.field) field.arrows.push_back({{at.x, at.y}, {rates.x, rates.y}});
  panel.add(std::move(field), {}, "field");
  if (question.levels)
    panel.add(Curve{joined(scenery.levels), {Colour::Orange, Dash::Solid, 1}}, phrase("level curves"), "levels");
  for (std::size_t i = 0; i < scenery.filling.size(); ++i) {
    if (setting.system.is_map)
      add_iterates(panel, scenery.filling[i], series_colour(i + 2), {}, "orbit");
    else
      panel.add(Curve{joined({scenery.filling[i]}), {Colour::Grey, Dash::Solid, 0.8}, true}, {}, "orbit background");
  }
}

/// In the colours of the two states, or of the setting when there are several.
void add_nullclines(Panel& panel, const Scenery& scenery, const Setting& setting, std::optional<Colour> overlaid) {
  for (const std::size_t i : {0, 1}) {
    if (scenery.nullclines[i].empty()) continue;
    const Expr& state = setting.system.states[i];
    const Dash dash = i == 0 ? Dash::Dashed : Dash::DashDot;
    const Phrase label = phrase("{}-nullcline", state);
    const Phrase tag = setting.system.is_map ? phrase("Δ{} = 0", state) : phrase("{} = 0", rate_of(state, false));
    if (overlaid) panel.add(Curve{{}, {Colour::Grey, dash, 0.9}}, label);
    const Pen pen = overlaid ? Pen{*overlaid, dash, 0.9} : Pen{series_colour(i), dash, 1.8};
    panel.add(Curve{joined(scenery.nullclines[i]), pen, false, overlaid ? Phrase{} : tag}, label,
              "nullcline " + std::string(i == 0 ? "horizontal" : "vertical"));
  }
}

void add_separatrices(Panel& panel, const Scenery& scenery) {
  panel.add(Curve{joined(scenery.separatrices.stable), {Colour::Green, Dash::Solid, 2.1}, true},
            phrase("stable manifold"), "separatrix stable");
  panel.add(Curve{joined(scenery.separatrices.unstable), {Colour::Purple, Dash::Solid, 1.4}, true},
            phrase("unstable manifold"), "separatrix unstable");
}

void add_cycles(Panel& panel, const Scenery& scenery, Colour colour) {
  for (const cycles::Cycle& cycle : scenery.cycles) {
    std::vector<Point> points;
    for (const auto& point : cycle.points) points.push_back({point[0], point[1]});
    points.push_back(points.front());
    const bool stable = cycle.stability == equilibria::Stability::AsymptoticallyStable;
    const Phrase label = stable                                               ? phrase("stable limit cycle")
                         : cycle.stability == equilibria::Stability::Unstable ? phrase("unstable limit cycle")
                                                                              : phrase("limit cycle");
    const Dash dash = stable ? Dash::Solid : Dash::Dashed;
    if (colour != Colour::Ink) panel.add(Curve{{}, {Colour::Ink, dash, 2.6}}, label);
    panel.add(Curve{std::move(points), {colour, dash, 2.6}, true}, label, stable ? "cycle stable" : "cycle unstable");
  }
}

void add_orbits(Panel& panel, const Scenery& scenery, const Setting& setting, Colour colour, const Phrase& label,
                bool crowded) {
  const bool projected = !portrait::has_scenery(setting.system);
  // Nullclines have taken the colours of a planar flow, where the place of its start tells each orbit anyway.
  const bool apart = label.empty() && (projected || (setting.system.is_map && setting.starts.size() > 1)) &&
                     !Overlay(setting.starts.size()).is_crowd();
  portrait::Line starts;
  for (std::size_t i = 0; i < scenery.orbits.size(); ++i) {
    const portrait::Line& line = scenery.orbits[i].line;
    const Colour own = apart ? series_colour(i) : colour;
    const Phrase name = apart && setting.starts.size() > 1 ? setting.starts[i].name
                        : label.empty()                    ? phrase("orbit")
                                                           : label;
    // In greyscale, only a tag tells such runs apart.
    const Phrase tag = !crowded && (label.empty() ? apart && setting.starts.size() > 1 : i == 0) ? name : Phrase{};
    if (setting.system.is_map)
      add_iterates(panel, line, own, name, "orbit");
    else
      panel.add(Curve{joined({line}),
                      {own, Dash::Solid,
                       crowded                           ? 0.4
                       : projected && line.size() > 5000 ? 0.7
                                                         : 1.2},
                      !crowded,
                      tag},
                name, "orbit");
    starts.push_back(line.front());
  }
  if (!starts.empty())
    panel.add(Markers{joined({starts}), Shape::Square, Colour::Ink, 2.8}, phrase("initial state"), "start");
}

} // namespace

Figure phase_figure(const portrait::PhasePortrait& portrait, const portrait::Settings& settings,
                    const portrait::PhaseQuestion& question) {
  const System& system = settings.front().system;
  const std::size_t across = question.plane[0], up = question.plane[1];
  Panel panel{axis_over(system.states[across], portrait.window.x), axis_over(system.states[up], portrait.window.y)};
  const Overlay overlay(settings.size());
  const auto colour_of = [&](std::size_t i) { return overlay.is_single() ? Colour::Ink : overlay.pen(i).colour; };
  for (std::size_t i = 0; i < settings.size() && !overlay.is_single(); ++i)
    panel.add(Curve{{}, {colour_of(i)}}, overlay.label(settings[i].name));
  for (std::size_t i = 0; i < settings.size(); ++i) {
    const Scenery& scenery = portrait.sceneries[i];
    const Phrase label = overlay.is_single() ? Phrase{} : overlay.label(settings[i].name);

    add_background(panel, scenery, settings[i], question);
    add_separatrices(panel, scenery);
    add_nullclines(panel, scenery, settings[i], overlay.is_single() ? std::nullopt : std::optional(colour_of(i)));
    panel.add(Curve{joined(scenery.continua), {colour_of(i), Dash::Dotted, 3.6}}, phrase("line of equilibria"),
              "continuum");
    add_orbits(panel, scenery, settings[i], colour_of(i), label, overlay.is_crowd());
    add_cycles(panel, scenery, colour_of(i));
  }
  for (std::size_t i = 0; i < settings.size(); ++i)
    add_equilibria(panel, settings[i], colour_of(i),
                   [&](const equilibria::Equilibrium& e) { return Point{e.at[across], e.at[up]}; });
  const Phrase description =
      system.size() == 2
          ? phrase("Phase portrait of {} and {}", system.states[across], system.states[up])
          : phrase("Orbits projected on the plane of {} and {}", system.states[across], system.states[up]);
  return {.description = description, .panels = {std::move(panel)}, .height = 370};
}

} // namespace pop::results
