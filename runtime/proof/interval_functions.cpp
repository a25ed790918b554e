// The built-in functions over intervals: by their ends where they are monotone.
#include "proof/balls.hpp"

#include <cmath>

namespace pop::proof {
namespace {

using Ball = Owned<arb_struct, arb_init, arb_clear>;
using BallFunction = void (*)(arb_ptr, arb_srcptr, slong);

Interval at_end(BallFunction function, arf_srcptr end, long precision) {
  if (!arf_is_finite(end)) return Interval::whole();
  Ball ball;
  arb_set_arf(ball, end);
  function(ball, ball, precision + 8);
  return Ends::from_ball(ball, precision);
}

/// `range` holds all the values of the function, and so stands in at an infinite end.
Interval increasing(BallFunction function, const Interval& x, const Interval& range = Interval::whole()) {
  if (x.is_empty()) return x;
  Interval result = at_end(function, Ends::low(x), x.precision());
  if (!arf_equal(Ends::low(x), Ends::high(x))) {
    const Interval top = at_end(function, Ends::high(x), x.precision());
    arf_set(Ends::high(result), Ends::high(top));
  }
  result = intersect(result, range).with_precision(x.precision());
  Ends::defined(result) = x.is_defined();
  return result;
}

/// For an increasing function that has the sign of its argument.
Interval odd(BallFunction function, const Interval& x, const Interval& range = Interval::whole()) {
  const Interval result = increasing(function, x, range);
  return Ends::nonzero(x) ? result.without_zero() : result;
}

Interval inside(const Interval& x, const Interval& domain) {
  Interval result = intersect(x, domain);
  Ends::defined(result) = x.is_defined() && domain.contains(x);
  return result;
}

Interval half_turn(long precision) {
  Ball ball;
  arb_const_pi(ball, precision + 8);
  return Ends::from_ball(ball, precision);
}

/// Whether x may hold (offset + k period) π for a whole k.
bool may_reach(const Interval& x, const Rational& offset, long period) {
  if (!x.is_bounded()) return true;
  Ball turns;
  Ends::to_ball(turns, (x / half_turn(x.precision()) - Interval(offset)) / Interval(period));
  return arb_contains_int(turns) != 0;
}

/// A sine or cosine whose maxima lie at `peak` π.
Interval wave(BallFunction function, const Interval& x, const Rational& peak) {
  Interval result = hull(at_end(function, Ends::low(x), x.precision()), at_end(function, Ends::high(x), x.precision()));
  Ends::nonzero(result) = false;
  if (may_reach(x, peak, 2)) result = hull(result, Interval(1));
  if (may_reach(x, peak + 1, 2)) result = hull(result, Interval(-1));
  Ends::nonzero(result) = false;
  result = intersect(result, Interval::of(-1, 1));
  Ends::defined(result) = x.is_defined();
  return result;
}

Interval magnitude(const Interval& x) {
  if (x.is_nonnegative()) return x;
  if (x.is_nonpositive()) return -x;
  Interval result = hull(x, -x);
  arf_zero(Ends::low(result));
  return result;
}

Interval signs(const Interval& x) {
  Interval result = Interval::of(x.is_positive()      ? 1
                                 : x.is_nonnegative() ? 0
                                                      : -1,
                                 x.is_negative()      ? -1
                                 : x.is_nonpositive() ? 0
                                                      : 1,
                                 x.precision());
  Ends::defined(result) = x.is_defined();
  return result;
}

Interval floors(const Interval& x) {
  Interval result = Ends::result_of(x, x);
  arf_floor(Ends::low(result), Ends::low(x));
  arf_floor(Ends::high(result), Ends::high(x));
  return result;
}

Interval least(const Interval& a, const Interval& b) {
  Interval result = hull(a, b);
  arf_min(Ends::high(result), Ends::high(a), Ends::high(b));
  return result;
}

Interval modulo(const Interval& a, const Interval& b) {
  const Interval direct = a - b * floors(a / b);
  Interval result = intersect(direct, hull(Interval(), b));
  Ends::defined(result) = direct.is_defined();
  return result;
}

Interval inverse_tanh(const Interval& x) {
  Interval result = odd(arb_atanh, inside(x, Interval::of(-1, 1)));
  Ends::defined(result) = x.is_defined() && Interval::of(-1, 1).contains_in_interior(x);
  return result;
}

Interval quarter_turns(long precision) {
  const Interval quarter = half_turn(precision) * Interval(Rational(1, 2));
  Interval result = hull(-quarter, quarter);
  Ends::nonzero(result) = false;
  return result;
}

} // namespace

Interval apply(Function function, const Interval& first, const Interval& second) {
  if (first.is_empty() || second.is_empty()) return Interval::empty();
  static const Interval positive = Interval::of(0, INFINITY).without_zero(), unit = Interval::of(-1, 1);
  switch (function) {
  case Function::Exp: return increasing(arb_exp, first, positive);
  case Function::Ln: return increasing(arb_log, inside(first, positive));
  case Function::Abs: return magnitude(first);
  case Function::Sign: return signs(first);
  case Function::Floor: return floors(first);
  case Function::Mod: return modulo(first, second);
  case Function::Min: return least(first, second);
  case Function::Max: return -least(-first, -second);
  case Function::Sin: return wave(arb_sin, first, Rational(1, 2));
  case Function::Cos: return wave(arb_cos, first, 0);
  case Function::Tan: return may_reach(first, Rational(1, 2), 1) ? Ends::unknown() : increasing(arb_tan, first);
  case Function::Asin: return odd(arb_asin, inside(first, unit));
  case Function::Acos: return half_turn(first.precision()) * Interval(Rational(1, 2)) - apply(Function::Asin, first);
  case Function::Atan: return odd(arb_atan, first, quarter_turns(first.precision()));
  case Function::Sinh: return odd(arb_sinh, first);
  case Function::Cosh: return increasing(arb_cosh, magnitude(first), Interval::of(1, INFINITY));
  case Function::Tanh: return odd(arb_tanh, first, unit);
  case Function::Asinh: return odd(arb_asinh, first);
  case Function::Acosh: return increasing(arb_acosh, inside(first, Interval::of(1, INFINITY)));
  case Function::Atanh: return inverse_tanh(first);
  }
  return Ends::unknown();
}

Interval pow(const Interval& base, const Interval& exponent) {
  if (base.is_empty() || exponent.is_empty()) return Interval::empty();
  const bool may_be_whole = !exponent.is_bounded() || exponent.contains(floors(exponent)) ||
                            floors(exponent).width() > 0 || exponent.contains_zero();
  if (!base.is_nonnegative() && may_be_whole) return Ends::unknown();
  const Interval x = inside(base, Interval::of(0, INFINITY));
  if (x.is_empty()) return Interval::empty();
  Interval result;
  if (arf_equal(Ends::low(exponent), Ends::high(exponent)) && arf_cmp_2exp_si(Ends::low(exponent), -1) == 0)
    result = odd(arb_sqrt, x, Interval::of(0, INFINITY));
  else
    result = apply(Function::Exp, exponent * apply(Function::Ln, x));
  if (!x.is_positive() && !exponent.is_negative()) result = hull(result, Interval());
  if (!x.is_positive() && exponent.contains_zero()) result = hull(result, Interval(1));
  Ends::defined(result) = x.is_defined() && exponent.is_defined() && (x.is_positive() || exponent.is_positive());
  return result;
}

} // namespace pop::proof
