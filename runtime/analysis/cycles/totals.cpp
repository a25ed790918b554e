#include "analysis/cycles/totals.hpp"

#include "numeric/continuation/family.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"

#include <algorithm>
#include <numeric>

namespace pop::cycles {
namespace {

/// Compartment models are small, and multiplying out a large community is slow.
constexpr std::size_t most_states = 16;

/// A row for each distinct term of the changes, with its coefficient in each of them.
ExprMatrix term_coefficients(const Exprs& change, const std::vector<std::size_t>& order) {
  std::map<Expr, Exprs> rows;
  for (std::size_t column = 0; column < order.size(); ++column)
    for (const Expr& term : terms_of(expand(change[order[column]]))) {
      const auto [coefficient, rest] = split_coefficient(term);
      rows.try_emplace(rest, order.size()).first->second[column] += coefficient;
    }
  ExprMatrix matrix;
  for (auto& [term, row] : rows) matrix.push_back(std::move(row));
  return matrix;
}

} // namespace

Totals hold_totals(const System& system) {
  Totals totals{system};
  if (system.size() < 2 || system.size() > most_states ||
      !std::ranges::all_of(system.initial, [](const auto& start) { return start.has_value(); }))
    return totals;
  // Each vector of the basis ends in a state that no other has. That one is pulled, and had better be no species.
  const auto growth = continuation::growth_rates(system);
  std::vector<std::size_t> order(system.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return !growth[i]; });
  for (const Exprs& weights : null_space(term_coefficients(changes(system), order), order.size())) {
    Expr total, start;
    std::size_t last = 0;
    for (std::size_t column = 0; column < order.size(); ++column) {
      total += weights[column] * system.states[order[column]];
      start += weights[column] * *system.initial[order[column]];
      if (!weights[column].is_zero()) last = column;
    }
    totals.held.rates[order[last]] += (start - total) / weights[last];
    totals.equations.push_back(equal(total, start));
  }
  return totals;
}

} // namespace pop::cycles
