#include "proof/real_roots.hpp"

#include "proof/balls.hpp"
#include "support/budget.hpp"
#include "symbolic/polynomial.hpp"

#include <algorithm>

#include <flint/fmpq_poly.h>
#include <flint/fmpz_poly_factor.h>

namespace pop::proof {
namespace {

using WholePolynomial = Owned<fmpz_poly_struct, fmpz_poly_init, fmpz_poly_clear>;
using RationalPolynomial = Owned<fmpq_poly_struct, fmpq_poly_init, fmpq_poly_clear>;
using Factorisation = Owned<fmpz_poly_factor_struct, fmpz_poly_factor_init, fmpz_poly_factor_clear>;
using Whole = Owned<fmpz, fmpz_init, fmpz_clear>;

void load(fmpq_poly_struct* target, const Coefficients& polynomial) {
  for (long k = std::ssize(polynomial) - 1; k >= 0; --k) fmpq_poly_set_coeff_mpq(target, k, polynomial[k].get_mpq_t());
}

Coefficients unload(const fmpz_poly_struct* source) {
  Coefficients result(source->length);
  for (long k = 0; k < source->length; ++k) fmpz_get_mpz(result[k].get_num_mpz_t(), source->coeffs + k);
  return result;
}

Rational power_of_two(long exponent) {
  const Rational power = Integer(1) << std::abs(exponent);
  return exponent < 0 ? Rational(1 / power) : power;
}

void shift_by_one(fmpz_poly_struct* polynomial) {
  const fmpz one = 1;
  fmpz_poly_taylor_shift(polynomial, polynomial, &one);
}

/// Descartes' bound on the number of roots between 0 and 1; it is exact when it is 0 or 1.
long sign_changes(const fmpz_poly_struct* polynomial) {
  WholePolynomial moved;
  fmpz_poly_reverse(moved, polynomial, polynomial->length);
  shift_by_one(moved);
  long changes = 0;
  int last = 0;
  for (long k = 0; k < moved->length; ++k) {
    const int sign = fmpz_sgn(moved->coeffs + k);
    changes += sign * last < 0 ? 1 : 0;
    if (sign != 0) last = sign;
  }
  return changes;
}

/// Bisects until each part holds one root or none. `scaled` on (0, 1) is the polynomial between the ends of `part`, and
/// has no rational root.
void isolate(const fmpz_poly_struct* scaled, const RealRoot& part, std::vector<RealRoot>& roots) {
  check_budget();
  const long changes = sign_changes(scaled);
  if (changes == 1) roots.push_back(part);
  if (changes < 2) return;
  WholePolynomial half;
  fmpz_poly_set(half, scaled);
  _fmpz_poly_scale_2exp(half->coeffs, half->length, -1);
  const Rational middle = (part.low + part.high) / 2;
  isolate(half, {part.minimal, part.low, middle, part.multiplicity}, roots);
  shift_by_one(half);
  isolate(half, {part.minimal, middle, part.high, part.multiplicity}, roots);
}

void add_roots(const fmpz_poly_struct* irreducible, long multiplicity, std::vector<RealRoot>& roots) {
  const Coefficients minimal = unload(irreducible);
  if (minimal.size() == 2) {
    const Rational root = -minimal[0] / minimal[1];
    roots.push_back({minimal, root, root, multiplicity});
    return;
  }
  Whole bound;
  fmpz_poly_bound_roots(bound, irreducible);
  const auto bits = static_cast<long>(fmpz_bits(bound));
  WholePolynomial scaled;
  fmpz_poly_set(scaled, irreducible);
  _fmpz_poly_scale_2exp(scaled->coeffs, scaled->length, bits);
  const std::size_t first = roots.size();
  isolate(scaled, {minimal, 0, power_of_two(bits), multiplicity}, roots);
  for (long k = 1; k < scaled->length; k += 2) fmpz_neg(scaled->coeffs + k, scaled->coeffs + k);
  isolate(scaled, {minimal, 0, -power_of_two(bits), multiplicity}, roots);
  for (std::size_t i = first; i < roots.size(); ++i)
    if (roots[i].high < roots[i].low) std::swap(roots[i].low, roots[i].high);
}

void halve(RealRoot& root) {
  const Rational middle = (root.low + root.high) / 2;
  (root.compare(middle) > 0 ? root.low : root.high) = middle;
}

Interval enclose_value(const Coefficients& polynomial, const Interval& x) {
  Interval total;
  for (auto c = polynomial.rbegin(); c != polynomial.rend(); ++c) total = total * x + Interval(*c, x.precision());
  return total;
}

/// One step of interval Newton; false if it gains too little.
bool newton_step(RealRoot& root, long precision) {
  Coefficients slope;
  for (std::size_t k = 1; k < root.minimal.size(); ++k) slope.emplace_back(root.minimal[k] * k);
  const Interval x = Interval::between(root.low, root.high, precision), middle = x.centre();
  const Interval next = middle - enclose_value(root.minimal, middle) / enclose_value(slope, x);
  const auto low = next.exact_lower(), high = next.exact_upper();
  if (!low || !high || 2 * (*high - *low) > root.high - root.low) return false;
  root.low = std::max(root.low, *low);
  root.high = std::min(root.high, *high);
  return true;
}

} // namespace

std::optional<Coefficients> rational_coefficients(const Expr& e, const Expr& variable) {
  const auto polynomial = Polynomial::from(Ring({variable}), e);
  if (!polynomial) return std::nullopt;
  Coefficients result(polynomial->degree(0) + 1);
  for (const auto& [coefficient, exponents] : polynomial->terms()) result[exponents[0]] = coefficient;
  return result;
}

Expr polynomial_in(const Coefficients& polynomial, const Expr& variable) {
  Exprs terms;
  for (std::size_t k = 0; k < polynomial.size(); ++k) terms.push_back(polynomial[k] * pow(variable, k));
  return sum(terms);
}

Rational value_at(const Coefficients& polynomial, const Rational& x) {
  Rational total = 0;
  for (auto c = polynomial.rbegin(); c != polynomial.rend(); ++c) total = total * x + *c;
  return total;
}

void RealRoot::refine(long bits) {
  long precision = bits + default_precision;
  while ((high - low) * power_of_two(bits) > std::min<Rational>(::abs(low), ::abs(high))) {
    if (newton_step(*this, precision)) continue;
    halve(*this);
    precision += 4;
  }
}

Interval RealRoot::enclosure(long precision) const {
  RealRoot narrow = *this;
  narrow.refine(precision);
  return Interval::between(narrow.low, narrow.high, precision);
}

double RealRoot::value() const { return enclosure().midpoint(); }

int RealRoot::compare(const Rational& x) const {
  if (is_rational()) return sgn(low - x);
  if (x <= low || x >= high) return x <= low ? 1 : -1;
  return sgn(value_at(minimal, x)) == sgn(value_at(minimal, low)) ? 1 : -1;
}

int RealRoot::sign_of(const Coefficients& polynomial) const {
  const Coefficients rest = quotient_modulo(polynomial, {1}, minimal).value();
  for (long precision = default_precision;; precision *= 2)
    if (const auto sign = enclose_value(rest, enclosure(precision)).sign()) return *sign;
}

std::optional<Expr> RealRoot::closed_form() const {
  if (is_rational()) return low;
  // The polynomial is one of degree 1 or 2 in x^step.
  long step = 0;
  for (long k = 1; k < std::ssize(minimal); ++k)
    if (minimal[k] != 0) step = std::gcd(step, k);
  const long degree = (std::ssize(minimal) - 1) / step;
  if (degree > 2) return std::nullopt;
  Expr power = Rational(-minimal[0] / minimal[step]);
  if (degree == 2) {
    const Rational middle = -minimal[step] / (2 * minimal.back());
    Coefficients offset(step + 1);
    offset[0] = -middle;
    offset[step] = 1;
    power = middle + sign_of(offset) * sqrt(Rational(middle * middle - minimal[0] / minimal.back()));
  }
  if (step == 1) return power;
  const int sign = compare(0);
  return sign * pow(step % 2 == 0 || sign > 0 ? power : sum({0, -power}), ratio(1, step));
}

std::vector<RealRoot> real_roots(const Coefficients& polynomial) {
  RationalPolynomial rational;
  load(rational, polynomial);
  WholePolynomial whole;
  fmpq_poly_get_numerator(whole, rational);
  Factorisation factors;
  fmpz_poly_factor(factors, whole);
  std::vector<RealRoot> roots;
  for (long i = 0; i < factors->num; ++i) add_roots(factors->p + i, factors->exp[i], roots);
  for (bool overlap = true; overlap;) {
    std::ranges::sort(roots, {}, &RealRoot::low);
    overlap = false;
    for (std::size_t i = 1; i < roots.size(); ++i) {
      if (roots[i - 1].high < roots[i].low) continue;
      overlap = true;
      halve(roots[i - 1]);
      halve(roots[i]);
    }
  }
  return roots;
}

std::size_t count_roots(const Coefficients& polynomial, const std::optional<Rational>& low,
                        const std::optional<Rational>& high) {
  return std::ranges::count_if(real_roots(polynomial), [&](const RealRoot& root) {
    return (!low || root.compare(*low) > 0) && (!high || root.compare(*high) < 0);
  });
}

std::optional<Coefficients> quotient_modulo(const Coefficients& numerator, const Coefficients& denominator,
                                            const Coefficients& modulus) {
  RationalPolynomial above, below, divisor, common, inverse, unused;
  load(above, numerator);
  load(below, denominator);
  load(divisor, modulus);
  fmpq_poly_rem(below, below, divisor);
  fmpq_poly_xgcd(common, inverse, unused, below, divisor);
  if (common->length != 1) return std::nullopt;
  fmpq_poly_mul(above, above, inverse);
  fmpq_poly_rem(above, above, divisor);
  Coefficients result(above->length);
  for (long k = 0; k < above->length; ++k) fmpq_poly_get_coeff_mpq(result[k].get_mpq_t(), above, k);
  return result;
}

} // namespace pop::proof
