// The algebraic steps: linear systems, factors, substitution, and Euclid's division with a case for each leading
// coefficient that may vanish.
#include "proof/roots/field.hpp"
#include "proof/roots/groebner.hpp"
#include "proof/roots/solver.hpp"

#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::roots {
namespace {

using Row = std::vector<Rational>; ///< a coefficient for each unknown, then the constant

std::optional<Row> linear_row(const Expr& e, const Exprs& unknowns) {
  if (!is_linear(e)) return std::nullopt;
  Row row(unknowns.size() + 1);
  for (const Expr& term : terms_of(e)) {
    const auto [coefficient, x] = split_coefficient(term);
    const auto place = std::ranges::find(unknowns, x);
    if (place == unknowns.end() && !x.is_one()) return std::nullopt;
    row[place - unknowns.begin()] = coefficient;
  }
  return row;
}

/// Some unknowns in terms of the others; nothing if the rows contradict each other.
std::optional<Bindings> gauss_jordan(std::vector<Row> rows, const Exprs& unknowns) {
  std::vector<std::size_t> pivots;
  for (std::size_t column = 0; column <= unknowns.size(); ++column) {
    const auto target = rows.begin() + std::ssize(pivots);
    const auto found = std::find_if(target, rows.end(), [&](const Row& row) { return row[column] != 0; });
    if (found == rows.end()) continue;
    if (column == unknowns.size()) return std::nullopt;
    std::iter_swap(target, found);
    for (auto row = rows.begin(); row != rows.end(); ++row) {
      if (row == target || (*row)[column] == 0) continue;
      check_budget();
      const Rational scale = (*row)[column] / (*target)[column];
      for (std::size_t j = column; j < row->size(); ++j) (*row)[j] -= scale * (*target)[j];
    }
    pivots.push_back(column);
  }
  Bindings values;
  for (std::size_t i = 0; i < pivots.size(); ++i) {
    Exprs terms;
    for (std::size_t j = pivots[i] + 1; j <= unknowns.size(); ++j)
      if (rows[i][j] != 0)
        terms.push_back(Rational(-rows[i][j] / rows[i][pivots[i]]) * (j < unknowns.size() ? unknowns[j] : 1));
    values.emplace(unknowns[pivots[i]], sum(terms));
  }
  return values;
}

/// The degree in x, or a very large one if x occurs in a kernel.
std::size_t degree_in(const Expr& e, const Expr& x) {
  const auto powers = powers_of(e, x);
  return powers ? powers->size() - 1 : 1'000'000;
}

} // namespace

bool Solver::solve_linear_system(const Branch& branch) {
  std::vector<Row> rows, single;
  for (const Expr& e : branch.equations)
    if (const auto row = linear_row(e, branch.unknowns)) {
      rows.push_back(*row);
      if (std::count(row->begin(), row->end() - 1, 0) + 1 == std::ssize(branch.unknowns)) single.push_back(*row);
    }
  // Until all are linear, substitution would only lengthen the others.
  if (rows.size() < branch.equations.size()) rows = single;
  if (rows.empty()) return false;
  const auto values = gauss_jordan(rows, branch.unknowns);
  Branch rest = branch;
  if (rows.size() == branch.equations.size()) rest.equations.clear();
  if (values) solve(rest, *values);
  return true;
}

bool Solver::split_factors(const Branch& branch) {
  const auto found = std::ranges::find_if(branch.factors, [](const Exprs& factors) { return factors.size() > 1; });
  if (found == branch.factors.end()) return false;
  // The cases are disjoint. Those with more species present come first, in case time runs out.
  for (std::size_t k = found->size(); k-- > 0;) {
    Branch part = branch.replacing(found - branch.factors.begin(), {(*found)[k]});
    for (std::size_t earlier = 0; earlier < k; ++earlier) part.conditions.push_back(not_equal((*found)[earlier], 0));
    solve(std::move(part));
  }
  return true;
}

bool Solver::eliminate_linear(const Branch& branch, bool into_kernels) {
  struct Choice {
    std::tuple<bool, std::size_t, std::size_t> cost;
    std::size_t index;
    Expr x;
    Exprs powers;
  };
  std::optional<Choice> best;
  for (const Expr& x : branch.unknowns) {
    std::size_t degrees = 0;
    for (const Expr& e : branch.equations) degrees += degree_in(e, x);
    if (!into_kernels && !kernels_in(branch.equations, {x}).empty()) continue;
    for (std::size_t i = 0; i < branch.equations.size(); ++i) {
      const auto powers = powers_of(branch.equations[i], x);
      if (!powers || powers->size() != 2) continue;
      const std::size_t others = branch.unknowns_in(branch.equations[i]).size() - 1;
      const std::tuple cost(!is_nonzero(branch, powers->back()), others, degrees * branch.equations[i].size());
      if (!best || cost < best->cost) best = {cost, i, x, *powers};
    }
  }
  if (!best) return false;
  const Expr &offset = best->powers[0], &slope = best->powers[1];
  if (!constants_.is_constant(slope) || !constants_.is_zero(slope))
    solve(branch.replacing(best->index, {}).with_condition(not_equal(slope, 0)), {{best->x, -offset / slope}});
  if (std::get<0>(best->cost)) solve(branch.replacing(best->index, best->powers));
  return true;
}

bool Solver::solve_polynomial(const Branch& branch) {
  std::optional<std::size_t> best;
  Exprs powers;
  for (std::size_t i = 0; i < branch.equations.size(); ++i) {
    const Exprs unknowns = branch.unknowns_in(branch.equations[i]);
    const auto found = unknowns.size() == 1 ? powers_of(branch.equations[i], unknowns[0]) : std::nullopt;
    if (found && (!best || found->size() < powers.size())) std::tie(best, powers) = std::pair(i, *found);
  }
  if (!best) return false;
  const Expr x = branch.unknowns_in(branch.equations[*best])[0];
  const Branch rest = branch.replacing(*best, {});
  const Interval range = proof::enclose(x, branch.box);
  if (const auto rational = proof::rational_coefficients(branch.equations[*best], x)) {
    for (const proof::RealRoot& root : proof::real_roots(*rational))
      if (!intersect(range, Interval::between(root.low, root.high)).is_empty())
        solve(rest, {{x, constants_.define(root)}});
    return true;
  }
  const Field field{constants_};
  powers = field.trimmed(powers);
  if (powers.size() <= 2) {
    if (powers.empty()) solve(rest);
    if (powers.size() == 2) solve(rest, {{x, -powers[0] / powers[1]}});
    return true;
  }
  if (powers.size() == 3) {
    const Expr middle = -powers[1] / (2 * powers[2]),
               square = constants_.reduce(middle * middle - powers[0] / powers[2]);
    const int sign = constants_.sign(square);
    if (sign == 0) solve(rest, {{x, middle}});
    if (sign <= 0) return true;
    const Interval root = constants_.enclose(sqrt(square), 256);
    if (root.accuracy() < proof::default_precision) throw Undecided();
    const Expr radical = constants_.define({{x * x - square}, {x}}, {root}, sqrt(square))[0];
    for (const int side : {-1, 1}) solve(rest, {{x, middle + side * radical}});
    return true;
  }
  Found found = search_line(Field::value_at(powers, x), x, range, truth(true), constants_);
  if (!found.gaps.empty()) {
    const Exprs simple = field.divide(powers, field.gcd(powers, Field::derivative(powers))).quotient;
    found = search_line(Field::value_at(simple, x), x, range, truth(true), constants_);
  }
  follow(rest, {x}, {range}, found);
  return true;
}

bool Solver::solve_by_basis(const Branch& branch) {
  Exprs equations = branch.equations, unknowns = branch.unknowns, excluded = branch.nonzero;
  auto found = parametrise(equations, unknowns);
  if (!found) {
    // Clearing denominators can add whole curves of poles. An unknown inverse of the denominators removes them.
    std::erase_if(excluded, [&](const Expr& e) { return !kernels_in({e}, unknowns).empty() || e.is(Kind::Symbol); });
    for (const Expr& factor : joined({}, excluded)) {
      unknowns.push_back(symbol("inverse#" + std::to_string(unknowns.size())));
      equations.push_back(unknowns.back() * factor - 1);
    }
    if (!excluded.empty()) found = parametrise(equations, unknowns);
  }
  if (!found) return false;
  Branch rest = branch;
  rest.equations.clear();
  const Expr t = symbol("primitive element"), slope = derivative(proof::polynomial_in(found->polynomial, t), t);
  for (const proof::RealRoot& root : proof::real_roots(found->polynomial)) {
    const Expr value = constants_.define(root);
    Bindings point;
    for (std::size_t i = 0; i < branch.unknowns.size(); ++i) {
      const Expr numerator = proof::polynomial_in(found->numerators[i], value);
      point.emplace(unknowns[i], constants_.is_zero(numerator) ? 0 : numerator / substitute(slope, {{t, value}}));
    }
    solve(rest, point);
  }
  return true;
}

bool Solver::divide(Branch branch) {
  // Each unknown in turn is cleared from all equations but one, which it then claims.
  std::vector<std::size_t> unclaimed(branch.equations.size());
  std::iota(unclaimed.begin(), unclaimed.end(), 0);
  const auto degree_of = [&](const Expr& x) {
    return [&, x](std::size_t i) { return degree_in(branch.equations[i], x); };
  };
  std::erase_if(branch.eliminated, [&](const Expr& x) { return branch.unknowns_in(x).empty(); });
  for (std::size_t turn = 0; turn < branch.unknowns.size() && !unclaimed.empty(); ++turn) {
    if (turn == branch.eliminated.size()) {
      Exprs rest = branch.unknowns;
      std::erase_if(rest, [&](const Expr& x) { return depends_on(x, branch.eliminated); });
      branch.eliminated.push_back(std::ranges::min(rest, {}, [&](const Expr& x) {
        return std::transform_reduce(unclaimed.begin(), unclaimed.end(), std::size_t{0}, std::plus(), degree_of(x));
      }));
    }
    const Expr x = branch.eliminated[turn];
    std::vector<std::size_t> holding = unclaimed;
    std::erase_if(holding, [&](std::size_t i) { return !depends_on(branch.equations[i], x); });
    if (holding.empty()) continue;
    std::ranges::stable_sort(holding, {}, degree_of(x));
    std::erase(unclaimed, holding[0]);
    if (holding.size() == 1) continue;
    if (!powers_of(branch.equations[holding.back()], x)) return false;
    const Exprs divisor = *powers_of(branch.equations[holding[0]], x);
    const Exprs dividend = *powers_of(branch.equations[holding[1]], x);
    solve(branch.replacing(holding[1], {pseudo_remainder(dividend, divisor, x)})
              .with_condition(not_equal(divisor.back(), 0)));
    if (!is_nonzero(branch, divisor.back()))
      solve(branch.replacing(holding[0], {Field::value_at({divisor.begin(), divisor.end() - 1}, x), divisor.back()}));
    return true;
  }
  return false;
}

} // namespace pop::roots
