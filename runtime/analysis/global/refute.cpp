#include "analysis/global/arguments.hpp"
#include "analysis/integral/integral.hpp"
#include "analysis/invariance/bounded.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "analysis/lyapunov/samples.hpp"
#include "analysis/theorems/planar.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

#include <cmath>

namespace pop::global {
namespace {

using equilibria::Equilibrium;
using equilibria::Stability;

Bindings place_of(const System& system, const Equilibrium& point) {
  Bindings place;
  for (std::size_t i = 0; i < system.size(); ++i) {
    const Expr& exact = point.exact.coordinates[i];
    place[system.states[i]] = exact.is_constant() ? exact : Expr(rational_near(point.at[i]));
  }
  return place;
}

Result refuted(const char* method, Phrase reason, Bindings witness = {}) {
  return {Decision::refuted(std::move(reason), std::move(witness)), method};
}

/// The user's conditions, made strict so that they hold around a point where they hold; false unless they are linear.
Expr open_restrictions(const Question& question, const Frame& frame) {
  Exprs strict;
  for (const Expr& condition : restrictions(frame, question.region))
    strict.push_back(lyapunov::is_linear_inequality(condition, frame.states())
                         ? less(condition.arg(0), condition.arg(1))
                         : truth(false));
  return all_of(strict);
}

/// That the face where this state is 0 is invariant, and attracts.
Expr declines(const System& system, std::size_t state) {
  const Expr& x = system.states[state];
  const auto inflow = try_substitute(system.rates[state], {{x, 0}});
  if (!system.nonnegative[state] || !inflow || !is_identically_zero(*inflow)) return truth(false);
  const Expr growth = derivative(system.rates[state], x);
  return system.is_map ? less(0, growth) && less(growth, 1) : less(growth, 0);
}

/// If every absent species declines there, the stable manifold has a branch in the interior.
bool draws_interior_orbits(const Frame& frame, const theorems::Rest& rest) {
  Exprs conditions;
  for (std::size_t i = 0; i < frame.size(); ++i)
    if (frame.system.nonnegative[i] && rest.point[i].is_zero()) conditions.push_back(declines(frame.system, i));
  const auto there = try_substitute(all_of(conditions), bindings(frame.states(), rest.point));
  const Expr place = rest.facts && lyapunov::only_at(frame.states(), rest.point);
  return there && !there->is_false() && frame.prove(*there, rest.facts).is_proved() &&
         frame.prove_regular(frame.system.rates, Regularity::Smooth, place).is_proved();
}

Answer by_rival(const Question& question, const Frame& frame, const Equilibrium& rival) {
  const theorems::Rest rest = theorems::rest_at(frame.system, rival);
  const auto holds_there = [&](const Expr& condition) {
    const auto there = try_substitute(condition, bindings(frame.states(), rest.point));
    return there && !there->is_false() && frame.prove(*there, rest.facts).is_proved();
  };
  const Bindings place = place_of(frame.system, rival);
  const bool attracts = rival.stability == Stability::AsymptoticallyStable;
  if (theorems::is_interior(frame.system, rest.point)) {
    if (!holds_there(frame.put(question.region))) return std::nullopt;
    return attracts ? refuted("another attractor", phrase("another equilibrium attracts the orbits near it"), place)
                    : refuted("another equilibrium", phrase("the region holds another equilibrium"), place);
  }
  if (!holds_there(open_restrictions(question, frame))) return std::nullopt;
  if (attracts) return refuted("another attractor", phrase("another equilibrium attracts the orbits near it"), place);
  if (!draws_interior_orbits(frame, rest)) return std::nullopt;
  return refuted("another equilibrium", phrase("some interior orbits tend to an equilibrium on the boundary"), place);
}

/// A point that is proved to satisfy the condition, for admitted values of the parameters.
std::optional<Bindings> point_where(const Frame& frame, const Expr& condition) {
  const Budget budget(1);
  const Decision never = frame.prove(truth(false), condition);
  return never.is_refuted() ? std::optional(never.witness()) : std::nullopt;
}

Answer by_continuum(const Question& question, const Frame& frame) {
  Exprs equations{frame.off_centre()};
  for (const Expr& change : changes(frame.system)) equations.push_back(equal(change, 0));
  if (const auto point = point_where(frame, all_of(equations) && frame.put(question.region)))
    return refuted("another equilibrium", phrase("the region holds another equilibrium"), *point);
  if (!frame.prove_regular(frame.system.rates, Regularity::Smooth, domain(frame.system)).is_proved())
    return std::nullopt;
  for (std::size_t i = 0; i < frame.size(); ++i) {
    const Expr& x = frame.states()[i];
    const Expr face = equal(x, 0) && substitute(interior(frame.system), {{x, 1}}) && open_restrictions(question, frame);
    if (const auto point = point_where(frame, all_of(equations) && face && declines(frame.system, i)))
      return refuted("another equilibrium", phrase("some interior orbits tend to an equilibrium on the boundary"),
                     *point);
  }
  return std::nullopt;
}

Answer by_leaving(const Question& question, const Frame& frame) {
  const System& system = frame.system;
  if (!system.is_map && !frame.prove_regular(system.rates, Regularity::Continuous, domain(system)).is_proved())
    return std::nullopt;
  for (std::size_t i = 0; i < frame.size(); ++i) {
    if (!system.nonnegative[i]) continue;
    const Expr& x = frame.states()[i];
    const Expr start =
        system.is_map ? frame.put(question.region)
                      : equal(x, 0) && substitute(interior(system), {{x, 1}}) && open_restrictions(question, frame);
    if (const auto point = point_where(frame, start && less(system.rates[i], 0)))
      return refuted("leaves the domain", phrase("some orbits leave the domain, through {} = 0", x), *point);
  }
  return std::nullopt;
}

Answer by_scalar_orbit(const Question& question, const Frame& frame) {
  const Expr &x = frame.states()[0], &rate = frame.system.rates[0];
  const Expr elsewhere = frame.put(question.region) && frame.off_centre();
  if (!frame.system.is_map) {
    const auto point = point_where(frame, elsewhere && greater_equal(frame.offset(0) * rate, 0));
    if (point && frame.prove_regular({rate}, Regularity::Lipschitz, interior(frame.system)).is_proved())
      return refuted("scalar sign", phrase("at some point the flow does not lead towards the equilibrium"), *point);
    return std::nullopt;
  }
  if (const auto point = point_where(frame, elsewhere && equal(substitute(rate, {{x, rate}}), x)))
    return refuted("cycle", phrase("another point of the region returns to itself in two steps"), *point);
  // Between such a point and the centre, either the second iterate has a fixed point, or it repels from the centre.
  const Expr twice = substitute(rate, {{x, rate}}), region = frame.put(question.region);
  if (lyapunov::convex_part(region, {x}) == region &&
      prove_near_centre(frame, all_of(restrictions(frame, region))).is_proved() &&
      frame.prove_regular({twice}, Regularity::Continuous, region).is_proved())
    if (const auto point = point_where(frame, region && greater(frame.offset(0) * (twice - x), 0)))
      return refuted("cycle",
                     phrase("two steps take a point further from the fixed point, on the same side, which rules out "
                            "global stability (Coppel)"),
                     *point);
  if (try_substitute(rate, {{x, 0}}) == Expr())
    if (const auto point = point_where(frame, elsewhere && equal(rate, 0) && not_equal(frame.centre[0], 0)))
      return refuted("another equilibrium", phrase("an orbit lands on the fixed point 0"), *point);
  return std::nullopt;
}

Answer by_escape(const Question& question, const Frame& frame) {
  const Budget budget(1.5);
  const Expr region = frame.in_closed_form(frame.put(question.region));
  const Decision bounded = invariance::prove_bounded(frame.system, region, frame.exact_given).decision;
  return bounded.is_refuted() ? Answer(refuted("unbounded orbit", bounded.reason(), bounded.witness())) : std::nullopt;
}

/// An integral takes on each orbit the value at its limit, and it is constant on no open set.
Answer by_integral(const Question& question, const Frame& frame) {
  const Budget budget(1.5);
  const Expr inside = interior(frame.system);
  if (!restrictions(frame, question.region).empty()) return std::nullopt;
  const integral::Result found = integral::search(frame.system, inside, question.equilibrium.exists);
  if (!found.decision.is_proved() ||
      !frame.prove_regular({*found.function}, Regularity::Continuous, around_centre(frame)).is_proved() ||
      !theorems::prove_well_posed(frame, domain(frame.system)).is_proved())
    return std::nullopt;
  return refuted("first integral",
                 phrase("{} is constant along orbits, so those on its other levels do not tend to the equilibrium",
                        *found.function));
}

} // namespace

std::optional<std::size_t> position_in(const equilibria::Equilibria& all, const Question& question) {
  const auto is_close = [](double a, double b) { return std::abs(a - b) <= 1e-11 * std::abs(a); };
  std::vector<std::size_t> matches;
  for (std::size_t k = 0; question.equilibrium.numeric && k < all.isolated.size(); ++k)
    if (std::ranges::equal(all.isolated[k].at, question.equilibrium.numeric->at, is_close)) matches.push_back(k);
  return matches.size() == 1 ? std::optional(matches[0]) : std::nullopt;
}

Answer refute_by_equilibria(const Question& question, const Listed& listed) {
  const Equilibrium& centre = *question.equilibrium.numeric;
  if (centre.stability == Stability::Unstable)
    return refuted("instability", phrase("the equilibrium is unstable"), place_of(question.system, centre));
  const Frame frame = lyapunov::frames_of(question)[0];
  if (centre.type == equilibria::Type::Centre &&
      prove_near_centre(frame, all_of(restrictions(frame, question.region))).is_proved())
    return refuted("first integral", phrase("the equilibrium is a centre: the orbits around it are closed"));
  if (!listed) return std::nullopt;
  const auto is_apart = [](double a, double b) { return std::abs(a - b) > 1e-9 * std::abs(a); };
  Answer found;
  for (const Equilibrium& rival : listed->isolated) {
    if (std::ranges::equal(rival.at, centre.at, std::not_fn(is_apart))) continue;
    if (found && rival.stability != Stability::AsymptoticallyStable) continue;
    if (auto answer = by_rival(question, frame, rival)) found = answer;
    if (found && found->method == "another attractor") break;
  }
  return found || listed->continua.empty() ? found : by_continuum(question, frame);
}

Answer refute_for_some_values(const Question& question, std::size_t tries) {
  const equilibria::Choice& choice = question.equilibrium;
  std::vector<Bindings> candidates;
  if (choice.stable && !choice.stable->is_true())
    candidates = lyapunov::admitted_values(question.system, choice.exists && !*choice.stable, 1);
  for (const Bindings& values : lyapunov::admitted_values(question.system, choice.exists, tries))
    candidates.push_back(values);
  for (const Bindings& values : candidates) {
    const lyapunov::Instance instance = lyapunov::instance_of(question, values);
    const Answer answer =
        instance.question ? refute_by_equilibria(*instance.question, instance.equilibria) : std::nullopt;
    if (!answer) continue;
    Bindings witness = answer->decision.witness();
    witness.insert(values.begin(), values.end());
    return Result{
        Decision::refuted(phrase("for some values of the parameters, {}", answer->decision.reason()), witness),
        answer->method};
  }
  return std::nullopt;
}

Answer refute_by_orbit(const Question& question, const Frame& frame) {
  if (Answer answer = by_leaving(question, frame)) return answer;
  if (frame.size() == 1)
    if (Answer answer = by_scalar_orbit(question, frame)) return answer;
  if (Answer answer = by_integral(question, frame)) return answer;
  return by_escape(question, frame);
}

} // namespace pop::global
