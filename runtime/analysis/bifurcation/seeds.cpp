#include "analysis/bifurcation/seeds.hpp"

#include "analysis/cycles/rests.hpp"
#include "analysis/cycles/totals.hpp"
#include "analysis/equilibria/equilibria.hpp"
#include "support/budget.hpp"
#include "symbolic/evaluate.hpp"
#include "symbolic/matrix.hpp"

#include <cmath>

namespace pop::bifurcation {
namespace {

/// Newton's method covers what the solver does not reach in this time.
constexpr double seconds_for_seeds = 3, seconds_for_turning_points = 0.5;
/// The determinant of a larger Jacobian is too long to write out.
constexpr std::size_t most_states_for_turning_points = 4;

/// Short fractions keep exact arithmetic quick.
Expr simple_value(const Span& span, double fraction) {
  const double value = span.from + fraction * span.width();
  return value == 0 ? Expr() : Expr(rational_near(value, std::min(0.1, 2e-4 * span.width() / std::abs(value))));
}

} // namespace

System with_middle_values(System system, const std::vector<Span>& spans) {
  for (const Span& span : spans) system.values[span.parameter] = simple_value(span, 0.5731);
  system.formulas.clear();
  return system;
}

std::optional<System> system_at(const System& system, const std::vector<Span>& spans, const Vector& fractions) {
  System fixed = system;
  fixed.values.clear();
  for (std::size_t i = 0; i < spans.size(); ++i)
    fixed.values[spans[i].parameter] = simple_value(spans[i], fractions[i]);
  for (Expr& rate : fixed.rates) {
    const auto valued = try_substitute(rate, fixed.values);
    if (!valued) return std::nullopt;
    rate = *valued;
  }
  fixed.parameters.clear();
  fixed.assumptions = truth(true);
  return fixed;
}

System with_totals_held(const System& system, std::vector<Phrase>& remarks) {
  cycles::Totals totals = cycles::hold_totals(system);
  if (!totals.equations.empty())
    remarks.push_back(phrase("The equations keep {}, as in the initial state.", series(totals.equations)));
  return std::move(totals.held);
}

Seeds seeds_across(const System& system, const Span& span) {
  Seeds seeds;
  const Budget budget(seconds_for_seeds);
  for (const double fraction : {0.4142, 0.999, 0.001}) {
    const auto fixed = system_at(system, {span}, {fraction});
    if (!fixed || seconds_left() < 0) continue;
    const cycles::Rests rests = cycles::solve_rests(*fixed, seconds_left() / 2);
    for (const Vector& state : rests.points)
      seeds.points.push_back({state, evaluate(fixed->values.at(span.parameter))});
    seeds.has_continuum |= rests.has_continuum;
  }
  return seeds;
}

std::vector<Seed> turning_points(const System& system, const Span& span) {
  if (system.size() > most_states_for_turning_points) return {};
  const auto found = within(seconds_for_turning_points, [&] {
    System free = system;
    free.values.clear();
    free.assumptions = truth(true);
    const Expr singular = equal(determinant(jacobian(changes(system), system.states)), 0);
    const Expr inside =
        greater(span.parameter, simple_value(span, 0.0005)) && less(span.parameter, simple_value(span, 0.9995));
    return equilibria::find_equilibria(free, {singular && inside, {span.parameter}}).isolated;
  });
  std::vector<Seed> seeds;
  for (const equilibria::Equilibrium& point : found.value_or(std::vector<equilibria::Equilibrium>()))
    seeds.push_back({{point.at.begin(), point.at.end() - 1}, point.at.back()});
  return seeds;
}

continuation::Scales scales_for(const System& system, const std::vector<Seed>& seeds, const std::vector<Span>& spans) {
  std::vector<Vector> states;
  for (const Seed& seed : seeds) states.push_back(seed.state);
  continuation::Scales scales{cycles::typical_sizes(system, states)};
  for (const Span& span : spans) scales.parameters.push_back(span.width());
  return scales;
}

} // namespace pop::bifurcation
