// Solves (λ I − J) x = b for an implicit step. The states are ordered so that J is a narrow band where its pattern
// allows, as in a chain of patches: a step then costs time in proportion to their number, and not its cube.
#pragma once

#include <complex>
#include <vector>

namespace pop::numeric {

struct MatrixEntry {
  std::size_t row, column;
  double value;
};
using SparseMatrix = std::vector<MatrixEntry>;

class ShiftedSolver {
public:
  using Complex = std::complex<double>;

  /// Pivots are chosen as if each unknown were measured in its own scale, so a tiny state keeps its digits.
  void factor(Complex shift, const SparseMatrix& matrix, const std::vector<double>& scales);
  /// Turns b into x, which is not finite if the matrix is singular.
  void solve(std::vector<Complex>& b);

private:
  void measure_band(const SparseMatrix& matrix);
  void eliminate();
  /// Row i holds the columns from i − width_ to i + 2 width_, which leaves room for exchanges.
  Complex* row(std::size_t i) { return entries_.data() + (i * stride_ + (is_full_ ? 0 : width_ - i)); }

  std::size_t size_ = 0, width_ = 0, stride_ = 0;
  bool is_full_ = true;
  std::vector<std::size_t> places_, pivots_;
  std::vector<double> scales_;
  std::vector<Complex> entries_, work_;
};

} // namespace pop::numeric
