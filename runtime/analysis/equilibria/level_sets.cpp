// Stability from a function whose level sets surround the point, and centres from symmetry.
#include "analysis/equilibria/limit.hpp"
#include "analysis/equilibria/site.hpp"
#include "analysis/integral/integral.hpp"
#include "proof/prover.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::equilibria {
namespace {

Finding centre(Phrase argument) { return {Stability::Stable, Type::Centre, std::move(argument)}; }

/// A small box around the point, within the domain.
Expr surroundings(const Site& site) {
  Exprs bounds;
  for (std::size_t i = 0; i < site.size(); ++i) {
    const Expr& x = site.system->states[i];
    const double value = site.constants->value(site.point[i]), radius = (value == 0 ? 1 : std::abs(value)) / 1000;
    bounds.push_back(site.is_absent(i) ? less_equal(0, x) : less(rational_near(value - radius, 1e-4), x));
    bounds.push_back(less(x, rational_near(value + radius, 1e-4)));
  }
  return all_of(bounds);
}

/// Whether the prover shows the claim at every nearby point but the equilibrium itself.
bool holds_around(const Site& site, const Expr& claim) {
  Exprs elsewhere;
  for (std::size_t i = 0; i < site.size(); ++i)
    elsewhere.push_back(not_equal(site.system->states[i], site.constants->spelled_out(site.point[i])));
  const Expr plain = site.constants->spelled_out(claim), given = surroundings(site) && any_of(elsewhere);
  return proof::prove(plain, given && site.constants->facts(plain && given)).is_proved();
}

bool has_strict_extremum(const Site& site, const Expr& function) {
  const Exprs& states = site.system->states;
  const Exprs gradient = jacobian({function}, states)[0];
  if (std::ranges::all_of(gradient, [&](const Expr& slope) { return site.constants->is_zero(site.value_of(slope)); })) {
    const ExprMatrix hessian = site.value_of(jacobian(gradient, states));
    const auto [least, most] =
        std::ranges::minmax(roots::spectrum_of(hessian, false, *site.constants).values, {}, &roots::Eigenvalue::growth);
    if (least.growth * most.growth > 0) return true;
  }
  return holds_around(site, greater(function, site.value_of(function))) ||
         holds_around(site, less(function, site.value_of(function)));
}

} // namespace

std::optional<Finding> by_symmetry(const Site& site) {
  const Expr &x = site.system->states[0], &y = site.system->states[1];
  const Expr &f = site.smooth_rates[0], &g = site.smooth_rates[1];
  const auto vanishes = [&](const Expr& e) { return is_identically_zero(site.constants->spelled_out(e)); };
  if (vanishes(derivative(f, x) + derivative(g, y)))
    return centre(phrase("The flow is Hamiltonian, so the nearby orbits are closed."));
  if (std::ranges::all_of(site.smooth_rates, [&](const Expr& rate) {
        return vanishes(rate * derivative(derivative(rate, x), y) - derivative(rate, x) * derivative(rate, y));
      }))
    return centre(phrase("The variables separate, which gives a first integral, so the nearby orbits are closed."));
  const Expr u = x - site.point[0], v = y - site.point[1];
  for (const auto& [a, b] : {std::pair(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
    const Bindings mirror{{x, site.point[0] + a * u + b * v}, {y, site.point[1] + b * u - a * v}};
    if (vanishes(substitute(f, mirror) + a * f + b * g) && vanishes(substitute(g, mirror) + b * f - a * g))
      return centre(phrase("A reflection through it reverses time, so the nearby orbits are closed."));
  }
  return std::nullopt;
}

std::optional<Finding> by_integral(const Site& site, bool rotates) {
  System local = *site.system;
  local.rates = site.smooth_rates;
  const Expr region = surroundings(site);
  const integral::Result found = integral::search(local, region, site.constants->facts(sum(local.rates)));
  if (!found.decision.is_proved() || !found.function) return std::nullopt;
  if (rotates) return centre(phrase("{} is a first integral, so the nearby orbits are closed.", *found.function));
  for (std::size_t i = 0; i < site.size(); ++i)
    if (site.is_absent(i)) return std::nullopt;
  if (!has_strict_extremum(site, *found.function)) return std::nullopt;
  return Finding{Stability::Stable, {}, phrase("The first integral {} has a strict extremum there.", *found.function)};
}

std::optional<Finding> by_distance(const Site& site) {
  const System& system = *site.system;
  Exprs terms;
  for (std::size_t i = 0; i < site.size(); ++i) {
    // An absent species that cannot turn negative measures its own distance.
    const Expr& x = system.states[i];
    if (site.is_absent(i)) {
      const auto inflow = limit_on({{x}, proof::box_of(interior(system))}, system.rates[i]);
      if (!inflow || !proof::enclose(*inflow, proof::box_of(domain(system))).is_nonnegative()) return std::nullopt;
    }
    terms.push_back(site.is_absent(i) ? x : pow(x - site.point[i], 2));
  }
  const Expr distance = sum(terms), shown = site.constants->spelled_out(distance);
  if (!site.constants->facts(shown).is_true()) return std::nullopt;
  const Expr change = system.is_map ? substitute(distance, bindings(system.states, system.rates)) - distance
                                    : derivative_along(distance, system.states, system.rates);
  if (holds_around(site, less(change, 0)))
    return Finding{Stability::AsymptoticallyStable, {}, phrase("{} decreases along every nearby orbit.", shown)};
  if (holds_around(site, greater(change, 0)))
    return Finding{Stability::Unstable, {}, phrase("{} increases along every nearby orbit.", shown)};
  return std::nullopt;
}

} // namespace pop::equilibria
