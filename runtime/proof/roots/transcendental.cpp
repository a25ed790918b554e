// The steps for equations that are not polynomial: name a radical, invert a function, or search with intervals.
#include "proof/roots/solver.hpp"

#include "support/lists.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>
#include <cmath>

namespace pop::roots {
namespace {

/// x^(p/q) becomes w^p only while p and q stay below this.
constexpr long max_radical_degree = 40;
constexpr std::size_t max_irrationals = 2;

bool is_small_radical(const Expr& e) {
  if (!e.is(Kind::Power) || !e.arg(1).is_number()) return false;
  const Rational& exponent = e.arg(1).number();
  return exponent.get_den() <= max_radical_degree && ::abs(exponent.get_num()) <= max_radical_degree;
}

/// kernel = value holds exactly when `equation` is 0 and `condition` holds.
struct Inverse {
  Expr equation, condition;
};

std::optional<Inverse> inverse_of(const Expr& kernel, const Expr& value, const Exprs& unknowns) {
  if (!is_kernel(kernel) || value.is_zero()) return std::nullopt;
  const Expr &u = kernel.arg(0), positive = greater(value, 0);
  if (kernel.is(Kind::Power)) {
    const Expr& exponent = kernel.arg(1);
    if (!depends_on(exponent, unknowns)) return Inverse{u - pow(value, 1 / exponent), positive};
    if (depends_on(u, unknowns) || !proof::enclose(u).is_positive()) return std::nullopt;
    return Inverse{exponent * ln(u) - ln(value), positive};
  }
  switch (kernel.function()) {
  case Function::Exp: return Inverse{u - ln(value), positive};
  case Function::Ln: return Inverse{u - exp(value), truth(true)};
  case Function::Sinh: return Inverse{u - call(Function::Asinh, {value}), truth(true)};
  case Function::Tanh: return Inverse{u - call(Function::Atanh, {value}), less(-1, value) && less(value, 1)};
  case Function::Atan:
    return Inverse{u - call(Function::Tan, {value}), less(-pi() / 2, value) && less(value, pi() / 2)};
  default: return std::nullopt;
  }
}

/// The terms of an expanded formula, collected by the part of each that depends on the variables.
std::vector<std::pair<Expr, Expr>> collected(const Expr& e, const Exprs& variables) {
  Bindings groups;
  for (const Expr& term : terms_of(e)) {
    Exprs varying, fixed;
    for (const Expr& factor : factors_of(term)) (depends_on(factor, variables) ? varying : fixed).push_back(factor);
    groups[product(varying)] += product(fixed);
  }
  return {groups.begin(), groups.end()};
}

Expr written_number(double x) { return decimal_near(x, 6); }

Expr describe(const Expr& x, const Interval& range) {
  const double low = range.lower(), high = range.upper();
  if (std::max(-low, high) < 1e-10) return equal(x, 0);
  if (range.accuracy() > 18) return equal(x, written_number(range.midpoint()));
  return (std::isfinite(low) ? less_equal(written_number(low), x) : truth(true)) &&
         (std::isfinite(high) ? less_equal(x, written_number(high)) : truth(true));
}

} // namespace

bool Solver::name_radical(const Branch& branch) {
  const Exprs kernels = kernels_in(branch.equations, branch.unknowns);
  if (kernels.empty() || !std::ranges::all_of(kernels, is_small_radical)) return false;
  const Expr base = kernels[0].arg(0), name = symbol("radical#" + std::to_string(meanings_.size()));
  Integer degree = 1;
  for (const Expr& kernel : kernels)
    if (kernel.arg(0) == base) degree = lcm(degree, kernel.arg(1).number().get_den());
  if (degree > max_radical_degree) return false;
  Bindings powers;
  for (const Expr& kernel : kernels)
    if (kernel.arg(0) == base) powers.emplace(kernel, pow(name, kernel.arg(1) * Rational(degree)));
  meanings_.emplace(name, substitute(pow(base, Rational(1, degree)), meanings_));
  Branch next = branch.with_equation(pow(name, Rational(degree)) - base).with_condition(greater_equal(name, 0));
  next.unknowns.push_back(name);
  if (base.is(Kind::Symbol)) powers.emplace(base, pow(name, Rational(degree)));
  solve(next, powers);
  return true;
}

bool Solver::invert(const Branch& branch, bool constant_side) {
  std::vector<Exprs> choices{branch.unknowns};
  if (!constant_side) {
    choices.clear();
    for (const Expr& x : branch.unknowns) choices.push_back({x});
  }
  for (std::size_t i = 0; i < branch.equations.size(); ++i)
    for (const Exprs& variables : choices) {
      const Expr& e = branch.equations[i];
      if (const auto inner = e.is(Function::Ln) ? e.arg(0) - 1 : e.is(Function::Tanh) ? e.arg(0) : e; inner != e)
        return solve(branch.replacing(i, {inner})), true;
      // a M + b N = 0, where N is never 0, gives M/N = -b/a.
      auto groups = collected(e, variables);
      if (groups.size() != 2) continue;
      if (groups[0].first.is_one() || !is_nonzero(branch, groups[1].first)) std::swap(groups[0], groups[1]);
      const auto& [upper, a] = groups[0];
      const auto& [lower, b] = groups[1];
      if (!is_nonzero(branch, lower) || (constants_.is_constant(a) && constants_.is_zero(a))) continue;
      const Expr kernel = upper / lower;
      const auto inverse = inverse_of(kernel, -b / a, variables);
      if (!inverse) continue;
      // Moving unknowns under the inverse function is progress only if it frees this one.
      const auto freed = constant_side ? std::nullopt : coefficients(inverse->equation, variables[0]);
      if (!constant_side && (!freed || freed->size() != 2)) continue;
      const Expr valid = not_equal(a, 0) && inverse->condition;
      if (!constants_.is_constant(valid) || constants_.holds(valid) != false)
        solve(branch.replacing(i, {inverse->equation}).with_condition(valid));
      if (!is_nonzero(branch, a)) solve(branch.replacing(i, {a, b}));
      if (kernel.is(Kind::Power) && !is_nonzero(branch, b))
        solve(branch.replacing(i, {upper, b}).with_condition(not_equal(a, 0)));
      return true;
    }
  return false;
}

void Solver::follow(const Branch& branch, const Exprs& unknowns, const Cell& searched, const Found& found) {
  const std::size_t before = solutions_->points.size() + solutions_->families.size();
  for (const Exprs& root : found.roots) solve(branch, bindings(unknowns, root));
  if (found.gaps.empty()) return;
  Exprs left, covered;
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    Interval open = Interval::empty();
    double low = searched[i].lower(), high = searched[i].upper();
    for (const Cell& cell : found.gaps) {
      open = hull(open, cell[i]);
      if (std::isinf(cell[i].upper())) high = std::min(high, cell[i].lower());
      if (std::isinf(cell[i].lower())) low = std::max(low, cell[i].upper());
    }
    if (open.is_bounded() || !open.contains(searched[i])) left.push_back(describe(shown(unknowns[i]), open));
    covered.push_back(describe(shown(unknowns[i]), Interval::of(low, high)));
  }
  const bool only_tails =
      unknowns.size() == 1 && std::ranges::none_of(found.gaps, [](const Cell& cell) { return cell[0].is_bounded(); });
  if (only_tails && found.periodic && before < solutions_->points.size() + solutions_->families.size())
    gap(phrase("the equations are periodic in {} and have infinitely many roots; the search covered {}, and `on` "
               "chooses another region",
               shown(unknowns[0]), all_of(covered)));
  else if (only_tails)
    gap(phrase("the search covered only {}, and there may be infinitely many roots; give a bounded region with `on`",
               all_of(covered)));
  else if (all_of(left).is_true())
    gap(phrase("the search could not rule out others in an unbounded region; give a bounded one with `on`"));
  else
    gap(phrase("the search could not rule out others where {}", all_of(left)));
}

/// The formula for the solution of a linear system with many unrelated irrational coefficients is huge, and useless.
bool Solver::enclose_linear_system(const Branch& branch) {
  const std::size_t size = branch.unknowns.size();
  if (size <= max_irrationals || branch.equations.size() != size) return false;
  Exprs irrationals;
  for (const Expr& e : branch.equations) irrationals = joined(irrationals, find_all(e, is_kernel));
  if (irrationals.size() <= max_irrationals) return false;
  const SquareSystem system(branch.equations, branch.unknowns);
  for (const Exprs& row : system.slopes)
    if (depends_on(sum(symbols_in(row)), branch.unknowns)) return false;
  const long precision = 256;
  const Box around = constants_.box(branch.equations, precision);
  auto wide = system.image(Cell(size), around, precision);
  if (!wide) return false;
  for (Interval& range : *wide)
    range = range + (apply(Function::Abs, range) + Interval(1)) * Interval::of(-1e-20, 1e-20);
  const auto root = system.image(*wide, around, precision);
  if (!root || !std::ranges::equal(*wide, *root, &Interval::contains_in_interior) ||
      std::ranges::any_of(*root, &Interval::contains_zero))
    return false;
  Branch rest = branch;
  rest.equations.clear();
  solve(rest, bindings(branch.unknowns, constants_.define(system, *root)));
  return true;
}

/// A multiple root is a root of the derivative, which may have a closed form.
Exprs Solver::turning_points(const Expr& function, const Expr& x, const Found& found) {
  Interval narrow = Interval::empty();
  for (const Cell& cell : found.gaps)
    if (cell[0].accuracy() > 20) narrow = hull(narrow, cell[0]);
  if (seeks_turning_points_ || narrow.is_empty()) return {};
  Solutions turns;
  Solver inner({x}, constants_, turns);
  inner.seeks_turning_points_ = true;
  inner.start({{x}, {x}, {derivative(function, x)}, {decimal_bounds(x, narrow, 3)}});
  Exprs points;
  for (const Exprs& point : turns.points) points.push_back(point[0]);
  return points;
}

bool Solver::search_one_unknown(const Branch& branch) {
  for (std::size_t i = 0; i < branch.equations.size(); ++i) {
    const Expr& e = branch.equations[i];
    const Exprs unknowns = branch.unknowns_in(e);
    if (unknowns.size() != 1) continue;
    const Branch rest = branch.replacing(i, {});
    if (is_identically_zero(e)) return solve(rest), true;
    Exprs tests = branch.conditions;
    for (const Expr& other : rest.equations) tests.push_back(equal(other, 0));
    std::erase_if(tests, [&](const Expr& test) { return branch.unknowns_in(test) != unknowns; });
    const Interval range = proof::enclose(unknowns[0], branch.box);
    Found found = search_line(e, unknowns[0], range, all_of(tests), constants_);
    if (const Exprs hints = turning_points(e, unknowns[0], found); !hints.empty())
      found = search_line(e, unknowns[0], range, all_of(tests), constants_, hints);
    follow(rest, unknowns, {range}, found);
    return true;
  }
  return false;
}

void Solver::search(const Branch& branch) {
  const Exprs unknowns = branch.unknowns_in(sum(symbols_in(branch.equations)));
  if (branch.equations.size() < std::max<std::size_t>(unknowns.size(), 1)) return solve_underdetermined(branch);
  Cell cell;
  const Box box = narrowed_by(branch.originals, branch.box);
  for (const Expr& x : unknowns) cell.push_back(proof::enclose(x, box));
  // On a face the roots are exact and the search has one dimension fewer.
  Branch inner = branch;
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    if (!cell[i].contains_zero() || !cell[i].is_nonnegative()) continue;
    solve(inner, {{unknowns[i], 0}});
    inner.conditions.push_back(greater(unknowns[i], 0));
    cell[i] = cell[i].without_zero();
  }
  Exprs tests = inner.conditions;
  for (const Expr& e : branch.originals) tests.push_back(equal(e, 0));
  const auto surplus = inner.equations.begin() + std::ssize(unknowns);
  for (auto e = surplus; e != inner.equations.end(); ++e) tests.push_back(equal(*e, 0));
  const SquareSystem system({inner.equations.begin(), surplus}, unknowns);
  inner.equations.erase(inner.equations.begin(), surplus);
  follow(inner, unknowns, cell, search_cell(system, cell, all_of(tests), constants_));
}

} // namespace pop::roots
