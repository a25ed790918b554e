#include "proof/balls.hpp"

#include <algorithm>
#include <cmath>

namespace pop::proof {
namespace {

using Float = Owned<arf_struct, arf_init, arf_clear>;
using Ball = Owned<arb_struct, arb_init, arb_clear>;

/// An end is not written out as a fraction past this binary exponent.
constexpr long max_exact_exponent = 1L << 16;

void set_end(arf_ptr end, const Rational& number, long precision, arf_rnd_t rounding) {
  Quotient quotient(number);
  arf_set_fmpq(end, quotient, precision, rounding);
}

std::optional<Rational> exact_end(arf_srcptr end) {
  if (arf_is_zero(end)) return Rational(0);
  if (arf_is_special(end) || std::abs(arf_abs_bound_lt_2exp_si(end)) > max_exact_exponent) return std::nullopt;
  Quotient quotient;
  arf_get_fmpq(quotient, end);
  Rational number;
  fmpq_get_mpq(number.get_mpq_t(), quotient);
  return number;
}

/// An infinite end is never reached, so 0 times it is 0.
void multiply_ends(arf_ptr result, arf_srcptr a, arf_srcptr b, long precision, arf_rnd_t rounding) {
  if (arf_is_zero(a) || arf_is_zero(b)) return arf_zero(result);
  arf_mul(result, a, b, precision, rounding);
}

Interval reciprocal(const Interval& x) {
  if (x.is_empty() || (x.is_nonnegative() && x.is_nonpositive())) return Interval::empty();
  if (!x.is_nonnegative() && x.is_nonpositive()) return -reciprocal(-x);
  Interval result = Ends::result_of(x, x);
  Ends::defined(result) = x.is_defined() && Ends::nonzero(x);
  Ends::nonzero(result) = true;
  arf_neg_inf(Ends::low(result));
  arf_pos_inf(Ends::high(result));
  if (!x.is_nonnegative()) return result;
  arf_ui_div(Ends::low(result), 1, Ends::high(x), x.precision(), ARF_RND_FLOOR);
  if (!arf_is_zero(Ends::low(x))) arf_ui_div(Ends::high(result), 1, Ends::low(x), x.precision(), ARF_RND_CEIL);
  return result;
}

/// Where to cut an interval of numbers that are not negative.
void cut_of(arf_ptr cut, arf_srcptr low, arf_srcptr high) {
  const long from = arf_is_zero(low) ? 0 : arf_abs_bound_lt_2exp_si(low);
  if (arf_is_pos_inf(high)) return arf_set_si_2exp_si(cut, 1, arf_is_zero(low) || from < 1 ? 0 : from + from / 2 + 1);
  const long to = arf_abs_bound_lt_2exp_si(high);
  if (arf_is_zero(low)) return arf_set_si_2exp_si(cut, 1, to > 2 ? 0 : std::min(to, to + to / 2) - 2);
  if (to - from > 3) return arf_set_si_2exp_si(cut, 1, (from + to) / 2 - 1);
  arf_add(cut, low, high, ARF_PREC_EXACT, ARF_RND_DOWN);
  arf_mul_2exp_si(cut, cut, -1);
}

} // namespace

Quotient::Quotient(const Rational& number) {
  fmpq_init(&value_);
  fmpq_set_mpq(&value_, number.get_mpq_t());
}

Quotient::~Quotient() { fmpq_clear(&value_); }

Interval Ends::result_of(const Interval& a, const Interval& b) {
  Interval result;
  result.precision_ = std::max(a.precision_, b.precision_);
  result.defined_ = a.defined_ && b.defined_;
  return result;
}

Interval Ends::unknown() {
  Interval result = Interval::whole();
  result.defined_ = false;
  return result;
}

Interval Ends::from_ball(arb_srcptr ball, long precision) {
  Interval result = Interval::whole().with_precision(precision);
  if (!arb_is_finite(ball)) return result;
  arb_get_lbound_arf(low(result), ball, precision);
  arb_get_ubound_arf(high(result), ball, precision);
  return result;
}

void Ends::to_ball(arb_ptr ball, const Interval& x) {
  if (!x.is_bounded()) return arb_zero_pm_inf(ball);
  arb_set_interval_arf(ball, low(x), high(x), x.precision_ + 8);
}

Interval::Interval() {
  arf_init(Ends::low(*this));
  arf_init(Ends::high(*this));
}

Interval::Interval(const Rational& number, long precision) : Interval() {
  precision_ = precision;
  set_end(Ends::low(*this), number, precision, ARF_RND_FLOOR);
  set_end(Ends::high(*this), number, precision, ARF_RND_CEIL);
}

Interval Interval::between(const std::optional<Rational>& low, const std::optional<Rational>& high, long precision) {
  if (low && high && *low > *high) return empty();
  Interval result = whole();
  result.precision_ = precision;
  if (low) set_end(Ends::low(result), *low, precision, ARF_RND_FLOOR);
  if (high) set_end(Ends::high(result), *high, precision, ARF_RND_CEIL);
  return result;
}

Interval Interval::of(double low, double high, long precision) {
  if (!(low <= high)) return empty();
  Interval result;
  result.precision_ = precision;
  arf_set_d(Ends::low(result), low);
  arf_set_d(Ends::high(result), high);
  return result;
}

Interval Interval::whole() { return of(-INFINITY, INFINITY); }

Interval Interval::empty() {
  Interval result;
  arf_pos_inf(Ends::low(result));
  arf_neg_inf(Ends::high(result));
  result.defined_ = false;
  return result;
}

Interval::Interval(const Interval& other) : Interval() {
  arf_set(Ends::low(*this), Ends::low(other));
  arf_set(Ends::high(*this), Ends::high(other));
  precision_ = other.precision_;
  defined_ = other.defined_;
  nonzero_ = other.nonzero_;
}

Interval::Interval(Interval&& other) noexcept
    : low_(other.low_), high_(other.high_), precision_(other.precision_), defined_(other.defined_),
      nonzero_(other.nonzero_) {
  arf_init(Ends::low(other));
  arf_init(Ends::high(other));
}

Interval& Interval::operator=(Interval other) noexcept {
  arf_swap(Ends::low(*this), Ends::low(other));
  arf_swap(Ends::high(*this), Ends::high(other));
  precision_ = other.precision_;
  defined_ = other.defined_;
  nonzero_ = other.nonzero_;
  return *this;
}

Interval::~Interval() {
  arf_clear(Ends::low(*this));
  arf_clear(Ends::high(*this));
}

bool Interval::is_empty() const { return arf_is_pos_inf(Ends::low(*this)); }
bool Interval::is_bounded() const { return arf_is_finite(Ends::low(*this)) && arf_is_finite(Ends::high(*this)); }
bool Interval::is_nonnegative() const { return arf_sgn(Ends::low(*this)) >= 0; }
bool Interval::is_nonpositive() const { return arf_sgn(Ends::high(*this)) <= 0; }
bool Interval::is_positive() const { return arf_sgn(Ends::low(*this)) >= (nonzero_ ? 0 : 1); }
bool Interval::is_negative() const { return arf_sgn(Ends::high(*this)) <= (nonzero_ ? 0 : -1); }

std::optional<int> Interval::sign() const {
  if (!defined_) return std::nullopt;
  if (!contains_zero()) return is_positive() ? 1 : -1;
  return is_nonnegative() && is_nonpositive() ? std::optional(0) : std::nullopt;
}

bool Interval::contains(const Interval& other) const {
  if (nonzero_ && !Ends::nonzero(other)) return false;
  return arf_cmp(Ends::low(*this), Ends::low(other)) <= 0 && arf_cmp(Ends::high(other), Ends::high(*this)) <= 0;
}

bool Interval::contains_in_interior(const Interval& other) const {
  return arf_cmp(Ends::low(*this), Ends::low(other)) < 0 && arf_cmp(Ends::high(other), Ends::high(*this)) < 0;
}

double Interval::lower() const { return arf_get_d(Ends::low(*this), ARF_RND_FLOOR); }
double Interval::upper() const { return arf_get_d(Ends::high(*this), ARF_RND_CEIL); }
double Interval::midpoint() const { return is_empty() ? NAN : arf_get_d(Ends::low(centre()), ARF_RND_NEAR); }
std::optional<Rational> Interval::exact_lower() const { return exact_end(Ends::low(*this)); }
std::optional<Rational> Interval::exact_upper() const { return exact_end(Ends::high(*this)); }

double Interval::width() const {
  if (is_empty()) return 0;
  Float difference;
  arf_sub(difference, Ends::high(*this), Ends::low(*this), 53, ARF_RND_CEIL);
  return arf_get_d(difference, ARF_RND_CEIL);
}

Interval Interval::centre() const {
  if (is_empty()) return *this;
  Interval result = Ends::result_of(*this, *this);
  if (is_bounded()) {
    arf_add(Ends::low(result), Ends::low(*this), Ends::high(*this), precision_ + 64, ARF_RND_NEAR);
    arf_mul_2exp_si(Ends::low(result), Ends::low(result), -1);
    arf_max(Ends::low(result), Ends::low(result), Ends::low(*this));
    arf_min(Ends::low(result), Ends::low(result), Ends::high(*this));
  } else {
    arf_set(Ends::low(result), Ends::high(std::as_const(*this).split().first));
  }
  arf_set(Ends::high(result), Ends::low(result));
  return result;
}

long Interval::accuracy() const {
  if (!is_bounded()) return -ARF_PREC_EXACT;
  if (arf_equal(Ends::low(*this), Ends::high(*this))) return ARF_PREC_EXACT;
  Ball ball;
  Ends::to_ball(ball, *this);
  return arb_rel_accuracy_bits(ball);
}

Interval Interval::with_precision(long precision) const {
  Interval result = *this;
  result.precision_ = precision;
  return result;
}

Interval Interval::without_zero() const {
  if (is_nonnegative() && is_nonpositive()) return empty();
  Interval result = *this;
  result.nonzero_ = true;
  return result;
}

std::pair<Interval, Interval> Interval::split() const {
  if (is_nonnegative() && is_nonpositive()) return {*this, *this};
  if (is_nonpositive()) {
    const auto [near, far] = (-*this).split();
    return {-far, -near};
  }
  std::pair halves(*this, *this);
  arf_ptr cut = Ends::high(halves.first);
  arf_zero(cut);
  if (is_nonnegative()) cut_of(cut, Ends::low(*this), Ends::high(*this));
  arf_set(Ends::low(halves.second), cut);
  return halves;
}

Interval operator+(const Interval& a, const Interval& b) {
  if (a.is_empty() || b.is_empty()) return Interval::empty();
  Interval result = Ends::result_of(a, b);
  arf_add(Ends::low(result), Ends::low(a), Ends::low(b), result.precision(), ARF_RND_FLOOR);
  arf_add(Ends::high(result), Ends::high(a), Ends::high(b), result.precision(), ARF_RND_CEIL);
  const bool agree = (a.is_nonnegative() && b.is_nonnegative()) || (a.is_nonpositive() && b.is_nonpositive());
  Ends::nonzero(result) = agree && (Ends::nonzero(a) || Ends::nonzero(b));
  return result;
}

Interval operator-(const Interval& a) {
  Interval result = a;
  arf_neg(Ends::low(result), Ends::high(a));
  arf_neg(Ends::high(result), Ends::low(a));
  return result;
}

Interval operator-(const Interval& a, const Interval& b) { return a + -b; }

Interval operator*(const Interval& a, const Interval& b) {
  if (a.is_empty() || b.is_empty()) return Interval::empty();
  Interval result = Ends::result_of(a, b);
  Ends::nonzero(result) = Ends::nonzero(a) && Ends::nonzero(b);
  const long precision = result.precision();
  arf_ptr low = Ends::low(result), high = Ends::high(result);
  multiply_ends(low, Ends::low(a), Ends::low(b), precision, ARF_RND_FLOOR);
  multiply_ends(high, Ends::high(a), Ends::high(b), precision, ARF_RND_CEIL);
  if (a.is_nonnegative() && b.is_nonnegative()) return result;
  Float corner;
  for (arf_srcptr x : {Ends::low(a), Ends::high(a)})
    for (arf_srcptr y : {Ends::low(b), Ends::high(b)}) {
      multiply_ends(corner, x, y, precision, ARF_RND_FLOOR);
      arf_min(low, low, corner);
      multiply_ends(corner, x, y, precision, ARF_RND_CEIL);
      arf_max(high, high, corner);
    }
  return result;
}

Interval operator/(const Interval& a, const Interval& b) { return a * reciprocal(b); }

Interval pow(const Interval& base, long exponent) {
  if (exponent < 0) return reciprocal(pow(base, -exponent));
  if (base.is_empty()) return base;
  if (!base.is_nonnegative()) {
    if (exponent % 2 == 0) return pow(apply(Function::Abs, base), exponent);
    const Interval positive = Interval::between(0, std::nullopt);
    Interval result = hull(-pow(intersect(-base, positive), exponent), pow(intersect(base, positive), exponent));
    Ends::defined(result) = base.is_defined();
    return result;
  }
  Interval result = Interval(1), square = base;
  for (; exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1) result = result * square;
    if (exponent > 1) square = square * square;
  }
  return result;
}

Interval hull(const Interval& a, const Interval& b) {
  Interval result = Ends::result_of(a, b);
  arf_min(Ends::low(result), Ends::low(a), Ends::low(b));
  arf_max(Ends::high(result), Ends::high(a), Ends::high(b));
  Ends::nonzero(result) = Ends::nonzero(a) && Ends::nonzero(b);
  return result;
}

Interval intersect(const Interval& a, const Interval& b) {
  Interval result = Ends::result_of(a, b);
  Ends::defined(result) = a.is_defined() || b.is_defined();
  arf_max(Ends::low(result), Ends::low(a), Ends::low(b));
  arf_min(Ends::high(result), Ends::high(a), Ends::high(b));
  if (arf_cmp(Ends::low(result), Ends::high(result)) > 0) return Interval::empty();
  return Ends::nonzero(a) || Ends::nonzero(b) ? result.without_zero() : result;
}

} // namespace pop::proof
