#include "analysis/solution/solution.hpp"

#include "analysis/conditions/reduce.hpp"
#include "analysis/solution/methods.hpp"
#include "proof/prover.hpp"
#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/simplify.hpp"

namespace pop::solution {
namespace {

/// Each state in turn, when its rate holds no state that is still unknown but itself.
std::optional<Found> in_cascade(const System& system, const Exprs& start, const Expr& given) {
  Found all{phrase("the equations can be solved one after another"), Exprs(system.size())};
  Bindings known;
  for (std::size_t round = 0; round < system.size(); ++round)
    for (std::size_t i = 0; i < system.size(); ++i) {
      Exprs others = system.states;
      std::erase(others, system.states[i]);
      const auto rate = try_substitute(system.rates[i], known);
      if (known.contains(system.states[i]) || !rate || depends_on(*rate, others)) continue;
      auto found = solve_scalar_flow(system.states[i], *rate, start[i], given);
      if (system.size() == 1) return found;
      if (!found || found->implicit) return std::nullopt;
      all.formulas[i] = known[system.states[i]] = found->formulas[0];
      all.residuals = joined(all.residuals, found->residuals);
    }
  return known.size() == system.size() ? std::optional(all) : std::nullopt;
}

std::optional<Found> at_rest(const System& system, const Exprs& start) {
  Found found{phrase("the orbit starts at an equilibrium"), start};
  for (const Expr& change : changes(system)) {
    const auto value = try_substitute(change, bindings(system.states, start));
    if (!value || !is_identically_zero(*value)) return std::nullopt;
    found.residuals.push_back(*value);
  }
  return found;
}

Exprs unsettled_denominators(const Exprs& formulas, const Expr& given) {
  const auto is_denominator = [](const Expr& part) {
    return part.is(Kind::Power) && part.arg(1).is_integer() && part.arg(1).number() < 0 &&
           !depends_on(part, time_symbol());
  };
  Exprs found;
  for (const Expr& formula : formulas)
    for (const Expr& part : formula.is(Kind::If) ? Exprs{} : find_all(formula, is_denominator))
      if (!conditions::without_known_signs(part.arg(0), given).is_number())
        found = joined(found, {rational_function(part.arg(0)).numerator.primitive().to_expr()});
  return found;
}

Solution attempt(const System& system) {
  Exprs start;
  Expr given = system.assumptions;
  for (std::size_t i = 0; i < system.size(); ++i) {
    start.push_back(system.initial[i].value_or(symbol(system.states[i].name() + "(0)")));
    if (!system.initial[i] && system.nonnegative[i]) given = given && greater(start[i], 0);
  }
  std::optional<Found> found = at_rest(system, start);
  if (!found) found = solve_linear_system(system, start);
  if (!found && !system.is_map) found = in_cascade(system, start, given);
  if (!found && system.is_map && system.size() == 1) found = solve_scalar_map(system, start[0]);
  if (!found)
    return {proof::Decision::unknown(phrase("the equations are not linear, Bernoulli, Gompertz or separable with a "
                                            "known integral; `simulate` gives the orbit"))};

  Exprs identities;
  for (const Expr& residual : found->residuals) identities.push_back(equal(factored(residual), 0));
  const proof::Decision check = proof::prove(all_of(identities), given, proof::Effort::Algebra);
  if (!check.is_proved()) return {proof::Decision::unknown(phrase("a formula was found, but could not be verified"))};
  if (found->implicit)
    return {proof::Decision::unknown(phrase("the variables separate, but the result cannot be solved for the state")),
            {},
            found->implicit};
  for (Expr& formula : found->formulas) formula = simplify(formula);
  return {proof::Proof::by_theorem(found->method, {check.proof()}), found->formulas, std::nullopt, found->jordan_form,
          unsettled_denominators(found->formulas, given)};
}

} // namespace

Solution solve(const System& system) {
  return within(seconds_left(), [&] { return attempt(system); })
      .value_or(Solution{proof::Decision::unknown(phrase("the formulas grew too large"))});
}

} // namespace pop::solution
