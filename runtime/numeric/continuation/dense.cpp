#include "numeric/continuation/dense.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pop::continuation {

template <class Number>
std::optional<Number> eliminate(Table<Number>& table, std::size_t unknowns, std::size_t candidates) {
  Number product = 1;
  const std::size_t width = table.columns;
  for (std::size_t column = 0; column < unknowns; ++column) {
    std::size_t best = column;
    for (std::size_t row = column + 1; row < candidates; ++row)
      if (std::abs(table[row][column]) > std::abs(table[best][column])) best = row;
    const Number pivot = table[best][column];
    if (!(std::abs(pivot) > 0) || !std::isfinite(std::abs(pivot))) return std::nullopt;
    product *= best == column ? pivot : -pivot;
    Number* const lead = table[column];
    if (best != column) std::swap_ranges(lead + column, lead + width, table[best] + column);
    const Number inverse = 1.0 / pivot;
    for (std::size_t j = column + 1; j < width; ++j) lead[j] *= inverse;
    for (std::size_t row = 0; row < table.rows; ++row) {
      Number* const target = table[row];
      const Number factor = target[column];
      if (row == column || factor == 0.0) continue;
      for (std::size_t j = column + 1; j < width; ++j) target[j] -= factor * lead[j];
    }
  }
  return product;
}
template std::optional<double> eliminate(Table<double>&, std::size_t, std::size_t);
template std::optional<Complex> eliminate(Table<Complex>&, std::size_t, std::size_t);

double determinant(Matrix matrix) {
  if (!all_finite(matrix.entries)) return not_a_number;
  return eliminate(matrix, matrix.rows, matrix.rows).value_or(0);
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix product(a.rows, b.columns);
  for (std::size_t i = 0; i < a.rows; ++i)
    for (std::size_t k = 0; k < b.rows; ++k)
      for (std::size_t j = 0; j < b.columns; ++j) product[i][j] += a[i][k] * b[k][j];
  return product;
}

Matrix submatrix(const Matrix& matrix, const std::vector<std::size_t>& indices) {
  Matrix part(indices.size(), indices.size());
  for (std::size_t i = 0; i < indices.size(); ++i)
    for (std::size_t j = 0; j < indices.size(); ++j) part[i][j] = matrix[indices[i]][indices[j]];
  return part;
}

double dot(const Vector& a, const Vector& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

double dot(const Vector& a, const Vector& b, const Vector& weights) {
  double total = 0;
  for (std::size_t i = 0; i < a.size(); ++i) total += a[i] * b[i] * weights[i];
  return total;
}

double norm(const Vector& a, const Vector& weights) { return std::sqrt(dot(a, a, weights)); }

Vector moved(Vector a, double factor, const Vector& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] += factor * b[i];
  return a;
}

Vector scaled(Vector a, double factor) {
  for (double& entry : a) entry *= factor;
  return a;
}

Vector entrywise(Vector a, const Vector& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] *= b[i];
  return a;
}

Vector unit_vector(std::size_t size, std::size_t index) {
  Vector result(size);
  result[index] = 1;
  return result;
}

bool all_finite(const Vector& values) {
  return std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
}

Vector spread_point(std::size_t index, std::size_t dimensions) {
  // Multiples of the powers of 1/φ, where φ^(d+1) = φ + 1: the golden ratio's analogue in d dimensions.
  double root = 1.5;
  for (int i = 0; i < 12; ++i) root = std::pow(1 + root, 1.0 / static_cast<double>(dimensions + 1));
  Vector point(dimensions);
  double stride = 1;
  for (double& coordinate : point) {
    stride /= root;
    coordinate = std::fmod(0.5 + stride * static_cast<double>(index + 1), 1.0);
  }
  return point;
}

// False position, with the Anderson–Björck weight that keeps both ends moving.
double find_zero(const std::function<double(double)>& function, double at_start, double at_end, double tolerance) {
  double old = 0, recent = 1, at_old = at_start, at_recent = at_end;
  for (int iteration = 0; iteration < 80 && at_recent != 0; ++iteration) {
    const bool halve = iteration % 4 == 3 && iteration > 4;
    const double next = halve ? (old + recent) / 2 : recent - at_recent * (recent - old) / (at_recent - at_old);
    const double value = function(next);
    const bool settled = std::abs(next - recent) < tolerance && iteration > 0 &&
                         std::abs(value) < 1e-3 * std::min(std::abs(at_start), std::abs(at_end));
    if (std::isnan(value) || settled || std::abs(recent - old) < tolerance) return next;
    if ((value > 0) != (at_recent > 0)) {
      old = recent;
      at_old = at_recent;
    } else if (!halve) {
      const double weight = 1 - value / at_recent;
      at_old *= weight > 0.01 ? weight : 0.5;
    }
    recent = next;
    at_recent = value;
  }
  return recent;
}

} // namespace pop::continuation
