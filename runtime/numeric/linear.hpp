// Dense linear algebra in floating point.
#pragma once

#include <complex>
#include <memory>
#include <span>
#include <vector>

namespace pop::numeric {

using Vector = std::vector<double>;
using ComplexVector = std::vector<std::complex<double>>;

/// Stored row by row.
struct Matrix {
  std::size_t rows = 0, columns = 0;
  Vector entries;

  Matrix() = default;
  Matrix(std::size_t height, std::size_t width) : rows(height), columns(width), entries(height * width) {}
  static Matrix identity(std::size_t size);

  double& operator()(std::size_t row, std::size_t column) { return entries[row * columns + column]; }
  double operator()(std::size_t row, std::size_t column) const { return entries[row * columns + column]; }
  double* data() { return entries.data(); }
  const double* data() const { return entries.data(); }
  Matrix transposed() const;
};

Matrix operator*(const Matrix& a, const Matrix& b);
Vector operator*(const Matrix& a, std::span<const double> x);
double dot(std::span<const double> a, std::span<const double> b);
double norm(std::span<const double> x);

/// An LU decomposition with partial pivoting. Factoring another matrix of the same size reuses the storage.
class Lu {
public:
  Lu();
  explicit Lu(const Matrix& square);
  Lu(Lu&&) noexcept;
  Lu& operator=(Lu&&) noexcept;
  ~Lu();

  /// False if a pivot is zero or not finite.
  bool factor(const Matrix& square);
  bool is_regular() const;
  void solve_in_place(std::span<double> right) const;
  Vector solve(Vector right) const;
  Matrix inverse() const;
  double determinant() const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

struct Eigensystem {
  ComplexVector values;
  std::vector<ComplexVector> vectors; ///< of length 1, one for each value
};

/// By decreasing real part, then decreasing imaginary part. All NaN if an entry is not finite.
ComplexVector eigenvalues(const Matrix& square);
Eigensystem eigensystem(const Matrix& square);

/// The x that makes |a x - right| least, by QR with column pivoting.
Vector least_squares(const Matrix& a, std::span<const double> right);

/// a = u diag(values) vᵀ, the values decreasing. `u` has one column for each value; `v` is square, so its last columns
/// span the null space.
struct Svd {
  Matrix u, v;
  Vector values;
};

Svd svd(const Matrix& a);

} // namespace pop::numeric
