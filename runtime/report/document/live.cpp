#include "report/document/live.hpp"

#include "report/encoding.hpp"
#include "report/figure/drawing.hpp"
#include "report/figure/live.hpp"

#include <algorithm>

namespace pop::document {
namespace {

using namespace figure;

template <class Numbers>
std::string array_of(const Numbers& numbers) {
  std::string out;
  for (const auto number : numbers) out += (out.empty() ? "" : ", ") + script_number(static_cast<double>(number));
  return '[' + out + ']';
}

/// The pens of the curves that a page draws, in the order in which assets/scenes.js takes them.
std::vector<Layer> legend_layers(const Live& live) {
  std::vector<Layer> layers;
  const auto add = [&](Pen pen, Phrase label) { layers.push_back({Curve{{}, pen}, std::move(label)}); };
  const System& system = live.system;
  if (live.kind == Live::Kind::Time) {
    for (std::size_t k = 0; k < live.shown.size(); ++k) add(series_pen(k), just(system.states[live.shown[k]]));
    return layers;
  }
  if (live.kind == Live::Kind::Cobweb) {
    add({Colour::Vermilion, Dash::Solid, 0.9}, phrase("iterates"));
    add(series_pen(0), phrase("the map"));
    add({Colour::Grey, Dash::Dashed, 1},
        phrase("{} = {}({})", rate_of(system.states[0], true), system.states[0], time_symbol()));
  } else {
    add({Colour::Ink, Dash::Solid, 1.2}, phrase("orbit"));
    if (system.size() != 2 || !is_autonomous(system)) return layers;
    for (std::size_t k = 0; k < 2 && !system.is_map; ++k)
      add({series_colour(k), k == 0 ? Dash::Dashed : Dash::DashDot, 1.8}, phrase("{}-nullcline", system.states[k]));
    layers.push_back({Markers{{}, Shape::Half}, phrase("saddle")});
  }
  layers.push_back({Markers{{}, Shape::Disc}, phrase("stable equilibrium")});
  layers.push_back({Markers{{}, Shape::Ring}, phrase("unstable equilibrium")});
  layers.push_back({Markers{{}, Shape::Diamond}, phrase("stability undecided")});
  return layers;
}

/// The axes of the figure, with the legend of what the page will draw.
Figure empty_frame(Figure figure, const std::vector<Layer>& legend) {
  const Scale x = horizontal_scale(figure);
  figure.panels.back().x.low = x.window.low;
  figure.panels.back().x.high = x.window.high;
  for (Panel& panel : figure.panels) {
    const Scale y = vertical_scale(panel, x);
    panel.y.low = y.window.low;
    panel.y.high = y.window.high;
    panel.layers = legend;
  }
  return figure;
}

std::string model_code(const Live& live, const std::vector<Layer>& legend) {
  const System& system = live.system;
  Exprs initial;
  for (const auto& value : system.initial) initial.push_back(value.value_or(Expr()));
  const bool own_start =
      live.starts.empty() && std::ranges::all_of(system.initial, [](const auto& value) { return value.has_value(); });
  std::string starts, pens;
  for (const auto& start : live.starts) starts += array_of(start) + ", ";
  for (const Layer& layer : legend)
    if (const auto* curve = std::get_if<Curve>(&layer.mark))
      pens += "{colour: " + std::to_string(rgb(curve->pen.colour)) + ", width: " + script_number(curve->pen.width) +
              ", dashes: " + array_of(dashes_of(curve->pen)) + "}, ";
  const auto flag = [](bool value) { return std::string(value ? "true" : "false"); };
  constexpr std::array kinds{"phase", "time", "cobweb"};
  return std::string("{kind: '") + kinds[static_cast<int>(live.kind)] + "', isMap: " + flag(system.is_map) +
         ", planar: " + flag(system.size() == 2 && is_autonomous(system)) +
         ", nonnegative: " + array_of(system.nonnegative) + ", values: " + array_of(live.values) +
         ", shown: " + array_of(live.shown) + ", starts: [" + starts + "], pens: [" + pens +
         "], from: " + script_number(live.from) + ", to: " + script_number(live.to) +
         ", fixed: " + array_of(std::array{live.fixed_x, live.fixed_y}) +
         ",\nrates: " + javascript(system.rates, system) +
         ",\ninitial: " + (own_start ? javascript(initial, system) : "null") + '}';
}

std::string slider_html(const Slider& slider, const Live& live, const Writer& writer) {
  const Exprs& parameters = live.system.parameters;
  const auto index = std::ranges::find(parameters, slider.parameter) - parameters.begin();
  const auto attribute = [](const char* name, double value) {
    return std::string(" ") + name + "=\"" + script_number(value) + '"';
  };
  return "<label>" + writer.words(just(slider.parameter)) + "<input type=\"range\" autocomplete=\"off\" aria-label=\"" +
         escape_xml(slider.parameter.name()) + '"' + attribute("data-parameter", static_cast<double>(index)) +
         attribute("min", slider.low) + attribute("max", slider.high) + attribute("step", slider.step) +
         attribute("value", live.values[index]) + "><output></output></label>\n";
}

} // namespace

std::string live_html(const Figure& figure, const Writer& writer, Language language) {
  const Live& live = *figure.live;
  const std::vector<Layer> legend = legend_layers(live);
  std::string out = "<div class=\"live\" hidden>\n" + to_svg(lay_out(empty_frame(figure, legend), language)) +
                    "<div class=\"controls\">\n";
  for (const Slider& slider : live.sliders) out += slider_html(slider, live, writer);
  out += "</div>\n<p class=\"note\">" +
         writer.words(phrase("Numerical: this page computes the figure, and proves nothing. Click to start an orbit, "
                             "or use the arrow keys and Enter.")) +
         " <button type=\"button\">" + writer.words(phrase("Reset")) +
         "</button></p>\n<p class=\"status\" role=\"status\" data-stopped=\"" +
         writer.words(phrase("An orbit could not be followed to the end.")) + "\"></p>\n";
  return out + "<script>document.currentScript.parentElement.popModel = " + model_code(live, legend) +
         ";</script>\n</div>\n";
}

} // namespace pop::document
