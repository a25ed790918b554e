#include "analysis/symbolic_equilibria/elimination.hpp"

#include "analysis/conditions/reduce.hpp"
#include "proof/prover.hpp"
#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/simplify.hpp"
#include "symbolic/solve.hpp"

#include <algorithm>

namespace pop::symbolic_equilibria {
namespace {

constexpr int max_depth = 200;
/// Past this size a formula tells less than the equations that define it.
constexpr std::size_t max_equation_size = 2500;
constexpr std::size_t max_root_length = 900;

Exprs unknowns_in(const Expr& e, const Exprs& open) {
  Exprs found = symbols_in(e);
  std::erase_if(found, [&](const Expr& name) { return !contains(open, name); });
  return found;
}

/// A formula whose denominator is zero only once it is simplified.
bool hides_pole(const Expr& e) {
  const auto is_denominator = [](const Expr& part) {
    return part.is(Kind::Power) && part.arg(1).is_number() && part.arg(1).number() < 0;
  };
  return std::ranges::any_of(find_all(e, is_denominator),
                             [](const Expr& part) { return is_identically_zero(part.arg(0)); });
}

bool put_in_all(Exprs& list, const Bindings& values) {
  for (Expr& e : list) {
    const auto result = put_in(e, values);
    if (!result) return false;
    e = *result;
  }
  return true;
}

} // namespace

std::optional<Expr> put_in(const Expr& e, const Bindings& values) {
  const auto direct = try_substitute(e, values);
  if (!direct || hides_pole(*direct)) return std::nullopt;
  return rewrite(*direct, [](const Expr& part) {
    if (part.is(Function::Exp) && !find_all(part, [](const Expr& inner) { return inner.is(Function::Ln); }).empty())
      return exp(expand(factored(part.arg(0))));
    // A root with a symbolic exponent comes from solve_for(), under the condition that its base is positive.
    if (part.is(Kind::Power) && part.arg(0).is(Kind::Power) && !part.arg(0).arg(1).is_number())
      return pow(part.arg(0).arg(0), expand(part.arg(0).arg(1) * part.arg(1)));
    return part.is(Function::Ln) && !part.arg(0).args().empty() ? ln(simplify(part.arg(0))) : part;
  });
}

/// One equation solved for one unknown.
struct Elimination::Step {
  std::size_t equation;
  Expr unknown;
  std::vector<Root> roots;
  Exprs line; ///< the constant and the slope, when the equation is linear
};

Elimination::Elimination(Expr assumptions, Exprs positive)
    : positive_(std::move(positive)), facts_(std::move(assumptions)) {
  for (const Expr& unknown : positive_) facts_ = facts_ && greater(unknown, 0);
}

bool Elimination::is_nonzero(const Expr& e) const {
  if (e.is_number() || e.is(Function::Exp)) return !e.is_zero();
  const proof::Sign sign = proof::sign_of(e, facts_);
  return sign == proof::Sign::Positive || sign == proof::Sign::Negative;
}

void Elimination::set_aside(const Expr& quantity) {
  for (const auto& [factor, count] : factorise(quantity).powers)
    if (count > 0 && !contains(generic, factor) && !is_nonzero(factor)) generic.push_back(factor);
}

std::optional<Exprs> Elimination::vanishing_factors(const Expr& e, const Exprs& unknowns) {
  const auto [constant, powers] = factorise(e);
  if (constant == 0) return std::nullopt;
  Exprs factors;
  for (const auto& [factor, count] : powers) {
    if (count < 0) continue;
    if (!depends_on(factor, unknowns))
      set_aside(factor);
    else if (!is_nonzero(factor))
      factors.push_back(factor);
  }
  return factors;
}

std::vector<Branch> Elimination::solve(const Branch& start) {
  std::vector<Branch> found;
  explore(start, 0, found);
  return found;
}

void Elimination::explore(Branch branch, int depth, std::vector<Branch>& found) {
  check_budget();
  if (depth > max_depth) throw OutOfBudget();
  if (std::ranges::any_of(branch.nonzero, is_identically_zero)) return;
  const Exprs equations = std::exchange(branch.equations, {});
  for (auto equation = equations.begin(); equation != equations.end(); ++equation) {
    const auto factors = vanishing_factors(*equation, branch.open);
    if (!factors ||
        std::ranges::any_of(*factors, [&](const Expr& factor) { return contains(branch.equations, factor); }))
      continue;
    if (factors->size() == 1) {
      branch.equations.push_back(factors->front());
      continue;
    }
    branch.forked = true;
    branch.equations.insert(branch.equations.end(), equation + 1, equations.end());
    for (const Expr& factor : *factors) {
      Branch fork = branch;
      fork.equations.push_back(factor);
      explore(std::move(fork), depth + 1, found);
      branch.nonzero.push_back(factor);
    }
    return;
  }
  if (const auto step = best_step(branch))
    take(branch, *step, depth, found);
  else
    found.push_back(std::move(branch));
}

/// Linear steps come first: they keep roots out of the formulas for as long as can be.
std::optional<Elimination::Step> Elimination::best_step(const Branch& branch) const {
  enum Rank { LinearAlone, LinearSafe, Alone, LinearRisky, Inverse };
  std::optional<Step> best;
  std::pair<Rank, std::size_t> best_cost;
  for (std::size_t i = 0; i < branch.equations.size(); ++i) {
    const Expr& equation = branch.equations[i];
    if (equation.size() > max_equation_size) continue;
    const Exprs unknowns = unknowns_in(equation, branch.open);
    for (const Expr& unknown : unknowns) {
      Step step{i, unknown};
      Rank rank = unknowns.size() == 1 ? Alone : Inverse;
      if (const auto line = coefficients(equation, unknown); line && line->size() == 2) {
        step.line = *line;
        rank = unknowns.size() == 1 ? LinearAlone : LinearSafe;
        if (depends_on(conditions::without_known_signs(step.line[1], facts_), branch.open)) rank = LinearRisky;
      }
      const std::pair cost(rank, equation.size() + (step.line.empty() ? 0 : 4 * step.line[1].size()));
      if (best && best_cost <= cost) continue;
      if (step.line.empty()) {
        const Roots roots = solve_for(equation, unknown, conditions::positive_under(facts_));
        const auto is_useless = [&](const Root& root) {
          return written_length(root.value) > max_root_length || !is_rational_in(root.value, branch.open);
        };
        if (!roots.unsolved.empty() || std::ranges::any_of(roots.found, is_useless)) continue;
        step.roots = roots.found;
      } else {
        step.roots = {{factored(-step.line[0] / step.line[1])}};
      }
      best = std::move(step);
      best_cost = cost;
    }
  }
  return best;
}

void Elimination::take(const Branch& branch, const Step& step, int depth, std::vector<Branch>& found) {
  Branch rest = branch;
  rest.equations.erase(rest.equations.begin() + static_cast<long>(step.equation));
  if (step.line.empty()) {
    if (const auto polynomial = coefficients(branch.equations[step.equation], step.unknown))
      set_aside(polynomial->back());
  } else if (!is_nonzero(step.line[1])) {
    // Where the slope vanishes, the equation holds only if its constant does too.
    if (depends_on(conditions::without_known_signs(step.line[1], facts_), branch.open)) {
      Branch level = rest;
      level.forked = true;
      level.equations.insert(level.equations.end(), step.line.begin(), step.line.end());
      explore(std::move(level), depth + 1, found);
      rest.nonzero.push_back(step.line[1]);
    } else if (!is_nonzero(step.line[0])) {
      set_aside(step.line[1]);
    }
  }
  std::erase(rest.open, step.unknown);
  for (const Root& root : step.roots) {
    Branch next = rest;
    const Bindings value{{step.unknown, root.value}};
    const Expr sign = contains(positive_, step.unknown)
                          ? greater(conditions::without_known_signs(root.value, facts_), 0)
                          : truth(true);
    if (sign.is_false() || !put_in_all(next.equations, value) || !put_in_all(next.conditions, value) ||
        !put_in_all(next.nonzero, value))
      continue;
    next.conditions.insert(next.conditions.begin(), {root.condition, sign});
    bool finite = true;
    for (auto& [name, formula] : next.solved) {
      const auto updated = put_in(formula, value);
      finite = finite && updated;
      formula = updated.value_or(formula);
    }
    next.solved.insert(*value.begin());
    next.steps.insert(next.steps.begin(), *value.begin());
    if (finite) explore(std::move(next), depth + 1, found);
  }
}

} // namespace pop::symbolic_equilibria
