#include "proof/roots/solver.hpp"

#include "support/budget.hpp"
#include "support/diagnostic.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::roots {
namespace {

/// Sixteen competitors have this many equilibria.
constexpr std::size_t max_points = 1 << 16;
/// The share of the time left that algebra gets before interval search takes over.
constexpr double algebra_share = 0.5;
/// Elimination that takes longer than this is swelling, and a Gröbner basis usually does better.
constexpr double quick_seconds = 0.2;

bool substitute_in(Exprs& list, const Bindings& values) {
  for (Expr& e : list) {
    const auto result = try_substitute(e, values);
    if (!result) return false;
    e = *result;
  }
  return true;
}

/// A linear comparison in one symbol becomes a bound on it.
Expr as_bound(const Expr& condition) {
  if (!condition.is(Kind::Compare)) return condition;
  if (condition.arg(0).args().empty() && condition.arg(1).args().empty()) return condition;
  const Expr difference = condition.arg(0) - condition.arg(1);
  if (!is_linear(difference) || symbols_in(difference).size() != 1) return condition;
  const auto [slope, x] = split_coefficient(terms_of(difference).back());
  const Expr bound = (slope * x - difference) / slope;
  return slope > 0 ? compare(x, condition.relation(), bound) : compare(bound, condition.relation(), x);
}

Expr without_tangents(const Expr& e) {
  return rewrite(e, [](const Expr& part) {
    return part.is(Function::Tan) ? call(Function::Sin, part.args()) / call(Function::Cos, part.args()) : part;
  });
}

} // namespace

Branch Branch::with_equation(const Expr& e) const {
  Branch result = *this;
  result.equations.push_back(e);
  return result;
}

Branch Branch::with_condition(const Expr& condition) const {
  Branch result = *this;
  for (const Expr& part : conjuncts_of(condition)) result.conditions.push_back(part);
  return result;
}

Branch Branch::replacing(std::size_t index, const Exprs& others) const {
  Branch result = *this;
  result.equations.insert(result.equations.erase(result.equations.begin() + index), others.begin(), others.end());
  return result;
}

std::optional<Branch> Branch::with_values(const Bindings& found) const {
  Branch result{unknowns, values, equations, conditions, originals, eliminated, within, timed};
  std::erase_if(result.unknowns, [&](const Expr& x) { return found.contains(x); });
  if (result.unknowns.size() < 2) result.originals.clear();
  for (Exprs* list : {&result.conditions, &result.equations, &result.values, &result.originals})
    if (!substitute_in(*list, found)) return std::nullopt;
  return result;
}

Exprs Branch::unknowns_in(const Expr& e) const {
  Exprs result = symbols_in(e);
  std::erase_if(result, [&](const Expr& x) { return !contains(unknowns, x); });
  return result;
}

void Solver::gap(Phrase reason) { solutions_->gaps.push_back(std::move(reason)); }

void Solver::start(Branch branch) {
  check_budget();
  const Expr condition = all_of(branch.conditions);
  Box box = proof::box_of(condition);
  box.merge(constants_.box({condition}));
  if (proof::Encloser(box).holds(condition) == false) return;
  branch.conditions = conjuncts_of(condition);
  for (std::size_t i = 0; i < branch.conditions.size(); ++i) {
    const Expr part = branch.conditions[i];
    if (part.is(Kind::Compare) && part.relation() != Relation::Equal) continue;
    branch.conditions.erase(branch.conditions.begin() + i);
    if (part.is(Kind::Compare)) return start(branch.with_equation(part.arg(0) - part.arg(1)));
    for (const Expr& alternative : part.args()) start(branch.with_condition(alternative));
    return;
  }
  if (const auto found = outer_switch(branch.equations)) {
    bool covered = true;
    box = narrowed_by(branch.equations, box);
    // `mod` is about to become `floor`, which no longer shows that it is bounded.
    for (const Expr& x : found->is(Function::Mod) ? branch.unknowns : Exprs())
      if (const Interval range = proof::enclose(x, box); range.is_bounded())
        branch = branch.with_condition(decimal_bounds(x, range, 3));
    for (const auto& [when, value] : pieces_of(*found, box, covered)) {
      Branch piece = branch.with_condition(when);
      piece.within = piece.within && as_bound(when);
      if (substitute_in(piece.equations, {{*found, value}})) start(piece);
    }
    if (!covered) gap(phrase("{} has too many steps, and only those nearest to 0 were searched", *found));
    return;
  }
  Exprs needs;
  for (const Expr& e : branch.equations) needs.push_back(where_defined(e));
  const Exprs parts = conjuncts_of(all_of(needs));
  if (const auto choice = std::ranges::find_if(
          parts,
          [&](const Expr& part) {
            return part.is(Kind::Or) && std::ranges::none_of(part.args(), [&](const Expr& alternative) {
                     return contains(branch.conditions, conjuncts_of(alternative).back());
                   });
          });
      choice != parts.end())
    return start(branch.with_condition(*choice));
  for (const Expr& part : parts)
    if (!part.is(Kind::Or)) branch.conditions.push_back(part);
  if (!std::ranges::all_of(branch.equations, [](const Expr& e) { return find_all(e, is_kernel).empty(); }))
    branch.originals = branch.equations;
  for (Expr& e : branch.equations) e = without_tangents(e);
  solve(std::move(branch));
}

const Exprs& Solver::factors_of_equation(const Expr& e) {
  if (const auto known = factors_.find(e); known != factors_.end()) return known->second;
  Exprs factors = vanishing_factors(e);
  return factors_.emplace(e, std::move(factors)).first->second;
}

bool Solver::simplify_conditions(Branch& branch) {
  const Expr given = all_of(branch.conditions);
  if (given.is_false()) return false;
  Exprs open, settled;
  for (const Expr& part : conjuncts_of(given)) (constants_.is_constant(part) ? settled : open).push_back(part);
  const auto verdict = constants_.holds(all_of(settled));
  if (verdict == false) return false;
  std::ranges::transform(open, open.begin(), as_bound);
  branch.box = proof::box_of(all_of(open));
  branch.nonzero.clear();
  for (const Expr& part : open) {
    if (part.relation() == Relation::LessEqual) continue;
    for (const Expr& factor : factors_of_equation(part.arg(0) - part.arg(1))) {
      if (factor.is_zero()) return false;
      branch.nonzero.push_back(factor);
      if (const auto range = branch.box.find(factor); range != branch.box.end())
        range->second = range->second.without_zero();
    }
  }
  // An undecided condition matters only if the branch turns out to hold a solution.
  if (!verdict) open.insert(open.end(), settled.begin(), settled.end());
  branch.conditions = open;
  open.insert(open.end(), branch.equations.begin(), branch.equations.end());
  branch.box.merge(constants_.box(open));
  return true;
}

bool Solver::simplify(Branch& branch) {
  try {
    return simplify_conditions(branch) && simplify_equations(branch);
  } catch (const Error& error) {
    // A denominator that is 0 throughout leaves the branch empty.
    if (error.diagnostic.code == "division-by-zero") return false;
    throw OutOfBudget();
  }
}

bool Solver::simplify_equations(Branch& branch) {
  proof::Encloser over(branch.box);
  if (over.holds(all_of(branch.conditions)) == false) return false;
  const auto is_positive = [&](const Expr& e) { return over(e).is_positive(); };
  Exprs pending = std::exchange(branch.equations, {});
  branch.factors.clear();
  for (std::size_t i = 0; i < pending.size(); ++i) {
    const Expr e = branch.originals.empty() && meanings_.empty() && branch.unknowns.size() > 1
                       ? pending[i]
                       : split_positive(pending[i], is_positive);
    Exprs factors;
    bool vanishes = false;
    for (const Expr& factor : constants_.is_constant(e) ? Exprs{e} : factors_of_equation(e)) {
      if (constants_.is_constant(factor))
        vanishes = vanishes || (over(factor).contains_zero() && constants_.is_zero(factor));
      else if (over(factor).contains_zero() && !contains(branch.nonzero, factor))
        factors.push_back(factor);
    }
    if (vanishes || std::ranges::find(branch.factors, factors) != branch.factors.end()) continue;
    if (factors.empty()) return false;
    // Terms of one sign add up to 0 only if each is 0.
    const Exprs terms = terms_of(factors[0]);
    const auto all_terms = [&](auto test) { return std::ranges::all_of(terms, test, std::ref(over)); };
    if (factors.size() == 1 && terms.size() > 1 &&
        (all_terms(&Interval::is_nonnegative) || all_terms(&Interval::is_nonpositive))) {
      pending.insert(pending.end(), terms.begin(), terms.end());
      continue;
    }
    branch.equations.push_back(product(factors));
    branch.factors.push_back(std::move(factors));
  }
  return true;
}

bool Solver::is_nonzero(const Branch& branch, const Expr& e) {
  proof::Encloser over(branch.box);
  return !over(e).contains_zero() || std::ranges::all_of(factors_of_equation(e), [&](const Expr& factor) {
    if (constants_.is_constant(factor)) return !constants_.is_zero(factor);
    return contains(branch.nonzero, factor) || !over(factor).contains_zero();
  });
}

void Solver::finish(const Branch& branch) {
  Exprs tests = branch.conditions;
  for (const Expr& e : branch.equations) tests.push_back(equal(e, 0));
  const auto verdict = constants_.holds(all_of(tests));
  if (verdict == true) solutions_->points.push_back(branch.values);
  if (solutions_->points.size() > max_points) throw OutOfBudget();
  if (verdict) return;
  std::vector<double> near;
  for (const Expr& value : branch.values) near.push_back(constants_.value(value));
  gap(phrase("it could not be decided whether ({}) is one", series(near, Series::Kind::Commas)));
}

void Solver::work_on(const Branch& branch) {
  if (name_radical(branch) || invert(branch, true) || eliminate_linear(branch, false) || solve_polynomial(branch) ||
      search_one_unknown(branch) || eliminate_linear(branch, true) || invert(branch, false) || divide(branch))
    return;
  search(branch);
}

/// The first method that leaves no gap settles the branch. Failing that, the one that finds most does.
void Solver::try_methods(Branch branch) {
  branch.timed = true;
  std::optional<Solutions> best;
  bool ran_out = false;
  const auto attempt = [&](double seconds, const std::function<bool()>& method) {
    Solutions found;
    std::swap(found, *solutions_);
    const auto applies = within(seconds, [&] {
      try {
        return method();
      } catch (const Undecided&) {
        return gap(phrase("a number was too close to 0 for its sign to be decided")), true;
      }
    });
    std::swap(found, *solutions_);
    ran_out = !applies;
    if (ran_out) found.gaps.push_back(phrase("the search needs more time or memory than it has"));
    if (applies == false) return false;
    const auto merit = [](const Solutions& s) {
      return std::pair(s.gaps.empty(), s.points.size() + s.families.size());
    };
    if (!best || merit(found) > merit(*best)) best = std::move(found);
    return best->gaps.empty();
  };
  const auto eliminate = [&] { return work_on(branch), true; };
  const bool is_polynomial = kernels_in(branch.equations, branch.unknowns).empty();
  bool settled =
      attempt(is_polynomial && branch.unknowns.size() > 2 ? quick_seconds : algebra_share * seconds_left(), eliminate);
  if (is_polynomial && ran_out) {
    settled = attempt(algebra_share * seconds_left(), [&] { return solve_by_basis(branch); });
    // Where a basis does not apply, elimination is the only exact method.
    if (!settled && !ran_out) settled = attempt(algebra_share * seconds_left(), eliminate);
  }
  if (!settled && branch.equations.size() >= branch.unknowns.size())
    attempt(seconds_left(), [&] { return search(branch), true; });
  const auto append = [](auto& list, const auto& more) { list.insert(list.end(), more.begin(), more.end()); };
  append(solutions_->points, best->points);
  append(solutions_->families, best->families);
  append(solutions_->gaps, best->gaps);
}

void Solver::solve(const Branch& branch, const Bindings& found) {
  if (auto next = branch.with_values(found)) solve(std::move(*next));
}

void Solver::solve(Branch branch) {
  check_budget();
  try {
    if (branch.unknowns.empty()) return finish(branch);
    if (!simplify(branch) || solve_linear_system(branch) || split_factors(branch) || enclose_linear_system(branch))
      return;
    if (branch.timed || branch.unknowns.size() == 1) return work_on(branch);
    try_methods(std::move(branch));
  } catch (const Undecided&) {
    gap(phrase("a number was too close to 0 for its sign to be decided"));
  }
}

void solve(const Problem& problem, Constants& constants, Solutions& solutions) {
  Solver(problem.unknowns, constants, solutions)
      .start({.unknowns = problem.unknowns,
              .values = problem.unknowns,
              .equations = problem.equations,
              .conditions = {problem.condition},
              .within = problem.condition});
}

} // namespace pop::roots
