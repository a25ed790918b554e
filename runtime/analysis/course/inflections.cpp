#include "analysis/course/inflections.hpp"

#include "analysis/symbolic_equilibria/pieces.hpp"
#include "analysis/symbolic_equilibria/symbolic_equilibria.hpp"
#include "proof/prover.hpp"
#include "symbolic/algebra.hpp"

namespace pop::course {
namespace {

/// A root of even multiplicity is no change of sign.
bool changes_sign(Expr slope, const Expr& x, const std::function<bool(const Expr&)>& vanishes) {
  constexpr int max_multiplicity = 8;
  int multiplicity = 1;
  for (slope = derivative(slope, x); multiplicity < max_multiplicity && vanishes(slope); ++multiplicity)
    slope = derivative(slope, x);
  return multiplicity % 2 == 1;
}

Inflections as_formulas(const System& slope, const Expr& rate, const Expr& region) {
  const Expr& x = slope.states[0];
  const auto all = symbolic_equilibria::find(slope, {region}, false);
  Inflections found{{}, all.complete, all.reason};
  for (const auto& point : all.points) {
    const auto vanishes = [&](const Expr& e) {
      return is_identically_zero(at_point(substitute(e, {{x, equilibrium_symbol(x)}}), all, point));
    };
    if (vanishes(rate) || !changes_sign(slope.rates[0], x, vanishes)) continue;
    found.points.push_back({std::nullopt, point.coordinates[0], point.equations, point.exists});
  }
  return found;
}

Inflections as_numbers(const System& slope, const Expr& rate, const Expr& region) {
  const Expr& x = slope.states[0];
  const auto all = equilibria::find_equilibria(slope, {region});
  Inflections found{{}, all.complete, all.reason};
  for (const auto& point : all.isolated) {
    const Expr& level = point.exact.coordinates[0];
    const auto value = try_substitute(rate, {{x, level}});
    if (point.type == equilibria::Type::Semistable || !value ||
        proof::prove(equal(*value, 0), point.exact.facts).is_proved())
      continue;
    found.points.push_back({point.at[0], level.is_constant() ? std::optional(level) : std::nullopt});
  }
  return found;
}

} // namespace

Inflections inflections(const System& system, const Expr& region) {
  System slope = system;
  slope.rates = {derivative(system.rates[0], system.states[0])};
  const Expr inside = region && interior(system);
  const bool free = symbolic_equilibria::has_free_parameters(system, {region});
  Inflections found = (free ? as_formulas : as_numbers)(slope, system.rates[0], inside);
  if (found.complete && symbolic_equilibria::smooth_pieces(system.rates).size() > 1) {
    found.complete = false;
    found.reason = phrase("the curvature may also change at a switch of the rate");
  }
  return found;
}

} // namespace pop::course
