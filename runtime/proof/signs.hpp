// Sets of signs, and the signs that show in the shape of a formula.
#pragma once

#include "symbolic/rewrite.hpp"

namespace pop::proof {

/// The signs that a quantity may have. None at all means that the facts contradict each other.
struct Signs {
  bool negative = true, zero = true, positive = true;

  static Signs of(const Rational& number) { return {number < 0, number == 0, number > 0}; }
  bool operator==(const Signs&) const = default;
  bool within(Signs other) const { return (*this & other) == *this; }
  bool is_empty() const { return !negative && !zero && !positive; }
  bool is_one_sided() const { return !negative || !positive; }
  bool is_strict() const { return is_one_sided() && !zero; }

  Signs operator&(Signs b) const { return {negative && b.negative, zero && b.zero, positive && b.positive}; }
  Signs operator|(Signs b) const { return {negative || b.negative, zero || b.zero, positive || b.positive}; }
  Signs operator~() const { return {!negative, !zero, !positive}; }
  Signs operator-() const { return {positive, zero, negative}; }
  Signs operator+(Signs other) const;
  Signs operator*(Signs other) const;
  /// A negative power is taken where it is defined.
  Signs pow(long exponent) const;
};

namespace is {
constexpr Signs anything{true, true, true}, impossible{false, false, false};
constexpr Signs negative{true, false, false}, zero{false, true, false}, positive{false, false, true};
constexpr Signs nonpositive{true, true, false}, nonzero{true, false, true}, nonnegative{false, true, true};
} // namespace is

/// A comparison as a statement about the sign of one quantity.
struct Signed {
  Expr quantity;
  Signs signs;
};

Signed signed_form(const Expr& comparison);
/// The condition that `e` has one of the signs.
Expr has_signs(const Expr& e, Signs signs);

/// A bound on a variable: variable - value has these signs.
struct Bound {
  Expr value;
  Signs signs;
};

/// The comparisons among the conjuncts of a condition. Alternatives are left out, which only weakens it.
class Givens {
public:
  explicit Givens(const Expr& condition);

  const Expr& condition() const { return condition_; }
  const std::map<Expr, Signs>& all() const { return signs_; }
  bool is_contradictory() const { return contradictory_; }
  /// From the signs of terms and factors, with no algebra. It holds wherever `e` is defined.
  Signs evident_signs(const Expr& e) const;
  /// From the comparisons that are linear in the variable, with a coefficient of evident sign.
  std::vector<Bound> bounds_on(const Expr& variable) const;

private:
  Signs from_shape(const Expr& e) const;
  Signs of_call(const Expr& e) const;

  Expr condition_;
  std::map<Expr, Signs> signs_;
  bool contradictory_ = false;
};

} // namespace pop::proof
