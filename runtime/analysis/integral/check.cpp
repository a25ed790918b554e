#include "analysis/integral/integral.hpp"

#include "analysis/dulac/multipliers.hpp"
#include "proof/cases.hpp"
#include "proof/signs.hpp"
#include "proof/steps.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::integral {
namespace {

using proof::Decision;
using proof::Effort;
using proof::Regularity;
using proof::Steps;

/// Some partial derivative vanishes on no open set, for any values of the parameters.
Decision prove_not_constant(const Expr& function, const Exprs& states, const Expr& given) {
  Exprs moves;
  for (const Expr& x : states) {
    const Expr slope = derivative(function, x);
    moves.push_back(not_equal(slope, 0));
    const bool is_rational = is_rational_in(slope, states);
    const Expr numerator = fraction(slope).numerator;
    Exprs signs_of_life;
    if (is_rational)
      for (const Exprs& row : dulac::coefficient_rows({numerator}, states))
        signs_of_life.push_back(not_equal(row[0], 0));
    else if (!proof::first_switch(slope))
      signs_of_life = {not_equal(derivative(slope, x), 0), not_equal(derivative(numerator, x), 0)};
    for (const Expr& claim : signs_of_life)
      if (Decision decision = proof::prove(claim, given, Effort::Algebra); decision.is_proved()) return decision;
    if (!proof::first_switch(slope)) moves.push_back(not_equal(derivative(slope, x), 0));
  }
  if (Decision decision = proof::prove(any_of(moves), given); decision.is_proved()) return decision;
  return Decision::unknown(
      phrase("{} may be constant on a whole area, or for some values of the parameters", function));
}

} // namespace

Result check(const System& system, const Expr& function, const Expr& region, const Expr& known) {
  return proof::or_out_of_time([&]() -> Result {
    const Expr given = system.assumptions && known && region;
    if (!depends_on(factored(function), system.states))
      return {Decision::refuted(phrase("{} is constant, so it says nothing about the orbits", function)), function,
              Expr(0)};
    const Expr next = system.is_map ? substitute(function, bindings(system.states, system.rates)) : Expr();
    const Expr change = system.is_map ? next - function : derivative_along(function, system.states, system.rates);
    Steps steps;
    const Decision is_still = proof::prove(equal(change, 0), given);
    if (is_still.is_refuted())
      return {Decision::refuted(try_substitute(change, is_still.witness())
                                    ? phrase("{} changes along some orbit", function)
                                    : is_still.reason(),
                                is_still.witness()),
              function, simplify(change)};
    if (!steps.add_quietly(is_still) ||
        !steps.add_quietly(proof::prove_regular({function}, system.states, Regularity::Smooth, given)) ||
        !steps.add_quietly(proof::prove_regular(system.rates, system.states, Regularity::Defined, given)) ||
        !steps.add_quietly(prove_not_constant(function, system.states, given)))
      return {steps.failure(), function, simplify(change)};
    return {steps.conclude(
                region.is_true()
                    ? phrase("this function is constant along every orbit, and is not itself constant")
                    : phrase("this function is constant along every orbit in the region {}, and is not itself constant",
                             region)),
            function, Expr(0)};
  });
}

} // namespace pop::integral
