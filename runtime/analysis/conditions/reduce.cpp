#include "analysis/conditions/reduce.hpp"

#include "proof/prover.hpp"
#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/simplify.hpp"

#include <algorithm>

namespace pop::conditions {
namespace {

constexpr double seconds_a_condition = 1.0;
/// More cases than this read worse than the products they came from.
constexpr std::size_t max_written_cases = 4;
/// What a solved inequality may add to the length, in the units of written_length(): about one more name.
constexpr std::size_t subject_allowance = 6;

Cube common_to(const Cases& cases) {
  Cube common = cases.empty() ? Cube{} : cases[0];
  for (const Cube& cube : cases) std::erase_if(common, [&](const Expr& quantity) { return !contains(cube, quantity); });
  return common;
}

Expr split_by_sign(const Expr& e, Relation relation) {
  Exprs positive, negative;
  for (const Expr& term : terms_of(e)) {
    if (split_coefficient(term).first < 0)
      negative.push_back(-term);
    else
      positive.push_back(term);
  }
  Expr larger = simplify(sum(positive)), smaller = simplify(sum(negative));
  if (relation == Relation::Less || relation == Relation::LessEqual) return compare(smaller, relation, larger);
  if (larger.is_constant()) std::swap(larger, smaller);
  return compare(larger, relation, smaller);
}

} // namespace

Expr balanced(const Expr& e, Relation relation) {
  const Expr flat = split_by_sign(e, relation), collected = split_by_sign(simplify(e), relation);
  const auto cost = [](const Expr& comparison) {
    return written_length(comparison) + (contains(comparison.args(), Expr()) ? 8 : 0);
  };
  return cost(collected) < cost(flat) ? collected : flat;
}

std::function<bool(const Expr&)> positive_under(const Expr& given) {
  return [given](const Expr& e) { return proof::sign_of(e, given) == proof::Sign::Positive; };
}

Expr without_known_signs(const Expr& e, const Expr& given) {
  Exprs kept;
  for (const Expr& part : factors_of(e)) {
    const auto [base, power] = split_power(part);
    if (!power.is_integer()) {
      if (proof::sign_of(base, given) != proof::Sign::Positive) kept.push_back(part);
      continue;
    }
    const auto [constant, powers] = factorise(base);
    Exprs unsettled{sgn(constant)};
    for (const auto& [factor, count] : powers) {
      const proof::Sign sign = proof::sign_of(factor, given);
      if (sign != proof::Sign::Positive)
        unsettled.push_back(pow(sign == proof::Sign::Negative ? -1 : factor, 2 - std::abs(count) % 2));
    }
    kept.push_back(pow(product(unsettled), abs(power)));
  }
  return product(kept);
}

Expr Reducer::inequality(const Expr& quantity, const Cube& around) {
  Expr best = balanced(quantity, Relation::Less);
  std::size_t shortest = written_length(best);
  for (const Expr& name : symbols_in(quantity)) {
    const auto line = coefficients(quantity, name);
    if (!line || line->size() != 2) continue;

    const Expr bound = simplify(-(*line)[0] / (*line)[1]);
    const bool favoured = contains(subjects_, name) || ((*line)[1].is_number() && !expand(bound).is(Kind::Sum) &&
                                                        split_coefficient(bound).first > 0);
    const std::size_t length = written_length(less(name, bound));
    if (!favoured || length >= shortest + subject_allowance) continue;
    if (const int sign = oracle_.sign_within(around, expand((*line)[1]))) {
      best = sign > 0 ? less(bound, name) : less(name, bound);
      shortest = length - subject_allowance;
    }
  }
  return best;
}

Expr Reducer::written(const Cases& cases, const Cube& around) {
  const Cube common = common_to(cases);
  Exprs shared, alternatives;
  for (const Expr& quantity : common) shared.push_back(inequality(quantity, around));
  for (const Cube& cube : cases) {
    Exprs own;
    for (const Expr& quantity : cube)
      if (!contains(common, quantity)) own.push_back(inequality(quantity, around));
    alternatives.push_back(all_of(own));
  }
  std::ranges::stable_sort(alternatives, {}, written_length);
  return all_of(shared) && any_of(alternatives);
}

Expr Reducer::by_cases(const Expr& condition, const Expr& context, SquareRoots roots) {
  const Cases around = cases_of(oracle_, context, {}, SquareRoots::Keep);
  const Cube common = common_to(around);
  const Cases cases = minimised(oracle_, cases_of(oracle_, condition, common, roots), around);
  if (cases.size() > max_written_cases) throw OutOfBudget();
  return written(cases, common);
}

Expr Reducer::by_factors(const Expr& condition, const Expr& context) const {
  return rewrite(condition, [&](const Expr& part) {
    if (!part.is(Kind::Compare)) return part;
    const auto shortened = [&] {
      return balanced(without_known_signs(part.arg(1) - part.arg(0), oracle_.given() && context), part.relation());
    };
    return within(seconds_a_condition / 4, shortened).value_or(part);
  });
}

Expr Reducer::reduce(const Expr& condition, const Expr& context) {
  if (condition.is_true() || condition.is_false()) return condition;
  const auto attempt = [&](SquareRoots roots) {
    return within(std::min(seconds_a_condition, seconds_left() / 3),
                  [&] { return by_cases(condition, context, roots); });
  };
  std::optional<Expr> best = attempt(SquareRoots::Eliminate);
  const bool is_short = best && (best->is(Kind::Compare) || best->args().empty());
  if (!is_short && !find_all(condition, is_square_root).empty()) {
    const std::optional<Expr> with_roots = attempt(SquareRoots::Keep);
    // A condition free of roots is easier to use, and worth some length.
    if (with_roots && (!best || 3 * written_length(*with_roots) < 2 * written_length(*best))) best = with_roots;
  }
  return best ? *best : by_factors(condition, context);
}

} // namespace pop::conditions
