// Interval arithmetic, rounded outwards, at any precision. An interval holds every value that a formula takes at the
// points of a box where it is defined, and knows whether that is all of them.
#pragma once

#include "symbolic/expr.hpp"

#include <array>
#include <unordered_map>

namespace pop::proof {

/// In bits.
constexpr long default_precision = 64;

/// Closed at its finite ends, except that it may be known to leave out 0. A result has the finer of its operands'
/// precisions.
class Interval {
public:
  Interval(); ///< zero
  explicit Interval(const Rational& number, long precision = default_precision);
  /// An end that is left out is infinite.
  static Interval between(const std::optional<Rational>& low, const std::optional<Rational>& high,
                          long precision = default_precision);
  /// The ends may be infinite.
  static Interval of(double low, double high, long precision = default_precision);
  static Interval whole();
  static Interval empty();

  Interval(const Interval& other);
  Interval(Interval&& other) noexcept;
  Interval& operator=(Interval other) noexcept;
  ~Interval();

  /// The formula is defined nowhere in the box.
  bool is_empty() const;
  /// The formula is proved to be defined throughout the box.
  bool is_defined() const { return defined_; }
  bool is_bounded() const;
  /// Each speaks of all its values, so it is true of an empty interval: ask is_defined() as well.
  bool is_positive() const;
  bool is_negative() const;
  bool is_nonnegative() const;
  bool is_nonpositive() const;
  bool contains_zero() const { return !is_positive() && !is_negative(); }
  /// 1, -1 or 0, if it is defined throughout and always has that sign.
  std::optional<int> sign() const;
  bool contains(const Interval& other) const;
  bool contains_in_interior(const Interval& other) const;

  /// Rounded outwards.
  double lower() const;
  double upper() const;
  double width() const;
  /// The double nearest to the middle of a bounded interval.
  double midpoint() const;
  /// Nothing for an infinite end, or one whose exponent is too large to write out.
  std::optional<Rational> exact_lower() const;
  std::optional<Rational> exact_upper() const;
  /// A single point: the middle of a bounded interval, else a finite point inside.
  Interval centre() const;
  /// How many leading bits its values share; negative when it holds 0 and more.
  long accuracy() const;
  long precision() const { return precision_; }

  Interval with_precision(long precision) const;
  /// For an open end at 0: `between(0, {}).without_zero()` is x > 0.
  Interval without_zero() const;
  /// Two halves. An unbounded or very wide interval is cut by orders of magnitude, and one around 0 at 0.
  std::pair<Interval, Interval> split() const;

private:
  friend struct Ends; // proof/balls.hpp
  using Storage = std::array<long, 4>;
  Storage low_, high_;
  long precision_ = default_precision;
  bool defined_ = true, nonzero_ = false;
};

Interval operator+(const Interval& a, const Interval& b);
Interval operator-(const Interval& a, const Interval& b);
Interval operator-(const Interval& a);
Interval operator*(const Interval& a, const Interval& b);
Interval operator/(const Interval& a, const Interval& b);
Interval pow(const Interval& base, long exponent);
/// For a base that is not negative.
Interval pow(const Interval& base, const Interval& exponent);
/// Mod, Min and Max take `second` too.
Interval apply(Function function, const Interval& first, const Interval& second = {});
Interval hull(const Interval& a, const Interval& b);
/// Of two enclosures of one quantity: it is defined if either says so.
Interval intersect(const Interval& a, const Interval& b);

/// A symbol that is not in the box ranges over all the reals. A key may also be a larger subexpression.
using Box = std::unordered_map<Expr, Interval>;

/// Encloses formulas over one box, each shared subexpression once.
class Encloser {
public:
  explicit Encloser(Box box = {}, long precision = default_precision);
  const Interval& operator()(const Expr& e);
  /// True or false if the condition is so throughout the box. A comparison is false where a side is undefined.
  std::optional<bool> holds(const Expr& condition);

private:
  Interval compute(const Expr& e);
  Box known_;
  long precision_;
};

Interval enclose(const Expr& e, const Box& box = {}, long precision = default_precision);
/// What the conjuncts that compare one symbol with a constant say: a box that holds every point of the condition.
Box box_of(const Expr& condition, long precision = default_precision);

/// The exact sign of a formula without symbols: 1, -1 or 0. Nothing if it is not real, or is too close to 0 to tell.
std::optional<int> constant_sign(const Expr& e);

} // namespace pop::proof
