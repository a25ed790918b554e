#include "numeric/continuation/spectrum.hpp"

#include "numeric/linear.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pop::continuation {
namespace {

/// The smaller root comes from the product, so that it keeps its digits beside a large one.
ComplexVector planar_eigenvalues(const Matrix& m) {
  const double middle = (m[0][0] + m[1][1]) / 2, gap = (m[0][0] - m[1][1]) / 2;
  const double square = gap * gap + m[0][1] * m[1][0];
  if (square < 0) return {{middle, std::sqrt(-square)}, {middle, -std::sqrt(-square)}};
  const double large = middle + std::copysign(std::sqrt(square), middle);
  return {large, large == 0 ? 0 : (m[0][0] * m[1][1] - m[0][1] * m[1][0]) / large};
}

Matrix transposed(const Matrix& matrix) {
  Matrix result(matrix.rows, matrix.rows);
  for (std::size_t i = 0; i < matrix.rows; ++i)
    for (std::size_t j = 0; j < matrix.rows; ++j) result[i][j] = matrix[j][i];
  return result;
}

} // namespace

ComplexVector eigenvalues(const Matrix& matrix) {
  const std::size_t size = matrix.rows;
  numeric::Matrix square(size, size);
  for (std::size_t i = 0; i < size; ++i)
    for (std::size_t j = 0; j < size; ++j) {
      if (!std::isfinite(matrix[i][j])) return ComplexVector(size, not_a_number);
      square(i, j) = matrix[i][j];
    }
  if (size < 2) return ComplexVector(size, size == 1 ? matrix[0][0] : 0);
  return size == 2 ? planar_eigenvalues(matrix) : numeric::eigenvalues(square);
}

ComplexVector solve_shifted(const Matrix& matrix, Complex shift, const ComplexVector& right) {
  const std::size_t size = matrix.rows;
  Table<Complex> table(size, size + 1);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) table[i][j] = -matrix[i][j];
    table[i][i] += shift;
    table[i][size] = right[i];
  }
  ComplexVector solution(size, not_a_number);
  if (eliminate(table, size, size))
    for (std::size_t i = 0; i < size; ++i) solution[i] = table[i][size];
  return solution;
}

// Inverse iteration, from a shift just beside the eigenvalue.
ComplexVector eigenvector(const Matrix& matrix, Complex eigenvalue, bool left) {
  const Matrix used = left ? transposed(matrix) : matrix;
  const Vector start = spread_point(0, matrix.rows);
  ComplexVector vector(start.begin(), start.end());
  for (int iteration = 0; iteration < 3; ++iteration) {
    vector = solve_shifted(used, eigenvalue + 1e-8 * std::abs(eigenvalue) + 1e-14, vector);
    double square = 0;
    for (const Complex entry : vector) square += std::norm(entry);
    for (Complex& entry : vector) entry /= std::sqrt(square);
  }
  return vector;
}

Complex bilinear(const ComplexVector& a, const ComplexVector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), Complex());
}

double growth_of(Complex eigenvalue, bool is_multiplier) {
  return is_multiplier ? std::log(std::abs(eigenvalue)) : eigenvalue.real();
}

double leading_growth(const ComplexVector& spectrum, bool are_multipliers) {
  double leading = -HUGE_VAL;
  for (const Complex value : spectrum) {
    const double growth = growth_of(value, are_multipliers);
    if (std::isnan(growth)) return growth;
    leading = std::max(leading, growth);
  }
  return leading;
}

int count_unstable(const ComplexVector& spectrum, bool are_multipliers) {
  return static_cast<int>(
      std::ranges::count_if(spectrum, [&](Complex value) { return growth_of(value, are_multipliers) > 0; }));
}

double passing_test(const ComplexVector& multipliers, double value) {
  Complex product = 1;
  for (const Complex multiplier : multipliers) product *= (multiplier - value) / (std::abs(multiplier) + 1);
  return product.real();
}

NeutralPair neutral_pair(const ComplexVector& spectrum, bool are_multipliers) {
  NeutralPair pair;
  double least = HUGE_VAL;
  Complex sign = 1;
  for (std::size_t i = 0; i < spectrum.size(); ++i)
    for (std::size_t j = 0; j < i; ++j) {
      const Complex a = spectrum[i], b = spectrum[j];
      const Complex gap = are_multipliers ? (a * b - 1.0) / (std::abs(a * b) + 1) : a + b;
      const double size = std::abs(gap);
      if (size != 0) sign *= gap / size;
      if (size < least) {
        least = size;
        pair = {0, a, b};
      }
    }
  pair.test = least == HUGE_VAL || std::isnan(sign.real()) ? not_a_number : std::copysign(least, sign.real());
  return pair;
}

} // namespace pop::continuation
