// Fewer equations than unknowns. A regular solution at which every inequality is strict lies on a family of the full
// dimension. Every other solution is singular or on the region's edge, and so solves one more equation.
#include "proof/prover.hpp"
#include "proof/roots/field.hpp"
#include "proof/roots/solver.hpp"

#include "support/budget.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/conditions.hpp"

#include <algorithm>

namespace pop::roots {
namespace {

constexpr int max_samples = 120;
constexpr double prover_seconds = 2;

/// Gives each equation an unknown that the later ones lack, if that can be done.
std::optional<Exprs> leading_unknowns(const Branch& branch) {
  Exprs leading(branch.equations.size());
  std::vector<std::size_t> left(leading.size());
  std::iota(left.begin(), left.end(), 0);
  for (std::size_t round = 0; round < leading.size(); ++round)
    for (const Expr& x : branch.unknowns) {
      const auto holds_it = [&](std::size_t i) { return depends_on(branch.equations[i], x); };
      if (std::ranges::count_if(left, holds_it) != 1) continue;
      const auto owner = std::ranges::find_if(left, holds_it);
      leading[*owner] = x;
      left.erase(owner);
    }
  return left.empty() ? std::optional(leading) : std::nullopt;
}

std::vector<Rational> samples_in(const Interval& range) {
  const auto low = range.exact_lower(), high = range.exact_upper();
  std::vector<Rational> samples;
  for (const Rational& step :
       {Rational(1), Rational(1, 3), Rational(7), Rational(1, 50), Rational(300), Rational(1, 9000)}) {
    if (low && high)
      samples.push_back(*simplest_in(Interval(*low + (*high - *low) * step / (1 + step)) * Interval::of(1 - 1e-9, 1)));
    if (!high) samples.emplace_back(simplest_in(Interval(low.value_or(0)) * Interval::of(1, 1 + 1e-9)).value() + step);
    if (!low) samples.emplace_back(simplest_in(Interval(high.value_or(0)) * Interval::of(1, 1 + 1e-9)).value() - step);
  }
  return samples;
}

bool is_part_of(const Family& part, const Family& whole, const Exprs& unknowns) {
  return std::ranges::all_of(whole.equations, [&](const Expr& e) {
    const auto restricted = try_substitute(e, bindings(unknowns, part.values));
    if (!restricted) return false;
    Exprs list = part.constraints;
    list.push_back(*restricted);
    std::vector<Polynomial> polynomials;
    for (const RationalFunction& function : rational_functions(list)) polynomials.push_back(function.numerator);
    return polynomials.back().remainder({polynomials.begin(), polynomials.end() - 1}).is_zero();
  });
}

/// Whether a curve through a point on the region's edge leaves the region in both directions.
bool only_touches(const Exprs& point, const Family& curve, const Exprs& unknowns, Constants& constants) {
  const Bindings at = bindings(unknowns, point);
  const auto value_of = [&](const Expr& e) {
    if (const auto value = try_substitute(e, at)) return *value;
    throw Undecided();
  };
  ExprMatrix gradients = jacobian(curve.equations, unknowns);
  for (Exprs& row : gradients) std::ranges::transform(row, row.begin(), value_of);
  const std::vector<Exprs> tangents = Field{constants}.null_space(gradients, unknowns.size());
  if (tangents.size() != 1) return false;
  std::set<int> blocked;
  for (const Expr& part : conjuncts_of(curve.within)) {
    if (!part.is(Kind::Compare) || part.relation() != Relation::LessEqual || outer_switch({part})) continue;
    const Expr excess = part.arg(0) - part.arg(1);
    if (constants.is_zero(value_of(excess)))
      blocked.insert(constants.sign(value_of(derivative_along(excess, unknowns, tangents[0]))));
  }
  return blocked.contains(1) && blocked.contains(-1);
}

void merge_families(std::vector<Family>& families, const Exprs& unknowns, Constants& constants) {
  std::ranges::stable_sort(families, std::greater(), &Family::dimension);
  std::vector<Family> kept;
  for (const Family& family : families) {
    const auto whole = std::ranges::find_if(kept, [&](const Family& other) {
      return is_part_of(family, other, unknowns) &&
             (other.dimension == family.dimension || lies_on(family.witness, {}, other.within, unknowns, constants));
    });
    if (whole == kept.end())
      kept.push_back(family);
    else
      whole->within = whole->within || family.within;
  }
  families = std::move(kept);
}

} // namespace

std::optional<Exprs> Solver::sample(const Branch& branch, const Exprs& free, int& tries) {
  if (free.empty()) {
    --tries;
    Solutions found;
    Solver(names_, constants_, found).solve(branch);
    return found.points.empty() ? std::nullopt : std::optional(found.points[0]);
  }
  for (const Rational& value : samples_in(proof::enclose(free[0], branch.box))) {
    auto next = branch.with_values({{free[0], value}});
    if (--tries < 0) break;
    if (!next || !simplify(*next)) continue;
    if (auto found = sample(*next, {free.begin() + 1, free.end()}, tries)) return found;
  }
  return std::nullopt;
}

void Solver::add_family(const Branch& branch, const Exprs& witness) {
  Exprs bounds = conjuncts_of(branch.within);
  std::erase_if(bounds, is_equality);
  Family family{{},      all_of(bounds), branch.unknowns.size() - branch.equations.size(),
                witness, branch.values,  branch.equations};
  // A constant with no closed form is named by the coordinate that takes it.
  Bindings named;
  for (std::size_t i = 0; i < names_.size(); ++i)
    if (const Expr value = shown(branch.values[i]); constants_.definition_of(value) != nullptr)
      named.emplace(value, names_[i]);
  Exprs equations = branch.equations;
  for (std::size_t i = 0; i < names_.size(); ++i) {
    const Expr& value = branch.values[i];
    const auto closed = constants_.is_constant(value) ? constants_.closed_form(value) : std::nullopt;
    equations.push_back(names_[i] - closed.value_or(value));
  }
  for (const auto& [constant, name] : named) {
    for (const Expr& e : constants_.definition_of(constant)->system.equations) equations.push_back(e);
    family.within = family.within && decimal_bounds(name, constants_.enclose(constant), 6);
  }
  for (const Expr& e : equations) {
    const Expr plain = substitute(shown(e), named), numerator = fraction(plain).numerator;
    if (!numerator.is_zero() && std::ranges::find(family.equations, numerator) == family.equations.end())
      family.equations.push_back(kernels_in({plain}, names_).empty() ? numerator : plain);
  }
  solutions_->families.push_back(std::move(family));
}

void Solver::solve_underdetermined(const Branch& branch) {
  const auto leading = leading_unknowns(branch);
  if (!leading) return gap(phrase("the solutions of {} were not worked out", equal(shown(branch.equations[0]), 0)));
  Exprs edges, free = branch.unknowns;
  std::erase_if(free, [&](const Expr& x) { return depends_on(x, *leading); });
  Branch generic = branch;
  for (Expr& part : generic.conditions) {
    const Expr excess = part.arg(0) - part.arg(1);
    if (part.relation() != Relation::LessEqual || is_identically_zero(excess)) continue;
    edges.push_back(excess);
    part = less(part.arg(0), part.arg(1));
  }
  for (std::size_t i = 0; i < leading->size(); ++i) {
    edges.push_back(derivative(branch.equations[i], (*leading)[i]));
    generic.conditions.push_back(not_equal(edges.back(), 0));
  }
  std::optional<Exprs> witness;
  if (Branch simple = generic; simplify(simple)) {
    int tries = max_samples;
    witness = sample(simple, free, tries);
    Exprs facts = generic.conditions;
    for (const Expr& e : branch.equations) facts.push_back(equal(e, 0));
    const Expr question = all_of(facts) && constants_.facts(all_of(facts));
    const Budget budget(prover_seconds);
    if (!witness && !proof::satisfiable(question).is_refuted()) {
      Bindings point = proof::find_point(question).value_or(Bindings());
      std::erase_if(point, [&](const auto& entry) { return !depends_on(entry.first, free); });
      if (const auto fixed = generic.with_values(point); fixed && point.size() == free.size())
        witness = sample(*fixed, {}, tries);
      if (!witness) gap(phrase("it could not be decided whether a curve or surface of them meets the region"));
    }
  }
  if (witness) add_family(branch, *witness);
  if (witness && free.size() > 1) return;
  for (const Expr& edge : edges) start(branch.with_equation(edge));
}

bool lies_on(const Exprs& point, const Exprs& equations, const Expr& within, const Exprs& unknowns,
             Constants& constants) {
  Exprs tests{closure_of(within)};
  for (const Expr& e : equations) tests.push_back(equal(e, 0));
  const auto question = try_substitute(all_of(tests), bindings(unknowns, point));
  return question && constants.holds(*question) == true;
}

void remove_repeats(Solutions& solutions, const Exprs& unknowns, Constants& constants) {
  merge_families(solutions.families, unknowns, constants);
  const auto is_isolated = [&](const Exprs& point) {
    return std::ranges::none_of(solutions.families, [&](const Family& family) {
      try {
        return lies_on(point, family.equations, family.within, unknowns, constants) &&
               !only_touches(point, family, unknowns, constants);
      } catch (const Undecided&) {
        return true;
      }
    });
  };
  const auto is_same = [&](const Expr& a, const Expr& b) {
    return a == b || constants.try_sign(a - b).value_or(0) == 0;
  };
  std::multimap<std::vector<double>, Exprs> sorted;
  for (const Exprs& point : solutions.points) {
    std::vector<double> key;
    for (const Expr& coordinate : point) key.push_back(constants.value(coordinate));
    const auto [first, last] = sorted.equal_range(key);
    const auto is_repeat = [&](const auto& other) { return std::ranges::equal(point, other.second, is_same); };
    if (std::none_of(first, last, is_repeat) && is_isolated(point)) sorted.emplace(key, point);
  }
  solutions.points.clear();
  for (auto& [key, point] : sorted) solutions.points.push_back(std::move(point));
}

} // namespace pop::roots
