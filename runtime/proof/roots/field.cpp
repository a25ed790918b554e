#include "proof/roots/field.hpp"

#include "support/budget.hpp"
#include "symbolic/polynomial.hpp"

#include <algorithm>

namespace pop::roots {

Exprs Field::trimmed(Exprs polynomial) const {
  while (!polynomial.empty() && constants.is_zero(polynomial.back())) polynomial.pop_back();
  return polynomial;
}

Field::Division Field::divide(Exprs dividend, const Exprs& divisor) const {
  Exprs quotient(std::max(dividend.size() + 1, divisor.size()) - divisor.size());
  for (std::size_t shift = quotient.size(); shift-- > 0; dividend.pop_back()) {
    check_budget();
    quotient[shift] = constants.reduce(dividend.back() / divisor.back());
    for (std::size_t k = 0; k + 1 < divisor.size(); ++k)
      dividend[shift + k] = constants.reduce(dividend[shift + k] - quotient[shift] * divisor[k]);
  }
  return {quotient, trimmed(dividend)};
}

Exprs Field::gcd(Exprs a, Exprs b) const {
  // Over the rationals Euclid's numbers grow fast, and FLINT's modular method is far quicker.
  if (std::ranges::all_of(a, &Expr::is_number) && std::ranges::all_of(b, &Expr::is_number) && !a.empty()) {
    const Expr x = symbol("variable#");
    const Ring ring({x});
    const Polynomial common =
        Polynomial::from(ring, value_at(a, x))->gcd(Polynomial::from(ring, value_at(b, x)).value());
    const proof::Coefficients coefficients = proof::rational_coefficients(common.to_expr(), x).value();
    a.assign(coefficients.begin(), coefficients.end());
    b.clear();
  }
  while (!b.empty()) {
    b = divide(b, {b.back()}).quotient;
    a = divide(a, b).remainder;
    std::swap(a, b);
  }
  return a.empty() ? a : divide(a, {a.back()}).quotient;
}

Exprs Field::derivative(const Exprs& polynomial) {
  Exprs result;
  for (std::size_t k = 1; k < polynomial.size(); ++k) result.push_back(k * polynomial[k]);
  return result;
}

Expr Field::value_at(const Exprs& polynomial, const Expr& x) {
  Exprs terms;
  for (std::size_t k = 0; k < polynomial.size(); ++k) terms.push_back(polynomial[k] * pow(x, k));
  return sum(terms);
}

std::vector<std::size_t> Field::eliminate(ExprMatrix& rows) const {
  std::vector<std::size_t> pivots;
  for (std::size_t column = 0; pivots.size() < rows.size() && column < rows[0].size(); ++column) {
    check_budget();
    const auto target = rows.begin() + std::ssize(pivots);
    const auto found =
        std::find_if(target, rows.end(), [&](const Exprs& row) { return !constants.is_zero(row[column]); });
    if (found == rows.end()) continue;
    std::iter_swap(target, found);
    const Expr inverse = constants.reduce(1 / (*target)[column]);
    for (Expr& entry : *target) entry = constants.reduce(entry * inverse);
    for (auto row = rows.begin(); row != rows.end(); ++row) {
      const Expr scale = (*row)[column];
      if (row == target || scale.is_zero()) continue;
      for (std::size_t j = column; j < row->size(); ++j) (*row)[j] = constants.reduce((*row)[j] - scale * (*target)[j]);
    }
    pivots.push_back(column);
  }
  return pivots;
}

std::vector<Exprs> Field::null_space(ExprMatrix rows, std::size_t columns) const {
  const std::vector<std::size_t> pivots = eliminate(rows);
  std::vector<Exprs> basis;
  for (std::size_t free = 0; free < columns; ++free) {
    if (std::ranges::find(pivots, free) != pivots.end()) continue;
    Exprs& vector = basis.emplace_back(columns);
    vector[free] = 1;
    for (std::size_t i = 0; i < pivots.size() && pivots[i] < free; ++i) vector[pivots[i]] = -rows[i][free];
  }
  return basis;
}

} // namespace pop::roots
