#include "report/results/portraits.hpp"

#include "report/figure/stability.hpp"

#include <algorithm>

namespace pop::results {

using namespace figure;

std::vector<Point> joined(const std::vector<portrait::Line>& lines) {
  std::vector<Point> points;
  for (const portrait::Line& line : lines) {
    for (const auto [x, y] : line) points.push_back({x, y});
    points.push_back(gap);
  }
  if (points.empty()) points.push_back(gap);
  return points;
}

Axis axis_over(const Expr& name, const portrait::Range& range) {
  return {.label = just(name), .name = name, .low = range.low, .high = range.high, .log = range.log};
}

Pen Overlay::pen(std::size_t index) const {
  return is_crowd() ? Pen{Colour::Blue, Dash::Solid, 0.7} : series_pen(index);
}

Phrase Overlay::label(const Phrase& name) const { return is_crowd() ? phrase("{} runs", count_) : name; }

void add_equilibria(Panel& panel, const portrait::Setting& setting, Colour colour,
                    const std::function<Point(const equilibria::Equilibrium&)>& place) {
  const auto& all = setting.equilibria.isolated;
  for (const auto& equilibrium : all) {
    // Of several that a projection puts in one place, the stable one shows, or else the first.
    const auto hides = [&](const equilibria::Equilibrium& other) {
      return equilibrium.at.size() > 2 && place(other).x == place(equilibrium).x &&
             place(other).y == place(equilibrium).y &&
             std::pair(other.stability, &other) < std::pair(equilibrium.stability, &equilibrium);
    };
    if (std::ranges::any_of(all, hides)) continue;
    Layer layer = equilibrium_layer(equilibrium, place(equilibrium));
    auto& markers = std::get<Markers>(layer.mark);
    if (colour != Colour::Ink) panel.add(Markers{{}, markers.shape}, layer.label);
    markers.colour = colour;
    panel.layers.push_back(std::move(layer));
  }
}

} // namespace pop::results
