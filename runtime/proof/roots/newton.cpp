#include "proof/roots/newton.hpp"

#include "support/budget.hpp"

#include <algorithm>
#include <cmath>

namespace pop::roots {
namespace {

using Cells = std::vector<Cell>;

/// Roughly the inverse of the middle of a matrix, by Gauss-Jordan. Its errors cost sharpness, never rigour.
std::optional<Cells> preconditioner(const Cells& matrix) {
  const std::size_t n = matrix.size();
  Cells rows(n, Cell(2 * n));
  for (std::size_t i = 0; i < n; ++i) {
    std::ranges::transform(matrix[i], rows[i].begin(), &Interval::centre);
    rows[i][n + i] = Interval(1);
  }
  for (std::size_t k = 0; k < n; ++k) {
    const auto size = [&](const Cell& row) { return std::abs(row[k].midpoint()); };
    std::iter_swap(rows.begin() + k, std::ranges::max_element(rows.begin() + k, rows.end(), {}, size));
    const Interval pivot = rows[k][k];
    if (pivot.contains_zero()) return std::nullopt;
    for (Interval& entry : rows[k]) entry = (entry / pivot).centre();
    for (std::size_t i = 0; i < n; ++i) {
      const Interval scale = rows[i][k];
      for (std::size_t j = k; j < 2 * n && i != k; ++j) rows[i][j] = (rows[i][j] - scale * rows[k][j]).centre();
    }
  }
  for (Cell& row : rows) row.erase(row.begin(), row.begin() + n);
  return rows;
}

} // namespace

Box with_cell(Box around, const Exprs& unknowns, const Cell& cell) {
  for (std::size_t i = 0; i < unknowns.size(); ++i) around.insert_or_assign(unknowns[i], cell[i]);
  return around;
}

SquareSystem::SquareSystem(Exprs functions, Exprs variables)
    : equations(std::move(functions)), unknowns(std::move(variables)), slopes(jacobian(equations, unknowns)) {}

std::optional<Cell> SquareSystem::image(const Cell& cell, const Box& around, long precision) const {
  const std::size_t n = cell.size();
  if (!std::ranges::all_of(cell, &Interval::is_bounded)) return std::nullopt;
  Cell middle, values;
  for (const Interval& range : cell) middle.push_back(range.with_precision(precision).centre());
  proof::Encloser throughout(with_cell(around, unknowns, cell), precision);
  proof::Encloser at_middle(with_cell(around, unknowns, middle), precision);
  Cells matrix(n);
  for (std::size_t i = 0; i < n; ++i) {
    if (!throughout(equations[i]).is_defined()) return std::nullopt;
    values.push_back(at_middle(equations[i]));
    for (const Expr& slope : slopes[i])
      if (const Interval& entry = matrix[i].emplace_back(throughout(slope)); !entry.is_defined() || !entry.is_bounded())
        return std::nullopt;
  }
  if (n == 1 && !matrix[0][0].contains_zero()) return Cell{middle[0] - values[0] / matrix[0][0]};
  const auto inverse = preconditioner(matrix);
  if (!inverse) return std::nullopt;
  Cell result = middle;
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < n; ++j) {
      Interval entry(i == j ? 1 : 0);
      for (std::size_t k = 0; k < n; ++k) entry = entry - (*inverse)[i][k] * matrix[k][j];
      result[i] = result[i] - (*inverse)[i][j] * values[j] + entry * (cell[j] - middle[j]);
    }
  return result;
}

Cell SquareSystem::narrowed(Cell cell, const Box& around, long precision) const {
  for (long step = 0; step < precision; ++step) {
    check_budget();
    const auto next = image(cell, around, precision);
    bool gained = false;
    for (std::size_t i = 0; next && i < cell.size(); ++i) {
      const Interval part = intersect(cell[i], (*next)[i]);
      const Interval offset = part - part.centre(), before = cell[i] - cell[i].centre();
      gained = gained || (before * Interval(Rational(63, 64))).contains_in_interior(offset);
      cell[i] = part;
    }
    if (!gained) break;
  }
  return cell;
}

} // namespace pop::roots
