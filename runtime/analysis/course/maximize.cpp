#include "analysis/course/maximize.hpp"

#include "analysis/course/yield_scan.hpp"
#include "analysis/symbolic_equilibria/symbolic_equilibria.hpp"
#include "proof/prover.hpp"
#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/conditions.hpp"
#include "symbolic/evaluate.hpp"
#include "symbolic/matrix.hpp"
#include "symbolic/simplify.hpp"

#include <cmath>

namespace pop::course {
namespace {

using equilibria::Search;
using Reach = Optimum::Kind;

/// The scan places an edge to about 1e-12, and a square-root fold turns that into 1e-6 in the value.
constexpr double scan_accuracy = 1e-5;

bool is_close(double a, double b) { return std::abs(a - b) <= scan_accuracy * std::max(std::abs(a), std::abs(b)); }

/// The equations that single out a possible maximum: Lagrange's, or an edge of the region.
Exprs stationary_conditions(const System& system, const Expr& objective, const Search& search) {
  Exprs lagrange;
  for (const Expr& varied : search.over) {
    Exprs functions = changes(system);
    functions.push_back(objective);
    Exprs moving;
    for (const auto& [factor, count] :
         factorise(determinant(jacobian(functions, joined(system.states, {varied})))).powers)
      if (count > 0 &&
          !proof::prove(not_equal(factor, 0), system.assumptions && interior(system), proof::Effort::Algebra)
               .is_proved())
        moving.push_back(factor);
    lagrange.push_back(equal(product(moving), 0));
  }
  Exprs all{all_of(lagrange)};
  for (const Expr& bound : conjuncts_of(search.region))
    if (bound.is(Kind::Compare) && !is_equality(bound) && search.over.size() == 1)
      all.push_back(equal(bound.arg(0), bound.arg(1)));
  std::erase(all, truth(false));
  return all;
}

bool is_best_of_all(const System& system, const Expr& objective, const Search& search, const Expr& best,
                    const Expr& known) {
  Exprs facts{system.assumptions, domain(system), search.region, known};
  for (const Expr& change : changes(system)) facts.push_back(equal(change, 0));
  return within(0.5, [&] { return proof::prove(less_equal(objective, best), all_of(facts)).is_proved(); })
      .value_or(false);
}

std::optional<Expr> closed_value(const Expr& objective, const Exprs& unknowns, const Exprs& coordinates) {
  const auto value = try_substitute(objective, bindings(unknowns, coordinates));
  return value ? std::optional(simplify(*value)) : std::nullopt;
}

Optimum with_numbers(const System& system, const Expr& objective, const Search& search, const Bindings& sample) {
  using equilibria::Stability;
  const Exprs unknowns = joined(system.states, search.over);
  std::vector<Optimum> candidates;
  for (const Expr& condition : stationary_conditions(system, objective, search)) {
    const auto found = within(seconds_left() / 4, [&] {
      return equilibria::find_equilibria(system, {search.region && condition, search.over});
    });
    for (const auto& point : found ? found->isolated : std::vector<equilibria::Equilibrium>{}) {
      const bool stable = point.stability == Stability::AsymptoticallyStable || point.stability == Stability::Stable;
      if (!stable && point.hyperbolic) continue;
      Optimum candidate{stable ? Reach::Attained : Reach::Approached, unknowns, point.at,
                        value_at(objective, unknowns, point.at), point.exact.coordinates};
      candidate.formula = closed_value(objective, unknowns, candidate.exact);
      if (candidate.formula && !candidate.formula->is_constant()) candidate.formula.reset();
      if (std::isfinite(*candidate.value)) candidates.push_back(candidate);
    }
  }
  std::ranges::stable_sort(candidates, std::greater(), &Optimum::value);
  for (Optimum& candidate : candidates) {
    if (candidate.kind != Reach::Attained) continue;
    candidate.proved = candidate.formula && is_best_of_all(system, objective, search, *candidate.formula, truth(true));
    if (candidate.proved) return candidate;
    break;
  }
  std::vector<std::vector<double>> hints;
  for (const Optimum& candidate : candidates)
    hints.emplace_back(candidate.at.begin() + std::ssize(system.states), candidate.at.end());
  Optimum scanned = scan_yield(system, objective, search, sample, hints);
  for (const Optimum& candidate : candidates) {
    const bool reached =
        scanned.value && is_close(*candidate.value, *scanned.value) && scanned.kind != Reach::Unbounded;
    if (reached || (candidate.kind == Reach::Attained && candidate.value > scanned.value)) return candidate;
  }
  return scanned;
}

/// The same question at the declared values of the free parameters, or at some that meet the assumptions.
std::pair<Optimum, Values> at_sample(System system, const Expr& objective, Search search, const Bindings& sample,
                                     const Expr& wanted) {
  Bindings values = sample;
  Exprs free = joined(search.over, symbols_in(joined(system.rates, {objective, search.region})));
  std::erase_if(free, [&](const Expr& name) { return contains(system.states, name) || contains(search.over, name); });
  if (!std::ranges::all_of(free, [&](const Expr& name) { return values.contains(name); }))
    values = proof::find_point(system.assumptions && wanted).value_or(Bindings{});
  Values numbers;
  system.values.clear();
  for (const Expr& name : free) {
    system.values[name] = values.contains(name) ? values.at(name) : Expr(1);
    numbers[name] = evaluate(system.values[name]);
  }
  search.region = substitute(search.region, system.values);
  return {with_numbers(with_values(system, search.over), substitute(objective, system.values), search, sample),
          numbers};
}

Optimum with_formulas(const System& system, const Expr& objective, const Search& search, const Bindings& sample) {
  const Exprs unknowns = joined(system.states, search.over);
  std::vector<Optimum> candidates;
  for (const Expr& condition : stationary_conditions(system, objective, search)) {
    const auto found = within(seconds_left() / 3, [&] {
      return symbolic_equilibria::find(system, {search.region && condition, search.over});
    });
    for (const auto& point : found ? found->points : std::vector<symbolic_equilibria::Point>{}) {
      const bool marginal = point.stable && point.stable->is_false();
      if (marginal && point.remark.empty()) continue;
      Optimum candidate{marginal ? Reach::Approached : Reach::Attained,
                        unknowns,
                        {},
                        std::nullopt,
                        point.coordinates,
                        point.equations};
      candidate.formula = closed_value(objective, unknowns, point.coordinates);
      candidate.valid = point.exists && (marginal ? truth(true) : point.stable.value_or(truth(true)));
      if (candidate.formula) candidates.push_back(candidate);
    }
  }
  for (Optimum& candidate : candidates) {
    candidate.proved =
        candidate.equations.empty() && is_best_of_all(system, objective, search, *candidate.formula, candidate.valid);
    if (candidate.proved) return candidate;
  }
  // No proof singles one out, so take the one that is best in a numerical instance.
  for (const Optimum& candidate : candidates) {
    auto [instance, values] =
        at_sample(system, objective, search, sample, candidate.equations.empty() ? candidate.valid : truth(true));
    if (instance.kind == Reach::Unbounded) return {Reach::Unbounded, unknowns};
    for (std::size_t i = 0; i < instance.at.size(); ++i) values[equilibrium_symbol(unknowns[i])] = instance.at[i];
    if (instance.value && evaluate(candidate.valid, values) != 0 &&
        is_close(evaluate(*candidate.formula, values), *instance.value))
      return candidate;
  }
  return {Reach::None, unknowns};
}

} // namespace

Optimum maximize(const System& system, const Expr& objective, const Search& search, const Bindings& sample) {
  const bool free =
      symbolic_equilibria::has_free_parameters(system, {search.region && equal(objective, 0), search.over});
  return (free ? with_formulas : with_numbers)(system, objective, search, sample);
}

} // namespace pop::course
