#include "numeric/continuation/cyclic.hpp"

#include <algorithm>

namespace pop::continuation {
namespace {

constexpr std::size_t tail = extras + sides;

/// The columns of the work table are [x[j] | x[j + 1] | x[0] | extras | sides]. Its rows are what the earlier links
/// leave, then link j, then the closing equations.
void load(Matrix& work, const Link& link, std::size_t size, std::size_t start_column) {
  const std::size_t inner = link.rows - extras;
  for (std::size_t i = 0; i < size + extras; ++i) {
    double* const row = work[size + i];
    const double* const source = link[inner - size + i] + inner;
    if (i < size) {
      std::fill_n(row, work.columns, 0.0);
      row[size + i] = 1;
    }
    for (std::size_t j = 0; j < size; ++j) row[start_column + j] += source[j];
    for (std::size_t j = 0; j < tail; ++j) row[3 * size + j] += source[size + j];
  }
}

/// Makes x[j + 1] the next unknown to eliminate.
void shift(Matrix& work, std::size_t size) {
  for (std::size_t i = size; i < work.rows; ++i) {
    std::copy_n(work[i] + size, size, work[i]);
    std::fill_n(work[i] + size, size, 0.0);
  }
  std::copy_n(work[size], size * work.columns, work[0]);
}

/// x[0] and the extras, from what is left once x[N] is x[0].
std::optional<Matrix> close(const Matrix& work, std::size_t size) {
  Matrix last(size + extras, size + tail);
  for (std::size_t i = 0; i < last.rows; ++i) {
    std::copy_n(work[size + i] + 2 * size, size + tail, last[i]);
    for (std::size_t j = 0; j < size; ++j) last[i][j] += work[size + i][j];
  }
  if (!eliminate(last, last.rows, last.rows)) return std::nullopt;
  return last;
}

double product(const double* a, const double* b, std::size_t count) {
  double total = 0;
  for (std::size_t i = 0; i < count; ++i) total += a[i] * b[i];
  return total;
}

Vector substitute_back(const std::vector<Link>& links, const Matrix& kept, const Matrix& last, std::size_t side) {
  const std::size_t size = last.rows - extras, stride = links[0].rows - extras, end = stride * links.size();
  Vector x(end + extras), ends(size + extras);
  for (std::size_t i = 0; i < last.rows; ++i) ends[i] = last[i][last.rows + side];
  std::copy_n(ends.data(), size, x.data());
  std::copy_n(ends.data() + size, extras, x.data() + end);
  for (std::size_t j = links.size(); j-- > 0;) {
    double* const start = x.data() + j * stride;
    const double* const next = j + 1 == links.size() ? x.data() : start + stride;
    for (std::size_t i = 0; j > 0 && i < size; ++i) {
      const double* const row = kept[j * size + i];
      start[i] = row[3 * size + extras + side] - product(row + size, next, size) -
                 product(row + 2 * size, ends.data(), size + extras);
    }
    for (std::size_t i = 0; i + size < stride; ++i) {
      const double* const row = links[j][i] + stride;
      start[size + i] =
          row[size + extras + side] - product(row, start, size) - product(row + size, ends.data() + size, extras);
    }
  }
  return x;
}

} // namespace

std::optional<std::array<Vector, sides>> solve_cyclic(std::vector<Link>& links, std::size_t size) {
  Matrix work(2 * size + extras, 3 * size + tail), kept(links.size() * size, work.columns);
  for (std::size_t j = 0; j < links.size(); ++j) {
    const std::size_t inner = links[j].rows - extras;
    if (!eliminate(links[j], inner, inner)) return std::nullopt;
    load(work, links[j], size, j == 0 ? 2 * size : 0);
    if (j > 0 && !eliminate(work, size, 2 * size)) return std::nullopt;
    std::copy_n(work[0], size * work.columns, kept[j * size]);
    shift(work, size);
  }
  const auto last = close(work, size);
  if (!last) return std::nullopt;
  return std::array{substitute_back(links, kept, *last, 0), substitute_back(links, kept, *last, 1)};
}

} // namespace pop::continuation
