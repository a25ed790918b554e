#include "analysis/lyapunov/terms.hpp"

#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

#include <algorithm>
#include <numeric>

namespace pop::lyapunov {
namespace {

/// Takes one square out of the form: the one that holds every term in the state `pivot`.
Square eliminate(const Frame& frame, ExprMatrix& form, std::size_t pivot, const std::vector<std::size_t>& others) {
  Square square{form[pivot][pivot], frame.offset(pivot)};
  Exprs parts{square.form};
  for (const std::size_t i : others) {
    const Expr share = factored(form[pivot][i] / square.weight);
    if (share.is_zero()) continue;
    check_budget();
    parts.push_back(share * frame.offset(i));
    for (const std::size_t j : others) form[i][j] = factored(form[i][j] - share * form[pivot][j]);
  }
  square.form = sum(parts);
  return square;
}

} // namespace

Terms terms_in(const Expr& e, const Exprs& states) {
  // Equal denominators must look alike.
  const Expr tidy = rewrite(e, [](const Expr& part) {
    const bool is_denominator =
        part.is(Kind::Power) && part.arg(0).is(Kind::Sum) && part.arg(1).is_integer() && part.arg(1).number() < 0;
    return is_denominator ? factored(part) : part;
  });
  std::map<Expr, Exprs> gathered;
  for (const Expr& term : terms_of(expand(tidy))) {
    Exprs varying, constant;
    for (const Expr& factor : factors_of(term)) (depends_on(factor, states) ? varying : constant).push_back(factor);
    gathered[product(varying)].push_back(product(constant));
  }
  Terms terms;
  for (const auto& [monomial, parts] : gathered) {
    check_budget();
    if (const Expr coefficient = factored(sum(parts)); !coefficient.is_zero()) terms.emplace(monomial, coefficient);
  }
  return terms;
}

Expr total(const Terms& terms) {
  Exprs parts;
  for (const auto& [monomial, coefficient] : terms) parts.push_back(coefficient * monomial);
  return sum(parts);
}

std::optional<std::pair<std::size_t, std::size_t>> quadratic_pair(const Expr& monomial, const Exprs& states) {
  Exprs factors = factors_of(monomial);
  if (const auto [base, exponent] = split_power(monomial); exponent == 2) factors = {base, base};
  if (factors.size() != 2) return std::nullopt;
  const std::size_t first = std::ranges::find(states, factors[0]) - states.begin();
  const std::size_t second = std::ranges::find(states, factors[1]) - states.begin();
  if (std::max(first, second) == states.size()) return std::nullopt;
  return std::pair(std::min(first, second), std::max(first, second));
}

Expr centred(const Frame& frame, const Terms& quadratic) {
  Exprs parts;
  for (const auto& [monomial, coefficient] : quadratic) {
    const auto [i, j] = *quadratic_pair(monomial, frame.states());
    parts.push_back(product({coefficient, frame.offset(i), frame.offset(j)}));
  }
  return sum(parts);
}

std::optional<std::vector<Square>> complete_squares(const Frame& frame, const Terms& quadratic, Premises& premises) {
  ExprMatrix form(frame.size(), Exprs(frame.size()));
  for (const auto& [monomial, coefficient] : quadratic) {
    const auto [i, j] = *quadratic_pair(monomial, frame.states());
    form[i][j] = form[j][i] = i == j ? coefficient : coefficient / 2;
  }
  std::vector<Square> squares;
  std::vector<std::size_t> others(frame.size());
  std::iota(others.begin(), others.end(), 0);
  for (std::size_t pivot = 0; pivot < frame.size(); ++pivot) {
    others.erase(others.begin());
    const Expr weight = form[pivot][pivot];
    const bool alone = std::ranges::all_of(others, [&](std::size_t i) { return frame.vanishes(form[pivot][i]); });
    if (alone && frame.vanishes(weight)) continue;
    if (premises.take(frame.prove(greater(weight, 0))))
      squares.push_back(alone ? Square{weight, frame.offset(pivot)} : eliminate(frame, form, pivot, others));
    else if (alone && premises.take(frame.prove(greater_equal(weight, 0))))
      squares.push_back({weight, frame.offset(pivot), false});
    else
      return std::nullopt;
  }
  return squares;
}

} // namespace pop::lyapunov
