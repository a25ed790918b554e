// Eigenvalues, and the test functions whose zeros are their crossings of the imaginary axis or the unit circle.
#pragma once

#include "numeric/continuation/dense.hpp"

namespace pop::continuation {

/// Of the leading square; all NaN if an entry is not finite.
ComplexVector eigenvalues(const Matrix& matrix);
/// Of length 1, for a simple eigenvalue; `left` takes the transpose.
ComplexVector eigenvector(const Matrix& matrix, Complex eigenvalue, bool left = false);
/// The x with (shift − matrix) x = right; NaN if there is none.
ComplexVector solve_shifted(const Matrix& matrix, Complex shift, const ComplexVector& right);
/// Without conjugation.
Complex bilinear(const ComplexVector& a, const ComplexVector& b);

/// The real part of an exponent, or the logarithm of a multiplier's modulus.
double growth_of(Complex eigenvalue, bool is_multiplier);
/// The greatest growth; NaN if one is.
double leading_growth(const ComplexVector& spectrum, bool are_multipliers);
int count_unstable(const ComplexVector& spectrum, bool are_multipliers);

/// Changes sign where a real multiplier passes `value`.
double passing_test(const ComplexVector& multipliers, double value);

/// The two exponents whose sum is nearest to 0, or the two multipliers whose product is nearest to 1.
struct NeutralPair {
  double test = not_a_number; ///< changes sign where any pair is neutral
  Complex first, second;

  /// A Hopf or Neimark–Sacker pair, and not a neutral saddle.
  bool rotates() const { return first.imag() * second.imag() < 0; }
  Complex upper() const { return first.imag() > 0 ? first : second; }
};

NeutralPair neutral_pair(const ComplexVector& spectrum, bool are_multipliers);

/// Zero for a value that rounding alone could have made, so that a test that vanishes identically has no sign.
inline double denoised(double value, double noise) { return std::abs(value) < noise ? 0 : value; }

} // namespace pop::continuation
