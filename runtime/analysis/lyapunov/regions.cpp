#include "analysis/lyapunov/regions.hpp"

#include "analysis/invariance/invariant.hpp"
#include "analysis/lyapunov/premises.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

#include <algorithm>

namespace pop::lyapunov {
namespace {

using proof::Decision;
using proof::Effort;
using proof::Regularity;

bool is_inequality(const Expr& e) {
  return e.is(Kind::Compare) && (e.relation() == Relation::Less || e.relation() == Relation::LessEqual);
}

/// Built from sums, products, powers and smooth functions, so continuous on its domain of definition.
bool has_no_switch(const Expr& e) {
  return find_all(e,
                  [](const Expr& part) {
                    return part.is(Kind::If) || part.is(Function::Sign) || part.is(Function::Floor) ||
                           part.is(Function::Mod);
                  })
      .empty();
}

} // namespace

Exprs restrictions(const Frame& frame, const Expr& region) {
  const Expr inside = interior(frame.system);
  const Exprs signs = conjuncts_of(inside);
  Exprs result;
  for (const Expr& condition : conjuncts_of(frame.put(region)))
    if (std::ranges::find(signs, condition) == signs.end() &&
        !frame.prove(condition, inside, Effort::Algebra).is_proved())
      result.push_back(condition);
  return result;
}

Expr around_centre(const Frame& frame) {
  Exprs signs;
  for (std::size_t i = 0; i < frame.size(); ++i)
    if (frame.system.nonnegative[i])
      signs.push_back(frame.absent(i) ? greater_equal(frame.states()[i], 0) : greater(frame.states()[i], 0));
  return all_of(signs);
}

Decision prove_near_centre(const Frame& frame, const Expr& condition) {
  Decision failure = Decision::unknown(
      phrase("the region must hold every interior point near the equilibrium, and {} is not proved to", condition));
  const Expr strict = rewrite(condition, [](const Expr& part) {
    if (!part.is(Kind::Compare) || part.relation() == Relation::NotEqual) return part;
    return part.relation() == Relation::Equal ? truth(false) : less(part.arg(0), part.arg(1));
  });
  const Exprs sides = sides_of(condition);
  const auto there = try_substitute(strict, bindings(frame.states(), frame.centre));
  Premises premises;
  if (!there || !std::ranges::all_of(sides, has_no_switch) || !premises.take(frame.prove(*there))) return failure;
  // Smooth, because a root is continuous at the end of its domain without being defined all around it.
  if (!premises.take(frame.prove_regular(sides, Regularity::Continuous, around_centre(frame))) &&
      !premises.take(frame.prove_regular(sides, Regularity::Smooth, only_at(frame.states(), frame.centre))))
    return failure;
  return premises.summarise(phrase("{} near the equilibrium", condition));
}

bool mentions(const Exprs& formulas, const Exprs& symbols) {
  return std::ranges::any_of(formulas, [&](const Expr& formula) { return depends_on(formula, symbols); });
}

Expr only_at(const Exprs& states, const Exprs& point) {
  Exprs equations;
  for (std::size_t i = 0; i < states.size(); ++i) equations.push_back(equal(states[i], point[i]));
  return all_of(equations);
}

bool is_linear_inequality(const Expr& condition, const Exprs& states) {
  if (!is_inequality(condition) || !is_rational_in(condition.arg(0) - condition.arg(1), states)) return false;
  return std::ranges::none_of(states, [&](const Expr& state) {
    return depends_on(derivative(condition.arg(0) - condition.arg(1), state), states);
  });
}

Expr convex_part(const Expr& region, const Exprs& states) {
  Exprs linear = conjuncts_of(region);
  std::erase_if(linear, [&](const Expr& condition) { return !is_linear_inequality(condition, states); });
  return all_of(linear);
}

Expr interval_of(const Frame& frame, const Expr& region, std::size_t state) {
  Exprs bounds = conjuncts_of(region);
  std::erase_if(bounds, [&](const Expr& condition) { return frame.states_in(condition) != std::vector{state}; });
  return convex_part(all_of(bounds), {frame.states()[state]});
}

Expr relaxed(const Expr& condition) {
  return rewrite(condition, [](const Expr& part) {
    if (!part.is(Kind::Compare) || part.relation() == Relation::Equal) return part;
    return part.relation() == Relation::NotEqual ? truth(true) : less_equal(part.arg(0), part.arg(1));
  });
}

Exprs sides_of(const Expr& condition) {
  Exprs sides;
  for (const Expr& comparison : find_all(condition, [](const Expr& part) { return part.is(Kind::Compare); }))
    sides.push_back(comparison.arg(0) - comparison.arg(1));
  return sides;
}

Decision prove_face_holds(const Frame& frame, std::size_t state, const Expr& where) {
  const Expr rate = frame.put(frame.system.rates[state]);
  if (frame.system.is_map) return frame.prove(greater_equal(rate, 0), where);
  const Bindings face{{frame.states()[state], 0}};
  const auto inflow = try_substitute(rate, face), edge = try_substitute(where, face);
  if (!inflow || !edge) return Decision::unknown(phrase("a rate is not defined where {} is 0", frame.states()[state]));
  return frame.prove(greater_equal(*inflow, 0), *edge);
}

Decision prove_region_invariant(const Frame& frame, const Expr& region) {
  const Budget budget(3);
  return restated(invariance::prove_invariant(frame.system, frame.in_closed_form(region), frame.exact_given),
                  phrase("orbits stay in the region"));
}

Decision prove_positive_near(const Frame& frame, const Expr& e, const Exprs& point, const Expr& facts) {
  Decision failure = Decision::unknown(phrase("the sign of {} near the point is not known", e));
  if (!has_no_switch(e)) return failure;
  const Factors factors = factorise(e);
  Exprs others{factors.constant};
  for (const auto& [factor, exponent] : factors.powers) {
    const std::size_t state = std::ranges::find(frame.states(), factor) - frame.states().begin();
    if (state == frame.size() || !frame.system.nonnegative[state]) others.push_back(pow(factor, exponent));
  }
  const auto there = try_substitute(product(others), bindings(frame.states(), point));
  return there ? frame.prove(greater(*there, 0), facts) : failure;
}

} // namespace pop::lyapunov
