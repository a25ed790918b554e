#include "symbolic/matrix.hpp"

#include "symbolic/rational_function.hpp"

#include <algorithm>

namespace pop {
namespace {

using Row = std::vector<RationalFunction>;
using Rows = std::vector<Row>;

Rows in_one_ring(const ExprMatrix& matrix) {
  Exprs entries;
  for (const Exprs& row : matrix) entries.insert(entries.end(), row.begin(), row.end());
  if (entries.empty()) return {};
  const Row converted = rational_functions(entries);
  Rows rows;
  for (auto first = converted.begin(); first != converted.end(); first += std::ssize(matrix[0]))
    rows.emplace_back(first, first + std::ssize(matrix[0]));
  return rows;
}

/// Arithmetic in the ring does not know the identities of roots; factoring again applies them.
Expr finished(const RationalFunction& function) {
  const Exprs& variables = function.numerator.ring().variables();
  if (std::ranges::all_of(variables, [](const Expr& variable) { return variable.args().empty(); }))
    return to_expr(factorise(function));
  return factored(function.numerator.to_expr() / function.denominator.to_expr());
}

bool vanishes(const RationalFunction& entry) {
  const Exprs& variables = entry.numerator.ring().variables();
  const bool has_roots = std::ranges::any_of(variables, [](const Expr& variable) { return variable.is(Kind::Power); });
  return entry.numerator.is_zero() || (has_roots && is_identically_zero(entry.numerator.to_expr()));
}

/// Reduced row echelon form in the first `columns` columns; returns the pivot column of each leading row.
std::vector<std::size_t> eliminate(Rows& rows, std::size_t columns) {
  std::vector<std::size_t> pivots;
  for (std::size_t column = 0; column < columns && pivots.size() < rows.size(); ++column) {
    const auto weight = [&](const Row& row) {
      return vanishes(row[column]) ? SIZE_MAX
                                   : row[column].numerator.term_count() + row[column].denominator.term_count();
    };
    const auto target = rows.begin() + std::ssize(pivots);
    const auto lightest = std::ranges::min_element(target, rows.end(), {}, weight);
    if (weight(*lightest) == SIZE_MAX) continue;
    std::iter_swap(target, lightest);
    const RationalFunction pivot = (*target)[column];
    for (RationalFunction& entry : *target) entry = entry / pivot;
    for (auto row = rows.begin(); row != rows.end(); ++row) {
      const RationalFunction scale = (*row)[column];
      if (row == target || scale.numerator.is_zero()) continue;
      for (std::size_t j = column; j < row->size(); ++j) (*row)[j] = (*row)[j] - scale * (*target)[j];
    }
    pivots.push_back(column);
  }
  return pivots;
}

/// Berkowitz's method, which never divides.
Row characteristic(const Rows& a) {
  const RationalFunction zero = whole({a[0][0].numerator.ring(), 0}), one = whole({zero.numerator.ring(), 1});
  Row polynomial{one};
  for (std::size_t k = 0; k < a.size(); ++k) {
    const auto times = [&](const Row& row, const Row& vector) {
      RationalFunction total = zero;
      for (std::size_t j = 0; j < k; ++j) total = total + row[j] * vector[j];
      return total;
    };
    Row toeplitz{one, zero - a[k][k]}, vector;
    for (std::size_t i = 0; i < k; ++i) vector.push_back(a[i][k]);
    for (std::size_t power = 0; power < k; ++power) {
      toeplitz.push_back(zero - times(a[k], vector));
      Row next;
      for (std::size_t i = 0; i < k && power + 1 < k; ++i) next.push_back(times(a[i], vector));
      vector = std::move(next);
    }
    Row longer(k + 2, zero);
    for (std::size_t i = 0; i < longer.size(); ++i)
      for (std::size_t j = 0; j <= std::min(i, k); ++j) longer[i] = longer[i] + toeplitz[i - j] * polynomial[j];
    polynomial = std::move(longer);
  }
  return polynomial;
}

} // namespace

Expr trace(const ExprMatrix& matrix) {
  Exprs diagonal;
  for (std::size_t i = 0; i < matrix.size(); ++i) diagonal.push_back(matrix[i][i]);
  return factored(sum(diagonal));
}

Expr determinant(const ExprMatrix& matrix) {
  if (matrix.empty()) return 1;
  return (matrix.size() % 2 == 0 ? 1 : -1) * finished(characteristic(in_one_ring(matrix)).back());
}

Exprs characteristic_coefficients(const ExprMatrix& matrix) {
  if (matrix.empty()) return {1};
  Exprs result;
  for (const RationalFunction& coefficient : characteristic(in_one_ring(matrix)))
    result.push_back(finished(coefficient));
  return result;
}

std::vector<Exprs> null_space(const ExprMatrix& matrix, std::size_t columns) {
  Rows rows = in_one_ring(matrix);
  const std::vector<std::size_t> pivots = eliminate(rows, columns);
  std::vector<Exprs> basis;
  for (std::size_t free = 0; free < columns; ++free) {
    if (std::ranges::find(pivots, free) != pivots.end()) continue;
    Exprs& vector = basis.emplace_back(columns);
    vector[free] = 1;
    for (std::size_t i = 0; i < pivots.size(); ++i) vector[pivots[i]] = -finished(rows[i][free]);
  }
  return basis;
}

std::optional<Exprs> solve_linear(const ExprMatrix& matrix, const Exprs& right) {
  const std::size_t columns = matrix.empty() ? 0 : matrix[0].size();
  ExprMatrix augmented = matrix;
  for (std::size_t i = 0; i < augmented.size(); ++i) augmented[i].push_back(right[i]);
  Rows rows = in_one_ring(augmented);
  const std::vector<std::size_t> pivots = eliminate(rows, columns);
  Exprs solution(columns);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (i < pivots.size())
      solution[pivots[i]] = finished(rows[i].back());
    else if (!vanishes(rows[i].back()))
      return std::nullopt;
  }
  return solution;
}

} // namespace pop
