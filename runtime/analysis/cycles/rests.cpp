#include "analysis/cycles/rests.hpp"

#include "analysis/equilibria/equilibria.hpp"
#include "support/budget.hpp"

#include <algorithm>
#include <cmath>

namespace pop::cycles {

Rests solve_rests(const System& valued, double seconds) {
  const auto found = within(seconds, [&] { return equilibria::find_equilibria(valued); });
  if (!found) return {};
  Rests rests{{}, found->complete, !found->continua.empty()};
  for (const equilibria::Equilibrium& point : found->isolated) rests.points.push_back(point.at);
  return rests;
}

std::vector<Vector> find_rests(const Family& family) {
  Rests rests = solve_rests(with_values(family.system()), std::min(3.0, seconds_left() / 3));
  if (rests.complete) return rests.points;
  const Scales scales{typical_sizes(family.system(), rests.points)};
  const auto add = [&](const Vector& state) {
    const auto is_it = [&](const Vector& known) {
      for (std::size_t i = 0; i < state.size(); ++i)
        if (std::abs(known[i] - state[i]) > 1e-7 * scales.states[i]) return false;
      return true;
    };
    if (in_domain(family, state, scales) && std::ranges::none_of(rests.points, is_it)) rests.points.push_back(state);
  };
  for (const Support& support : faces_of(family, rests.points)) {
    const Face face(family, support, family.values());
    for (std::size_t attempt = 0; attempt < 60; ++attempt)
      if (const auto state = settle(face, sample_state(family, support, scales.states, attempt, 50), scales))
        add(*state);
  }
  return rests.points;
}

} // namespace pop::cycles
