#include "numeric/ode/banded.hpp"

#include "support/budget.hpp"
#include "support/diagnostic.hpp"

#include <algorithm>
#include <numeric>

namespace pop::numeric {
namespace {

using Complex = ShiftedSolver::Complex;

constexpr std::size_t smallest_worth_ordering = 16;
/// A full matrix of 4,000 states, in 256 MB.
constexpr std::size_t most_entries = 16'000'000;

/// Without the recovery of infinities that makes the standard product a call.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

double magnitude(Complex z) { return std::abs(z.real()) + std::abs(z.imag()); }

Complex reciprocal(Complex z) {
  const double size = magnitude(z);
  return std::conj(z / size) / (std::norm(z / size) * size);
}

/// The place of each state in a breadth-first walk from one with few neighbours (Cuthill and McKee's ordering).
std::vector<std::size_t> banded_places(const SparseMatrix& matrix, std::size_t size) {
  std::vector<std::vector<std::size_t>> neighbours(size);
  for (const MatrixEntry& entry : matrix) {
    neighbours[entry.row].push_back(entry.column);
    neighbours[entry.column].push_back(entry.row);
  }
  std::vector<std::size_t> roots(size), places(size, size), walk;
  std::iota(roots.begin(), roots.end(), 0);
  std::ranges::stable_sort(roots, {}, [&](std::size_t i) { return neighbours[i].size(); });
  const auto visit = [&](std::size_t i) {
    if (places[i] < size) return;
    places[i] = walk.size();
    walk.push_back(i);
  };
  std::size_t done = 0;
  for (const std::size_t root : roots)
    for (visit(root); done < walk.size(); ++done) std::ranges::for_each(neighbours[walk[done]], visit);
  return places;
}

} // namespace

void ShiftedSolver::measure_band(const SparseMatrix& matrix) {
  places_.resize(size_);
  std::iota(places_.begin(), places_.end(), 0);
  if (size_ >= smallest_worth_ordering && matrix.size() < size_ * size_ / 4) places_ = banded_places(matrix, size_);
  width_ = 0;
  for (const MatrixEntry& entry : matrix) {
    const auto [low, high] = std::minmax(places_[entry.row], places_[entry.column]);
    width_ = std::max(width_, high - low);
  }
  is_full_ = 3 * width_ + 1 >= size_;
  stride_ = is_full_ ? size_ : 3 * width_ + 1;
  if (size_ * stride_ > most_entries)
    fail("too-large", phrase("an implicit step for {} states that interact this widely needs too much memory", size_),
         phrase("Choose an explicit method: `using dopri5`."));
}

void ShiftedSolver::factor(Complex shift, const SparseMatrix& matrix, const std::vector<double>& scales) {
  size_ = scales.size();
  scales_ = scales;
  measure_band(matrix);
  entries_.assign(size_ * stride_, 0);
  for (std::size_t i = 0; i < size_; ++i) row(i)[i] = shift;
  for (const MatrixEntry& entry : matrix)
    row(places_[entry.row])[places_[entry.column]] -= entry.value * (scales[entry.column] / scales[entry.row]);
  eliminate();
}

void ShiftedSolver::eliminate() {
  pivots_.resize(size_);
  for (std::size_t k = 0; k < size_; ++k) {
    if (width_ > 64) check_budget();
    const std::size_t rows_end = std::min(size_, k + width_ + 1), columns_end = std::min(size_, k + 2 * width_ + 1);
    std::size_t& pivot = pivots_[k] = k;
    for (std::size_t i = k + 1; i < rows_end; ++i)
      if (magnitude(row(i)[k]) > magnitude(row(pivot)[k])) pivot = i;
    Complex* top = row(k);
    if (pivot != k) std::swap_ranges(top + k, top + columns_end, row(pivot) + k);
    top[k] = reciprocal(top[k]);
    for (std::size_t i = k + 1; i < rows_end; ++i) {
      Complex* below = row(i);
      if (below[k] == 0.0) continue;
      const Complex multiple = below[k] = times(below[k], top[k]);
      for (std::size_t j = k + 1; j < columns_end; ++j) below[j] -= times(multiple, top[j]);
    }
  }
}

void ShiftedSolver::solve(std::vector<Complex>& b) {
  work_.resize(size_);
  for (std::size_t i = 0; i < size_; ++i) work_[places_[i]] = b[i] / scales_[i];
  for (std::size_t k = 0; k < size_; ++k) {
    std::swap(work_[k], work_[pivots_[k]]);
    for (std::size_t i = k + 1; i < std::min(size_, k + width_ + 1); ++i) work_[i] -= times(row(i)[k], work_[k]);
  }
  for (std::size_t k = size_; k-- > 0;) {
    const Complex* entries = row(k);
    Complex rest = work_[k];
    for (std::size_t j = k + 1; j < std::min(size_, k + 2 * width_ + 1); ++j) rest -= times(entries[j], work_[j]);
    work_[k] = times(rest, entries[k]);
  }
  for (std::size_t i = 0; i < size_; ++i) b[i] = work_[places_[i]] * scales_[i];
}

} // namespace pop::numeric
