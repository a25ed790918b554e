// One state. A flow needs only its sign. A continuous map of an interval into itself attracts all of it if it moves
// each point towards the fixed point x*, and F(F(x)) > x whenever x < x* < F(x): the visits below x* then increase to
// it.
#include "analysis/global/arguments.hpp"
#include "analysis/lyapunov/one_variable.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

namespace pop::global {
namespace {

Expr interval_around(const Question& question, const Frame& frame) {
  return interval_of(frame, around_centre(frame) && all_of(restrictions(frame, question.region)), 0);
}

/// Cull's enveloping: below a decreasing involution on the left of x*, and above it on the right.
Decision prove_enveloped(const Frame& frame, const Expr& map, const Expr& interval) {
  const Expr &x = frame.states()[0], &centre = frame.centre[0];
  Exprs bends{0};
  if (frame.system.nonnegative[0]) {
    const Expr slope = derivative(map, x);
    const auto osculating = try_substitute(-centre * derivative(slope, x) / 2, {{x, centre}});
    bends.insert(bends.end(), {1, ratio(1, 2)});
    if (osculating) bends.push_back(factored(-*osculating));
  }
  for (const Expr& bend : bends) {
    const Expr envelope =
        simplify(centre - frame.offset(0) / (bend.is_zero() ? 1 : 1 + bend * frame.offset(0) / centre));
    const Budget budget(0.7);
    Premises premises;
    if ((bend.is_number() ? bend.number() >= 0 && bend.number() <= 1
                          : premises.take(frame.prove(less_equal(0, bend) && less_equal(bend, 1)))) &&
        premises.take(prove_rises_through_zero(frame, map - envelope, 0, interval)))
      return premises.conclude(
          phrase("there is no 2-cycle: the map is below {} on the left of the fixed point and above "
                 "it on the right, and that function is its own inverse (Cull)",
                 envelope));
  }
  return Decision::unknown(phrase("a 2-cycle is not excluded"));
}

Decision prove_no_two_cycle(const Frame& frame, const Expr& map, const Expr& interval) {
  const Expr &x = frame.states()[0], &centre = frame.centre[0];
  const Phrase monotone = phrase("there is no 2-cycle: no point jumps from below the fixed point to above it");
  const Expr left = interval && less(x, centre);
  const Decision increasing = frame.prove(greater_equal(derivative(map, x), 0), left);
  if (increasing.is_proved()) return restated(increasing, monotone);
  if (is_rational_in(map, {x})) {
    const Decision returns = frame.prove(greater(substitute(map, {{x, map}}), x), left && greater(map, centre));
    if (returns.is_proved())
      return restated(returns,
                      phrase("there is no 2-cycle: a point that jumps over the fixed point comes back nearer"));
    if (returns.is_refuted()) return Decision::unknown(phrase("a 2-cycle is not excluded"));
  }
  return prove_enveloped(frame, map, interval);
}

} // namespace

Answer by_scalar_flow(const Question& question, const Frame& frame) {
  const Expr interval = interval_around(question, frame), inside = interval && interior(frame.system);
  const Expr rate = frame.put(frame.system.rates[0]);
  Premises premises;
  if (!premises.take(restated(frame.prove_regular({rate}, Regularity::Lipschitz, inside),
                              phrase("the rate is locally Lipschitz"))))
    return std::nullopt;
  const Decision sign = frame.absent(0) ? frame.prove(less(rate, 0), inside)
                                        : prove_rises_through_zero(frame, -frame.rates[0], 0, interval);
  Premises reasons;
  if (!reasons.take(sign)) return std::nullopt;
  premises.take(reasons.conclude(frame.absent(0)
                                     ? phrase("the rate is negative")
                                     : phrase("the rate is positive below the equilibrium, and negative above it")));
  return Result{premises.conclude(phrase("the equilibrium is globally asymptotically stable, by the sign of the flow")),
                "scalar sign"};
}

Answer by_scalar_map(const Question& question, const Frame& frame) {
  const Expr interval = interval_around(question, frame), map = frame.put(frame.system.rates[0]);
  const Expr& x = frame.states()[0];
  Premises setting, premises;
  if (!setting.take(frame.prove_regular({map}, Regularity::Continuous, interval)) ||
      !setting.take(frame.prove(substitute(interval, {{x, map}}), interval)))
    return std::nullopt;
  premises.take(setting.summarise(phrase("the map is continuous, and sends the interval into itself")));
  if (!premises.take(restated(prove_rises_through_zero(frame, x - map, 0, interval),
                              phrase("it moves each point in the direction of the fixed point"))) ||
      (!frame.absent(0) && !premises.take(prove_no_two_cycle(frame, map, interval))))
    return std::nullopt;
  return Result{premises.conclude(phrase("the fixed point is globally asymptotically stable, by Coppel's theorem")),
                "coppel"};
}

} // namespace pop::global
