#include "symbolic/rational_function.hpp"

#include "support/diagnostic.hpp"

namespace pop {
namespace {

RationalFunction normalised(const Polynomial& numerator, const Polynomial& denominator) {
  if (denominator.is_zero()) fail("division-by-zero", phrase("division by zero"));
  const Rational scale = sgn(denominator.leading_coefficient()) / denominator.content();
  if (scale == 1) return {numerator, denominator};
  return {numerator * scale, denominator * scale};
}

/// Both divided by their greatest common divisor.
std::pair<Polynomial, Polynomial> coprime(const Polynomial& a, const Polynomial& b) {
  if (b.is_constant() || (a.is_constant() && !a.is_zero())) return {a, b};
  const Polynomial common = a.gcd(b);
  if (common.is_constant()) return {a, b};
  return {a.divide(common).value(), b.divide(common).value()};
}

} // namespace

RationalFunction lowest_terms(const Polynomial& numerator, const Polynomial& denominator) {
  const auto [above, below] = coprime(numerator, denominator);
  return normalised(above, below);
}

RationalFunction whole(const Polynomial& polynomial) { return {polynomial, Polynomial(polynomial.ring(), 1)}; }

RationalFunction operator+(const RationalFunction& a, const RationalFunction& b) {
  if (a.denominator == b.denominator) return lowest_terms(a.numerator + b.numerator, a.denominator);
  const auto [only_a, only_b] = coprime(a.denominator, b.denominator);
  const Polynomial above = a.numerator * only_b + b.numerator * only_a, below = a.denominator * only_b;
  return only_a == a.denominator ? normalised(above, below) : lowest_terms(above, below);
}

RationalFunction operator-(const RationalFunction& a, const RationalFunction& b) {
  return a + RationalFunction{-b.numerator, b.denominator};
}

RationalFunction operator*(const RationalFunction& a, const RationalFunction& b) {
  const auto [above_a, below_b] = coprime(a.numerator, b.denominator);
  const auto [above_b, below_a] = coprime(b.numerator, a.denominator);
  return normalised(above_a * above_b, below_a * below_b);
}

RationalFunction operator/(const RationalFunction& a, const RationalFunction& b) { return a * pow(b, -1); }

RationalFunction pow(const RationalFunction& base, long exponent) {
  const Polynomial above = base.numerator.pow(std::abs(exponent)), below = base.denominator.pow(std::abs(exponent));
  return exponent < 0 ? normalised(below, above) : normalised(above, below);
}

Factors factorise(const RationalFunction& function) {
  const auto above = function.numerator.factor(), below = function.denominator.factor();
  Factors result{above.constant / below.constant};
  for (const auto& [factor, count] : above.factors) result.powers.emplace_back(factor.to_expr(), count);
  for (const auto& [factor, count] : below.factors) result.powers.emplace_back(factor.to_expr(), -count);
  return result;
}

Expr to_expr(const Factors& factors) {
  Exprs parts{factors.constant};
  for (const auto& [base, exponent] : factors.powers) parts.push_back(pow(base, exponent));
  return product(parts);
}

} // namespace pop
