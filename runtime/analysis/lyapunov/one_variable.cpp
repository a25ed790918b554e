#include "analysis/lyapunov/one_variable.hpp"

#include "analysis/lyapunov/premises.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

namespace pop::lyapunov {
namespace {

using proof::Decision;
using proof::Effort;
using proof::Regularity;

Decision undecided(const Expr& e) { return Decision::unknown(phrase("the sign of {} is not known", e)); }

Expr off_centre_in(const Frame& frame, std::size_t state, const Expr& interval) {
  return interval && not_equal(frame.states()[state], frame.centre[state]);
}

Decision by_sign(const Frame& frame, const Expr& e, std::size_t state, const Expr& interval, Effort effort) {
  return frame.prove(greater(frame.offset(state) * e, 0), off_centre_in(frame, state, interval), effort);
}

/// Continuous on the interval and increasing inside it.
Decision by_slope(const Frame& frame, const Expr& e, std::size_t state, const Expr& interval, Effort effort) {
  const Expr& x = frame.states()[state];
  const Expr slope = factored(derivative(e, x));
  Premises premises;
  if (premises.take(frame.prove(greater(slope, 0), off_centre_in(frame, state, interval), effort)) &&
      premises.take(frame.prove_regular({e}, Regularity::Continuous, interval)))
    return premises.summarise(phrase("{} increases, since its derivative is {}", e, slope));
  return undecided(e);
}

/// For e = P (T - B), where T is an exponential or a power and P keeps its sign, compares ln T with ln B: the slope of
/// their difference is rational. The difference is +∞ where B vanishes, so, being monotone, it has one branch only.
Decision by_logarithms(const Frame& frame, const Expr& e, std::size_t state, const Expr& interval) {
  const Expr& x = frame.states()[state];
  Exprs plain, others;
  for (const Expr& term : terms_of(expand(e))) (is_rational_in(term, {x}) ? plain : others).push_back(term);
  if (plain.empty() || others.empty()) return undecided(e);
  for (const int sign : {1, -1}) {
    const Expr power = factored(sign * sum(others)), bound = factored(-sign * sum(plain));
    const Expr slope = factored(sign * (derivative(power, x) / power - derivative(bound, x) / bound));
    Premises premises;
    if (is_rational_in(slope, {x}) && premises.take(frame.prove(greater(power, 0), interval, Effort::Algebra)) &&
        premises.take(frame.prove_regular({power, bound}, Regularity::Smooth, interval)) &&
        premises.take(frame.prove(greater(sign * frame.offset(state), 0), interval && less_equal(bound, 0))) &&
        premises.take(frame.prove(greater(slope, 0), off_centre_in(frame, state, interval) && greater(bound, 0))))
      return premises.summarise(
          phrase("{} increases, since its derivative is {}", sign * (ln(power) - ln(bound)), slope));
  }
  return undecided(e);
}

/// Where `e` has two factors that vanish at the centre, one rises through zero and the other falls.
Decision by_factors(const Frame& frame, const Expr& e, std::size_t state, const Expr& interval) {
  Exprs vanishing;
  for (const auto& [factor, exponent] : factorise(e).powers)
    if (exponent == 1 && !frame.is_constant(factor) && frame.vanishes(frame.at_centre(factor)))
      vanishing.push_back(factor);
  if (vanishing.size() != 2) return undecided(e);
  Premises premises;
  Expr rest = factored(e / product(vanishing));
  for (const Expr& factor : vanishing) {
    const Expr slope = frame.at_centre(derivative(factor, frame.states()[state]));
    const bool falls = frame.prove(less(slope, 0)).is_proved();
    const bool rises = !falls && premises.take(prove_rises_through_zero(frame, factor, state, interval));
    if (!rises && !premises.take(prove_rises_through_zero(frame, -factor, state, interval))) return undecided(e);
    if (!rises) rest = -rest;
  }
  if (!premises.take(frame.prove(less(rest, 0), off_centre_in(frame, state, interval)))) return undecided(e);
  return premises.conclude(phrase("{} and {} change sign at the equilibrium only", vanishing[0], vanishing[1]));
}

} // namespace

Decision prove_rises_through_zero(const Frame& frame, const Expr& e, std::size_t state, const Expr& interval) {
  const Expr& x = frame.states()[state];
  const bool is_rational = is_rational_in(e, {x}), is_zero = frame.vanishes(frame.at_centre(e));
  if (is_zero && !is_rational)
    if (Decision logarithms = by_logarithms(frame, e, state, interval); logarithms.is_proved()) return logarithms;
  if (Decision plain = by_sign(frame, e, state, interval, Effort::Algebra); plain.is_proved()) return plain;
  if (is_zero) {
    const bool gains = !is_rational && is_rational_in(derivative(e, x), {x});
    if (Decision slope = by_slope(frame, e, state, interval, gains ? Effort::Full : Effort::Algebra); slope.is_proved())
      return slope;
  }
  const Decision full = by_sign(frame, e, state, interval, Effort::Full);
  return full.is_proved() ? full : undecided(e);
}

Decision prove_peaks_at_zero(const Frame& frame, const Expr& e, std::size_t state, const Expr& interval) {
  const Expr& x = frame.states()[state];
  const Expr elsewhere = off_centre_in(frame, state, interval);
  if (Decision plain = frame.prove(less(e, 0), elsewhere, Effort::Algebra); plain.is_proved()) return plain;
  if (!is_rational_in(e, {x})) {
    if (Decision factors = by_factors(frame, e, state, interval); factors.is_proved()) return factors;
    Premises premises;
    const Expr slope = factored(derivative(e, x));
    if (frame.vanishes(frame.at_centre(e)) && premises.take(frame.prove_regular({e}, Regularity::Smooth, interval)) &&
        premises.take(prove_rises_through_zero(frame, -slope, state, interval)))
      return premises.summarise(phrase("{} is greatest at the equilibrium, since its derivative is {}", e, slope));
  }
  const Decision full = frame.prove(less(e, 0), elsewhere);
  return full.is_proved() ? full : undecided(e);
}

Decision prove_integral_diverges(const Expr& e, const Expr& x, const Expr& given) {
  const auto [numerator, denominator] = fraction(e);
  const auto above = coefficients(numerator, x), below = coefficients(denominator, x);
  if (above && below) {
    if (above->empty() || above->size() + 1 < below->size()) return undecided(e);
    Decision leading = proof::prove(greater(above->back() * below->back(), 0), given);
    if (leading.is_proved()) return leading;
  }
  // Otherwise x e is positive and does not fall, beyond some point.
  for (const long start : {1, 10, 1000}) {
    const Expr far = given && greater_equal(x, start);
    Premises premises;
    if (premises.take(proof::prove(greater(e, 0), far, Effort::Algebra)) &&
        premises.take(proof::prove_regular({e}, {x}, Regularity::Continuous, far)) &&
        (premises.take(proof::prove(greater_equal(derivative(e, x), 0), far, Effort::Algebra)) ||
         premises.take(proof::prove(greater_equal(derivative(x * e, x), 0), far, Effort::Algebra))))
      return premises.summarise(phrase("the integral of {} diverges", e));
  }
  return undecided(e);
}

Decision prove_pole(const Expr& e, const Expr& x, const Expr& end, const Expr& given) {
  const auto [numerator, denominator] = fraction(e * (x - end));
  const auto above = try_substitute(numerator, {{x, end}});
  Premises premises;
  if (above && premises.take(proof::prove(not_equal(*above, 0), given)) &&
      premises.take(
          proof::prove_regular({numerator, denominator}, {x}, Regularity::Continuous, given && equal(x, end))))
    return premises.summarise(phrase("the integral of {} diverges", e));
  return undecided(e);
}

} // namespace pop::lyapunov
