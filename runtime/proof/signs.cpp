#include "proof/signs.hpp"

#include "symbolic/algebra.hpp"

namespace pop::proof {
namespace {

/// evident_signs() walks a formula as a tree, which must therefore be small.
constexpr std::size_t largest_walk = 20000;

Signs when(bool condition, Signs signs) { return condition ? signs : is::impossible; }

Signs of_maximum(Signs a, Signs b) {
  return {a.negative && b.negative, (a.zero && (b.zero || b.negative)) || (b.zero && a.negative),
          a.positive || b.positive};
}

} // namespace

Signs Signs::operator+(Signs other) const {
  if (is_empty() || other.is_empty()) return is::impossible;
  const bool cancels = (negative && other.positive) || (positive && other.negative);
  return {negative || other.negative, cancels || (zero && other.zero), positive || other.positive};
}

Signs Signs::operator*(Signs other) const {
  return when(positive, other) | when(negative, -other) | when(zero && !other.is_empty(), is::zero);
}

Signs Signs::pow(long exponent) const {
  if (exponent == 0) return is::positive;
  const Signs base = exponent < 0 ? *this & is::nonzero : *this;
  return exponent % 2 == 0 ? (base | -base) & is::nonnegative : base;
}

Signed signed_form(const Expr& comparison) {
  Signs signs = is::nonzero;
  if (comparison.relation() == Relation::Less) signs = is::positive;
  if (comparison.relation() == Relation::LessEqual) signs = is::nonnegative;
  if (comparison.relation() == Relation::Equal) signs = is::zero;
  if (comparison.arg(1).is_number()) return {comparison.arg(0) - comparison.arg(1), -signs};
  return {comparison.arg(1) - comparison.arg(0), signs};
}

Expr has_signs(const Expr& e, Signs signs) {
  if (signs == is::anything || signs.is_empty()) return truth(!signs.is_empty());
  if (signs == is::zero) return equal(e, 0);
  if (signs == is::nonzero) return not_equal(e, 0);
  if (signs.positive) return signs.zero ? greater_equal(e, 0) : greater(e, 0);
  return signs.zero ? less_equal(e, 0) : less(e, 0);
}

Givens::Givens(const Expr& condition) : condition_(condition), contradictory_(condition.is_false()) {
  for (const Expr& fact : conjuncts_of(condition)) {
    if (!fact.is(Kind::Compare)) continue;
    const auto [quantity, signs] = signed_form(fact);
    const auto [scale, rest] = split_coefficient(quantity);
    Signs& known = signs_[quantity.is_number() ? quantity : rest];
    known = known & (quantity.is_number() ? signs & Signs::of(quantity.number()) : signs * Signs::of(scale));
    contradictory_ = contradictory_ || known.is_empty();
  }
}

Signs Givens::evident_signs(const Expr& e) const {
  if (e.is_number()) return Signs::of(e.number());
  Signs signs = e.size() > largest_walk ? is::anything : from_shape(e);
  if (const auto found = signs_.find(e); found != signs_.end()) signs = signs & found->second;
  if (e.is(Kind::Sum) && !signs.is_strict())
    if (const auto found = signs_.find(sum({-e, 0})); found != signs_.end()) signs = signs & -found->second;
  return signs;
}

Signs Givens::from_shape(const Expr& e) const {
  Signs signs = e.is(Kind::Sum) ? is::zero : is::positive;
  switch (e.kind()) {
  case Kind::Pi: return is::positive;
  case Kind::Sum:
    for (const Expr& term : e.args())
      if (signs != is::anything) signs = signs + evident_signs(term);
    return signs;
  case Kind::Product:
    for (const Expr& factor : e.args()) signs = signs * evident_signs(factor);
    return signs;
  case Kind::Power: {
    const Signs base = evident_signs(e.arg(0));
    if (!e.arg(1).is_number()) return base.negative ? is::anything : base | is::positive;
    const Rational& exponent = e.arg(1).number();
    const bool is_even = e.arg(1).is_integer() && exponent.get_num() % 2 == 0;
    return (e.arg(1).is_integer() ? base : base & is::nonnegative).pow(sgn(exponent) * (is_even ? 2 : 1));
  }
  case Kind::Call: return of_call(e);
  default: return is::anything;
  }
}

Signs Givens::of_call(const Expr& e) const {
  switch (e.function()) {
  case Function::Exp:
  case Function::Cosh: return is::positive;
  case Function::Ln: return evident_signs(e.arg(0) - 1);
  case Function::Abs: return evident_signs(e.arg(0)).pow(2);
  case Function::Max: return of_maximum(evident_signs(e.arg(0)), evident_signs(e.arg(1)));
  case Function::Min: return -of_maximum(-evident_signs(e.arg(0)), -evident_signs(e.arg(1)));
  case Function::Acos:
  case Function::Acosh: return is::nonnegative;
  case Function::Sign:
  case Function::Asin:
  case Function::Atan:
  case Function::Sinh:
  case Function::Tanh:
  case Function::Asinh:
  case Function::Atanh: return evident_signs(e.arg(0));
  default: return is::anything;
  }
}

std::vector<Bound> Givens::bounds_on(const Expr& variable) const {
  std::vector<Bound> bounds;
  for (const auto& [quantity, signs] : signs_) {
    if (quantity == variable) {
      bounds.push_back({0, signs});
    } else if (depends_on(quantity, variable)) {
      const auto parts = coefficients(quantity, variable);
      if (!parts || parts->size() != 2) continue;
      const Signs slope = evident_signs((*parts)[1]);
      if (slope.is_strict()) bounds.push_back({-(*parts)[0] / (*parts)[1], signs * slope});
    }
  }
  return bounds;
}

} // namespace pop::proof
