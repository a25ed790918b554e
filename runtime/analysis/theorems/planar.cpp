#include "analysis/theorems/planar.hpp"

#include "analysis/invariance/bounded.hpp"
#include "analysis/lyapunov/premises.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"

namespace pop::theorems {
namespace {

using lyapunov::Frame;
using lyapunov::Premises;
using proof::Decision;
using proof::Regularity;

/// The point has `0` for its absent states, and the states themselves for the others.
std::optional<Rest> rests_on(const System& system, const Exprs& point) {
  Exprs facts;
  for (std::size_t i = 0; i < system.size(); ++i) {
    const auto change = try_substitute(changes(system)[i], bindings(system.states, point));
    if (change) facts.push_back(equal(*change, 0));
    if (system.nonnegative[i] && !point[i].is_zero()) facts.push_back(greater(point[i], 0));
  }
  return all_of(facts).is_false() ? std::nullopt : std::optional(Rest{point, all_of(facts)});
}

/// Near the point an absent species grows; or both are absent, each feeds the other, and a weighted total grows.
Decision prove_repels(const Frame& frame, const Exprs& point, const Expr& facts) {
  const Exprs change = changes(frame.system);
  const Bindings there = bindings(frame.states(), point);
  Premises premises;
  Exprs ways;
  ExprMatrix slopes = jacobian(change, frame.states());
  bool defined = true;
  for (Exprs& row : slopes)
    for (Expr& entry : row) {
      const auto value = try_substitute(entry, there);
      defined = defined && value;
      entry = value.value_or(0);
    }
  for (std::size_t i = 0; i < frame.size(); ++i)
    if (frame.system.nonnegative[i] && point[i].is_zero()) ways.push_back(greater(slopes[i][i], 0));
  if (ways.size() == 2)
    ways.push_back(greater(slopes[0][1], 0) && greater(slopes[1][0], 0) && less(determinant(slopes), 0));
  Exprs zeros;
  for (std::size_t i = 0; i < frame.size(); ++i) zeros.push_back(equal(frame.states()[i], point[i]));
  if (defined && premises.take(frame.prove(any_of(ways), facts)) &&
      premises.take(frame.prove_regular(change, Regularity::Smooth, facts && all_of(zeros))))
    return premises.summarise(phrase("an absent species grows near it"));
  for (std::size_t i = 0; i < frame.size(); ++i)
    if (frame.system.nonnegative[i] && point[i].is_zero())
      if (Decision grows = prove_positive_near(frame, change[i], point, facts); grows.is_proved()) return grows;
  return Decision::unknown(phrase("an interior orbit may tend to an equilibrium on the boundary"));
}

} // namespace

Rest rest_at(const System& system, const equilibria::Equilibrium& equilibrium) {
  Bindings plain;
  for (const Expr& state : system.states) plain[equilibrium_symbol(state)] = state;
  return {substitute(equilibrium.exact.coordinates, plain), substitute(equilibrium.exact.facts, plain)};
}

bool is_interior(const System& system, const Exprs& point) {
  for (std::size_t i = 0; i < system.size(); ++i)
    if (system.nonnegative[i] && point[i].is_zero()) return false;
  return true;
}

std::vector<Rest> all_rests(const System& system, const std::optional<equilibria::Equilibria>& listed) {
  std::vector<Rest> rests;
  if (listed && listed->complete && listed->continua.empty()) {
    for (const equilibria::Equilibrium& equilibrium : listed->isolated) rests.push_back(rest_at(system, equilibrium));
    return rests;
  }
  for (const Expr& x : {system.states[0], Expr()})
    for (const Expr& y : {system.states[1], Expr()})
      if ((system.nonnegative[0] || !x.is_zero()) && (system.nonnegative[1] || !y.is_zero()))
        if (const auto rest = rests_on(system, {x, y})) rests.push_back(*rest);
  return rests;
}

Decision prove_well_posed(const Frame& frame, const Expr& closed) {
  Premises premises;
  Decision regular = frame.prove_regular(frame.system.rates, Regularity::Lipschitz, closed);
  if (!premises.take(regular)) return regular;
  for (std::size_t i = 0; i < frame.size(); ++i) {
    if (!frame.system.nonnegative[i]) continue;
    const Decision holds = frame.system.is_map
                               ? frame.prove(greater(frame.system.rates[i], 0), closed && interior(frame.system))
                               : prove_face_holds(frame, i, closed);
    if (!premises.take(holds))
      return Decision::unknown(phrase("orbits may leave the interior through {} = 0", frame.states()[i]));
  }
  return premises.summarise(phrase("the rates are locally Lipschitz up to the boundary, and no orbit crosses it"));
}

Decision prove_boundary_repels(const Frame& frame, const std::vector<Rest>& rests, const Expr& where) {
  Premises premises;
  premises.take(frame.prove(where, where, proof::Effort::Algebra));
  for (const Rest& rest : rests) {
    if (is_interior(frame.system, rest.point)) continue;
    const Expr facts = rest.facts && substitute(where, bindings(frame.states(), rest.point));
    if (facts.is_false() || premises.take(frame.prove(!facts, truth(true), proof::Effort::Algebra))) continue;
    Decision repels = prove_repels(frame, rest.point, facts);
    if (!premises.take(repels) && !premises.take(frame.prove(truth(false), facts))) return repels;
  }
  return premises.summarise(
      phrase("no interior orbit tends to another equilibrium on the boundary: near each, an absent species grows"));
}

Decision prove_monotone(const Frame& frame, const Expr& where) {
  const ExprMatrix slopes = jacobian(frame.system.rates, frame.states());
  bool refuted = true;
  for (const int sign : {-1, 1}) {
    const Decision signs =
        frame.prove(greater_equal(sign * slopes[0][1], 0) && greater_equal(sign * slopes[1][0], 0), where);
    refuted = refuted && signs.is_refuted();
    Premises premises;
    if (premises.take(signs) && premises.take(frame.prove_regular(frame.system.rates, Regularity::Smooth, where)))
      return premises.summarise(sign < 0 ? phrase("the system is competitive: each state lowers the other's rate")
                                         : phrase("the system is cooperative: each state raises the other's rate"));
  }
  const Phrase reason = phrase("the system is not proved to be competitive or cooperative");
  return refuted ? Decision::refuted(reason) : Decision::unknown(reason);
}

Decision prove_interior_equilibrium(const System& system) {
  const Frame frame = lyapunov::plain_frame(system);
  Premises premises;
  if (system.size() == 2 && !system.is_map && premises.take(prove_well_posed(frame, domain(system))) &&
      premises.take(prove_boundary_repels(frame, all_rests(system, std::nullopt), truth(true))) &&
      premises.take(invariance::prove_bounded(system, interior(system)).decision))
    return premises.summarise(
        phrase("an interior equilibrium exists, because orbits are bounded and the boundary repels"));
  return Decision::unknown(phrase("an interior equilibrium is not proved to exist"));
}

} // namespace pop::theorems
