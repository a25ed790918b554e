#include "analysis/portrait/scalar.hpp"

#include "analysis/portrait/window.hpp"

#include <algorithm>

namespace pop::portrait {
namespace {

Curve next_value(const Setting& setting) {
  return [&setting](double x) { return setting.rates({x})[0]; };
}

Curve change(const Setting& setting) {
  return [&setting](double x) { return setting.rates({x})[0] - (setting.system.is_map ? x : 0); };
}

std::vector<Point> directions_of(const Setting& setting, const Graph& graph, const Range& range) {
  std::vector<double> cuts{0, 1};
  for (const auto& equilibrium : setting.equilibria.isolated) cuts.push_back(range.share(equilibrium.at[0]));
  for (const double root : roots_of(change(setting), range)) cuts.push_back(range.share(root));
  for (const Line& piece : graph.pieces) cuts.push_back(range.share(piece.front().x));
  std::erase_if(cuts, [](double share) { return !(share >= 0 && share <= 1); });
  std::ranges::sort(cuts);
  std::vector<Point> directions;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const double length = cuts[i] - cuts[i - 1];
    const int count = length < 0.04 ? 0 : std::max(1, static_cast<int>(length / 0.17));
    for (int k = 1; k <= count; ++k) {
      const double x = range.at(cuts[i - 1] + length * k / (count + 1)), rate = change(setting)(x);
      if (std::abs(rate) > 0 && setting.in_domain({x})) directions.push_back({x, rate > 0 ? 1.0 : -1.0});
    }
  }
  return directions;
}

/// Beyond the outer equilibria a rate often plunges. It is cut where it would flatten the humps between them.
std::optional<Range> heights_of(const Settings& settings, const std::vector<Graph>& graphs, const Range& range) {
  if (const auto heights = heights_without_poles(graphs))
    return Range{std::min(heights->low, 0.0), std::max(heights->high, 0.0)};
  Range all{0, 0}, inner{0, 0};
  for (std::size_t i = 0; i < settings.size(); ++i) {
    const auto& equilibria = settings[i].equilibria.isolated;
    const bool framed = equilibria.size() >= 2 && equilibria.back().at[0] <= range.high;
    for (const Line& piece : graphs[i].pieces)
      for (const auto [x, y] : piece) {
        all = {std::min(all.low, y), std::max(all.high, y)};
        if (!framed || (equilibria.front().at[0] <= x && x <= equilibria.back().at[0]))
          inner = {std::min(inner.low, y), std::max(inner.high, y)};
      }
  }
  const double hump = 1.5 * (inner.high - inner.low);
  if (!(hump > 0)) return std::nullopt;
  const Range kept{std::max(all.low, inner.low - hump), std::min(all.high, inner.high + hump)};
  const double margin = 0.08 * (kept.high - kept.low);
  return Range{kept.low - margin, kept.high + margin};
}

Line web_of(const Setting& setting, double start, const Timing& timing, numeric::Ending& ending) {
  constexpr std::size_t most_points = 20'000;
  Line path;
  ending = follow(setting, {start}, timing.from, *timing.to, {}, 1, [&](double, const State& x) {
    if (path.empty()) {
      path.push_back({x[0], setting.system.nonnegative[0] ? 0 : x[0]});
    } else {
      path.push_back({path.back().x, x[0]});
      path.push_back({x[0], x[0]});
    }
    return path.size() < most_points;
  });
  return path;
}

/// Up to where a humped map falls back to 0, if that is near.
Range cobweb_range(const Settings& settings, const std::vector<Cobweb::Web>& webs, const Side& side) {
  Reach reach = reach_of_state(settings, 0);
  for (const Cobweb::Web& web : webs)
    for (const Point& point : web.path) reach.hold(point.x, 0.1);
  Range range = reach.range(side);
  const auto root = first_root(next_value(settings.front()));
  const bool holds_all =
      root && std::ranges::all_of(webs, [&](const Cobweb::Web& web) { return web.start.state[0] <= *root; });
  if (!side.high && holds_all && settings.front().system.nonnegative[0] && *root > range.at(0.75) &&
      *root < 3 * range.high)
    range.high = *root;
  return range;
}

} // namespace

RatePicture rate_picture(const Settings& settings, const Side& side) {
  Reach reach = reach_of_state(settings, 0);
  for (const Setting& setting : settings)
    if (setting.equilibria.isolated.size() == 1) reach.hold(setting.equilibria.isolated[0].at[0], 0.8);
  RatePicture picture{reach.range(side, 2)};
  for (const Setting& setting : settings) {
    picture.graphs.push_back(graph_of(change(setting), picture.range));
    picture.directions.push_back(directions_of(setting, picture.graphs.back(), picture.range));
  }
  picture.heights = heights_of(settings, picture.graphs, picture.range);
  return picture;
}

Cobweb cobweb(Settings& settings, const Side& side, const Timing& timing) {
  const double usual_start = reach_of_state(settings, 0).range(side).at(0.11);
  for (Setting& setting : settings)
    if (setting.starts.empty()) setting.starts.push_back({{usual_start}, setting.name});
  const Timing whole{timing.from, end_time(settings, timing)};
  Cobweb picture{.generations = *whole.to - whole.from};
  for (std::size_t i = 0; i < settings.size(); ++i)
    for (const Start& start : settings[i].starts) {
      Cobweb::Web web{i, start};
      web.path = web_of(settings[i], start.state[0], whole, web.ending);
      picture.webs.push_back(std::move(web));
    }
  picture.range = cobweb_range(settings, picture.webs, side);
  for (const Setting& setting : settings) picture.graphs.push_back(graph_of(next_value(setting), picture.range));
  return picture;
}

} // namespace pop::portrait
