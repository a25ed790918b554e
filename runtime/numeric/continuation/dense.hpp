// Small dense problems, solved in place. Continuation solves millions of them, so they allocate next to nothing.
#pragma once

#include <algorithm>
#include <complex>
#include <functional>
#include <limits>
#include <optional>
#include <vector>

namespace pop::continuation {

using Vector = std::vector<double>;
using Complex = std::complex<double>;
using ComplexVector = std::vector<Complex>;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double full_turn = 6.283185307179586477;

/// A matrix stored by rows.
template <class Number>
struct Table {
  Table() = default;
  Table(std::size_t height, std::size_t width) : rows(height), columns(width), entries(height * width) {}
  Number* operator[](std::size_t row) { return entries.data() + row * columns; }
  const Number* operator[](std::size_t row) const { return entries.data() + row * columns; }
  void clear() { std::fill(entries.begin(), entries.end(), Number()); }

  std::size_t rows = 0, columns = 0;
  std::vector<Number> entries;
};
using Matrix = Table<double>;

/// Gauss–Jordan elimination of the first `unknowns` columns, with pivots from the first `candidates` rows. Row i then
/// has coefficient 1 in unknown i, and the rows after `unknowns` are free of them; only the other columns are written.
/// Returns the determinant of the pivot rows, or nothing if one is zero or not finite.
template <class Number>
std::optional<Number> eliminate(Table<Number>& table, std::size_t unknowns, std::size_t candidates);

/// Of the leading square.
double determinant(Matrix matrix);
Matrix operator*(const Matrix& a, const Matrix& b);
/// The rows and columns with these indices.
Matrix submatrix(const Matrix& matrix, const std::vector<std::size_t>& indices);

double dot(const Vector& a, const Vector& b);
double dot(const Vector& a, const Vector& b, const Vector& weights);
double norm(const Vector& a, const Vector& weights);
/// a + factor · b
Vector moved(Vector a, double factor, const Vector& b);
Vector scaled(Vector a, double factor);
Vector entrywise(Vector a, const Vector& b);
Vector unit_vector(std::size_t size, std::size_t index);
bool all_finite(const Vector& values);

/// Term `index` of an evenly spread sequence in the unit cube: searches use it, so that they repeat exactly.
Vector spread_point(std::size_t index, std::size_t dimensions);

/// A zero in [0, 1] of a function whose values at the ends have opposite signs. It stops at a value that is NaN.
double find_zero(const std::function<double(double)>& function, double at_start, double at_end, double tolerance);

} // namespace pop::continuation
