#include "analysis/cycles/cycles.hpp"

#include "analysis/cycles/rests.hpp"
#include "analysis/cycles/totals.hpp"
#include "numeric/continuation/spectrum.hpp"
#include "support/budget.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace pop::cycles {
namespace {

using namespace continuation;

constexpr double usual_map_period = 8;
/// Enough for a smooth picture: the mesh is finest where the orbit bends.
constexpr std::size_t most_points = 400;

Cycle cycle_of(const Setting& setting, const Closed& orbit, std::size_t totals) {
  using equilibria::Stability;
  Cycle cycle{orbit.period, {}, orbit.extent.min, orbit.extent.max, orbit.extent.mean, orbit.point.spectrum};
  // The pull toward each total has a multiplier of its own, which is not the model's.
  const double pull = setting.family.is_map() ? -700 : std::max(-700.0, -orbit.period);
  const auto gap = [&](Complex value) { return std::abs(std::log(value + 1e-304) - pull); };
  for (std::size_t i = 0; i < totals; ++i)
    cycle.multipliers.erase(std::ranges::min_element(cycle.multipliers, {}, gap));
  std::ranges::stable_sort(cycle.multipliers, std::greater(), [](Complex value) { return std::abs(value); });
  const double growth = leading_growth(cycle.multipliers, true);
  cycle.stability = growth < -1e-9  ? Stability::AsymptoticallyStable
                    : growth > 1e-9 ? Stability::Unstable
                                    : Stability::Undecided;

  const Face face = setting.face(orbit.support);
  const Loop loop(orbit.point, face.size());
  const std::size_t stride = setting.family.is_map() ? 1 : 1 + loop.nodes() / most_points;
  for (std::size_t i = 0; i < loop.nodes(); i += stride) cycle.points.push_back(face.state_of(loop.node(i)));
  if (setting.family.is_map()) std::ranges::rotate(cycle.points, std::ranges::min_element(cycle.points));
  return cycle;
}

bool lies_in(const Cycle& cycle, const System& system, const Expr& region) {
  return std::ranges::all_of(cycle.points, [&](const Vector& point) {
    Values values;
    for (std::size_t i = 0; i < point.size(); ++i) values[system.states[i]] = point[i];
    return evaluate(region, values) != 0;
  });
}

} // namespace

Cycles find_cycles(const System& system, const Search& search) {
  Cycles result;
  result.longest_period = search.longest_period.value_or(system.is_map ? usual_map_period : 0);
  if (system.size() == 1 && !system.is_map) return result;
  try {
    const Totals totals = hold_totals(with_values(system));
    result.totals = totals.equations;
    const Family family(result.totals.empty() ? system : totals.held);
    Setting setting{family, numeric::Field(result.totals.empty() ? system : totals.held), family.values()};
    if (result.longest_period > 0) setting.longest_period = result.longest_period;
    setting.rests = find_rests(family);
    setting.scales.states = typical_sizes(system, setting.rests);
    Collection found;
    try {
      search_all(setting, found);
    } catch (const OutOfBudget&) {
      result.finished = false;
    }
    result.has_family = found.has_family;
    const Expr region = substitute(search.region, system.values);
    for (const Closed& orbit : found.orbits)
      if (Cycle cycle = cycle_of(setting, orbit, result.totals.size());
          region.is_true() || lies_in(cycle, system, region))
        result.found.push_back(std::move(cycle));
  } catch (const OutOfBudget&) {
    result.finished = false;
  }
  const bool by_period = system.is_map || system.size() > 2;
  std::ranges::stable_sort(result.found, {}, [&](const Cycle& cycle) {
    return std::pair(by_period ? cycle.period : cycle.max[0] - cycle.min[0], cycle.min[0]);
  });
  return result;
}

} // namespace pop::cycles
