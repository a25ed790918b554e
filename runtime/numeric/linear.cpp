#include "numeric/linear.hpp"

#include <algorithm>
#include <numeric>

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <Eigen/SVD>

namespace pop::numeric {
namespace {

using Dense = Eigen::MatrixXd;
using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::Map<const RowMajor> view(const Matrix& a) {
  return {a.data(), static_cast<Eigen::Index>(a.rows), static_cast<Eigen::Index>(a.columns)};
}

Matrix plain(const Dense& a) {
  Matrix result(a.rows(), a.cols());
  Eigen::Map<RowMajor>(result.data(), a.rows(), a.cols()) = a;
  return result;
}

Eigensystem decompose(const Matrix& square, bool with_vectors) {
  const std::size_t n = square.rows;
  if (n == 0) return {};
  Eigen::EigenSolver<Dense> solver;
  const Dense a = view(square);
  if (!a.allFinite() || solver.compute(a, with_vectors).info() != Eigen::Success) {
    const ComplexVector unknown(n, {NAN, NAN});
    return {unknown, std::vector<ComplexVector>(with_vectors ? n : 0, unknown)};
  }
  const auto& values = solver.eigenvalues();
  std::vector<Eigen::Index> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(),
                    [&](Eigen::Index i) { return std::pair(values[i].real(), values[i].imag()); });
  const Eigen::MatrixXcd vectors = with_vectors ? solver.eigenvectors() : Eigen::MatrixXcd();
  Eigensystem result;
  for (const Eigen::Index i : order) {
    result.values.push_back(values[i]);
    if (with_vectors) result.vectors.emplace_back(&vectors(0, i), &vectors(0, i) + n);
  }
  return result;
}

} // namespace

Matrix Matrix::identity(std::size_t size) {
  Matrix result(size, size);
  for (std::size_t i = 0; i < size; ++i) result(i, i) = 1;
  return result;
}

Matrix Matrix::transposed() const { return plain(view(*this).transpose()); }

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix result(a.rows, b.columns);
  for (std::size_t i = 0; i < a.rows; ++i)
    for (std::size_t k = 0; k < a.columns; ++k)
      for (std::size_t j = 0; j < b.columns; ++j) result(i, j) += a(i, k) * b(k, j);
  return result;
}

Vector operator*(const Matrix& a, std::span<const double> x) {
  Vector result(a.rows);
  for (std::size_t i = 0; i < a.rows; ++i) result[i] = dot({a.data() + i * a.columns, a.columns}, x);
  return result;
}

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double norm(std::span<const double> x) { return std::sqrt(dot(x, x)); }

struct Lu::State {
  Dense matrix;
  Eigen::PartialPivLU<Dense> lu;
  bool regular = false;
};

Lu::Lu() : state_(std::make_unique<State>()) {}
Lu::Lu(const Matrix& square) : Lu() { factor(square); }
Lu::Lu(Lu&&) noexcept = default;
Lu& Lu::operator=(Lu&&) noexcept = default;
Lu::~Lu() = default;

bool Lu::factor(const Matrix& square) {
  state_->matrix = view(square);
  const auto pivots = state_->lu.compute(state_->matrix).matrixLU().diagonal();
  return state_->regular = pivots.allFinite() && (pivots.array() != 0).all();
}

bool Lu::is_regular() const { return state_->regular; }

void Lu::solve_in_place(std::span<double> right) const {
  thread_local Eigen::VectorXd copy;
  Eigen::Map<Eigen::VectorXd> x(right.data(), std::ssize(right));
  copy = x;
  x = state_->lu.solve(copy);
}

Vector Lu::solve(Vector right) const {
  solve_in_place(right);
  return right;
}

Matrix Lu::inverse() const {
  Matrix columns = Matrix::identity(state_->matrix.rows());
  for (std::size_t i = 0; i < columns.rows; ++i) solve_in_place({&columns(i, 0), columns.rows});
  return columns.transposed();
}

double Lu::determinant() const { return state_->lu.determinant(); }

ComplexVector eigenvalues(const Matrix& square) { return decompose(square, false).values; }
Eigensystem eigensystem(const Matrix& square) { return decompose(square, true); }

Vector least_squares(const Matrix& a, std::span<const double> right) {
  const Dense matrix = view(a);
  const Eigen::VectorXd target = Eigen::Map<const Eigen::VectorXd>(right.data(), std::ssize(right));
  const Eigen::VectorXd x = Eigen::ColPivHouseholderQR<Dense>(matrix).solve(target);
  return {x.data(), x.data() + x.size()};
}

Svd svd(const Matrix& a) {
  const Dense matrix = view(a);
  const std::size_t count = std::min(a.rows, a.columns);
  if (count == 0 || !matrix.allFinite())
    return {Matrix(a.rows, count), Matrix::identity(a.columns), Vector(count, NAN)};
  const Eigen::JacobiSVD<Dense> parts(matrix, Eigen::ComputeThinU | Eigen::ComputeFullV);
  const Eigen::VectorXd& values = parts.singularValues();
  return {plain(parts.matrixU()), plain(parts.matrixV()), {values.data(), values.data() + values.size()}};
}

} // namespace pop::numeric
