// The real roots of a polynomial in one variable with rational coefficients, exactly.
#pragma once

#include "proof/interval.hpp"

namespace pop::proof {

/// Entry k multiplies x^k.
using Coefficients = std::vector<Rational>;

/// Nothing unless `e` is a polynomial in the variable with rational coefficients.
std::optional<Coefficients> rational_coefficients(const Expr& e, const Expr& variable);
Expr polynomial_in(const Coefficients& polynomial, const Expr& variable);
Rational value_at(const Coefficients& polynomial, const Rational& x);

/// A real algebraic number.
struct RealRoot {
  Coefficients minimal; ///< irreducible, with coprime whole coefficients and a positive leading one
  Rational low, high;   ///< equal for a rational root; else it is the only root of `minimal` between them
  long multiplicity = 1;

  bool is_rational() const { return low == high; }
  /// Narrows the interval until its ends share about that many bits.
  void refine(long bits);
  Interval enclosure(long precision = default_precision) const;
  double value() const;
  /// The sign of the root less `x`.
  int compare(const Rational& x) const;
  /// The sign that another polynomial takes at the root.
  int sign_of(const Coefficients& polynomial) const;
  /// With square roots or one pure root, where those are enough. Never Cardano's formula.
  std::optional<Expr> closed_form() const;
};

/// The distinct real roots of a polynomial that is not zero, in increasing order and in disjoint closed intervals.
std::vector<RealRoot> real_roots(const Coefficients& polynomial);
/// The number of distinct roots strictly between the ends; one that is left out is infinite.
std::size_t count_roots(const Coefficients& polynomial, const std::optional<Rational>& low,
                        const std::optional<Rational>& high);
/// The polynomial of degree below that of `modulus` that equals numerator/denominator at each root of `modulus`.
/// Nothing if the denominator shares a root with it.
std::optional<Coefficients> quotient_modulo(const Coefficients& numerator, const Coefficients& denominator,
                                            const Coefficients& modulus);

} // namespace pop::proof
