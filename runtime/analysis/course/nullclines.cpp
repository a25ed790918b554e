#include "analysis/course/nullclines.hpp"

#include "analysis/conditions/reduce.hpp"
#include "analysis/symbolic_equilibria/pieces.hpp"
#include "proof/prover.hpp"
#include "support/lists.hpp"
#include "symbolic/simplify.hpp"
#include "symbolic/solve.hpp"

namespace pop::course {
namespace {

/// The last state is the vertical axis of a phase portrait, so it is the first choice.
Exprs solved(const Expr& factor, const System& system, const Expr& inside) {
  const auto is_positive = conditions::positive_under(inside);
  for (const bool linear_only : {true, false})
    for (std::size_t i = system.size(); i-- > 0;) {
      const Expr& state = system.states[i];
      const auto line = coefficients(factor, state);
      if (!depends_on(factor, state) || (linear_only && (!line || line->size() != 2))) continue;
      const Roots roots = solve_for(factor, state, is_positive);
      Exprs curves;
      for (const Root& root : roots.found) {
        if (!linear_only && !is_rational_in(root.value, system.states))
          return {conditions::balanced(factor, Relation::Equal)};
        const bool outside = (system.nonnegative[i] && is_positive(-root.value)) ||
                             proof::prove(!root.condition, inside, proof::Effort::Algebra).is_proved();
        if (!outside) curves.push_back(equal(state, root.value));
      }
      if (roots.unsolved.empty()) return curves;
    }
  return {conditions::balanced(factor, Relation::Equal)};
}

Exprs curves_of(const Expr& change, const System& system) {
  const Expr inside = system.assumptions && interior(system);
  const auto [constant, powers] = factorise(change);
  if (constant == 0) return {truth(true)};
  Exprs curves;
  for (const auto& [factor, count] : powers) {
    if (count < 0 || !depends_on(factor, system.states)) continue;
    const Expr base = split_power(factor).first;
    if (contains(system.states, base))
      curves = joined({equal(base, 0)}, curves);
    else if (!conditions::without_known_signs(factor, inside).is_number())
      curves = joined(curves, solved(factor, system, inside));
  }
  return curves;
}

} // namespace

std::vector<Exprs> nullclines(const System& system) {
  std::vector<Exprs> all;
  for (const Expr& change : changes(system)) {
    std::vector<std::pair<Expr, Exprs>> places;
    const auto pieces = symbolic_equilibria::smooth_pieces({change});
    for (const auto& piece : pieces)
      for (const Expr& curve : curves_of(piece.formulas[0], system)) {
        auto place = std::ranges::find(places, curve, &std::pair<Expr, Exprs>::first);
        if (place == places.end()) place = places.insert(place, {curve, {}});
        const Bindings on_curve = curve.is_true() ? Bindings{} : Bindings{{curve.arg(0), curve.arg(1)}};
        const Expr there = try_substitute(piece.condition, on_curve).value_or(piece.condition);
        place->second.push_back(depends_on(there, system.states) ? piece.condition : there);
      }
    Exprs& curves = all.emplace_back();
    for (const auto& [curve, where] : places) {
      const Expr condition = any_of(where);
      const bool everywhere =
          proof::prove(condition, system.assumptions && domain(system), proof::Effort::Algebra).is_proved();
      if (!condition.is_false()) curves.push_back(everywhere ? curve : curve && condition);
    }
  }
  return all;
}

} // namespace pop::course
