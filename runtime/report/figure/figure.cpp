#include "report/figure/figure.hpp"

#include <array>

namespace pop::figure {

Colour series_colour(std::size_t index) {
  constexpr std::array colours{Colour::Blue,   Colour::Vermilion, Colour::Green, Colour::Purple,
                               Colour::Orange, Colour::Sky,       Colour::Ink};
  return colours[index % colours.size()];
}

Pen series_pen(std::size_t index) {
  constexpr std::array dashes{Dash::Solid, Dash::Dashed, Dash::DashDot, Dash::LongDash, Dash::Dotted};
  return {series_colour(index), dashes[index % dashes.size()], 1.8};
}

Axis axis_of(const Expr& name) { return {.label = just(name), .name = name}; }

Panel& Panel::add(decltype(Layer::mark) mark, Phrase label, std::string role) {
  layers.push_back({std::move(mark), std::move(label), std::move(role)});
  return *this;
}

} // namespace pop::figure
