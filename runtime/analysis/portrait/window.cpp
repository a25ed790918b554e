#include "analysis/portrait/window.hpp"

#include "analysis/portrait/graph.hpp"

#include <algorithm>

namespace pop::portrait {

void Reach::hold(double value, double room) {
  if (!(std::abs(value) < 1e290)) return;
  Held& held = by_room_.try_emplace(room, Held{value, value}).first->second;
  held = {std::min(held.low, value), std::max(held.high, value)};
  if (value > 0) least_positive_ = std::min(least_positive_, value);
}

std::pair<double, double> Reach::ends() const {
  if (by_room_.empty()) return {0, 0};
  Held all = by_room_.begin()->second;
  for (const auto& [room, held] : by_room_) all = {std::min(all.low, held.low), std::max(all.high, held.high)};
  double low = all.low, high = all.high;
  for (const auto& [room, held] : by_room_) {
    const double margin = room * (nonnegative_ ? held.high : 0.7 * (all.high - all.low));
    low = std::min(low, held.low - margin);
    high = std::max(high, held.high + margin);
  }
  return {nonnegative_ ? 0 : low, high};
}

double Reach::extent() const {
  const auto [low, high] = ends();
  return high - low > 1e-9 * std::abs(high) ? high - low : 0;
}

Range Reach::range(const Side& side, double fallback) const {
  auto [low, high] = ends();
  if (is_flat()) {
    const double half = std::max(fallback, std::abs(high));
    low = nonnegative_ ? 0 : high - half;
    high += half;
  }
  if (side.log) {
    high = high > 0 ? 1.5 * high : 1;
    low = std::clamp(least_positive_ / 3, high * 1e-250, high / 30);
  }
  const bool low_given = side.low && (!side.log || *side.low > 0);
  Range range{low_given ? *side.low : low, side.high.value_or(high), side.log};
  if (range.low >= range.high && side.high)
    range.low = side.log ? range.high / 1000 : range.high - std::max(high - low, std::abs(range.high));
  if (range.low >= range.high) range.high = range.low + std::max(high - low, std::abs(range.low));
  return range;
}

Reach reach_of_state(const Settings& settings, std::size_t state) {
  Reach reach(settings.front().system.nonnegative[state]);
  for (const Setting& setting : settings)
    for (const auto& equilibrium : setting.equilibria.isolated) reach.hold(equilibrium.at[state], 0.25);
  if (const Setting& first = settings.front(); reach.is_flat() && first.system.size() == 1)
    if (const auto turn = first_root([&](double x) { return first.jacobian({x})[0]; })) reach.hold(*turn, 1.2);
  for (const Setting& setting : settings)
    for (const Start& start : setting.starts) reach.hold(start.state[state], 0.12);
  return reach;
}

} // namespace pop::portrait
