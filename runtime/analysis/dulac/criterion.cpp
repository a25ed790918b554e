#include "analysis/dulac/criterion.hpp"

#include "analysis/dulac/multipliers.hpp"
#include "proof/cases.hpp"
#include "proof/sampling.hpp"
#include "proof/steps.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::dulac {
namespace {

using proof::Decision;
using proof::Effort;
using proof::Regularity;
using proof::Steps;

bool is_half_plane(const Expr& condition, const Exprs& states) {
  if (!condition.is(Kind::Compare) || condition.relation() == Relation::NotEqual || proof::first_switch(condition))
    return false;
  const Expr g = proof::signed_form(condition).quantity;
  return is_rational_in(g, states) &&
         std::ranges::none_of(states, [&](const Expr& x) { return depends_on(factored(derivative(g, x)), states); });
}

/// From each point of the convex set that breaks the condition, a line parallel to an axis leaves the set without
/// meeting the condition again. So no closed curve in the region surrounds such a point.
bool makes_no_hole(const Expr& condition, const Exprs& states, const Expr& convex, Steps& steps) {
  if (!depends_on(condition, states[0]) || !depends_on(condition, states[1])) return true;
  if (!condition.is(Kind::Compare)) return false;
  const auto [quantity, signs] = proof::signed_form(condition);
  if (!signs.is_one_sided() || signs == proof::is::zero) return false;
  const Expr g = signs.positive ? quantity : -quantity;
  for (const Expr& x : states) {
    const Expr slope = derivative(g, x);
    if (!steps.add_quietly(proof::prove_regular({g, slope}, {x}, Regularity::Smooth, convex))) continue;
    for (const Expr& shape : {greater_equal(slope, 0), less_equal(slope, 0), less_equal(derivative(slope, x), 0)})
      if (steps.add_quietly(proof::prove(shape, convex, Effort::Algebra))) return true;
  }
  return false;
}

/// The proof, told in terms of the formula that the reader sees where that needs no more than algebra.
proof::Proof explain(const Expr& shown, proof::Signs signs, const proof::Proof& proof, const Expr& given) {
  const Phrase strict = signs.positive ? phrase("the divergence is positive") : phrase("the divergence is negative");
  const Phrase weak =
      signs.positive ? phrase("the divergence is never negative") : phrase("the divergence is never positive");
  if (proof::Givens(given).evident_signs(shown).within(signs))
    return proof::Proof::by_theorem(phrase("{}, term by term", signs.zero ? weak : strict), {proof}).summarised();
  const Decision again = proof::prove(proof::has_signs(shown, signs), given, Effort::Algebra);
  return proof::Proof::by_theorem(signs.zero ? weak : strict, {again.is_proved() ? again.proof() : proof});
}

} // namespace

Criterion::Criterion(const System& system, const Expr& region, const Expr& known)
    : system_(system), region_(region), given_(system.assumptions && known && region), setting_(prove_setting()) {}

Decision Criterion::prove_setting() const {
  Exprs flat, curved;
  for (const Expr& part : conjuncts_of(given_))
    (!depends_on(part, system_.states) || is_half_plane(part, system_.states) ? flat : curved).push_back(part);
  Steps steps;
  for (const Expr& part : curved)
    if (!makes_no_hole(part, system_.states, all_of(flat), steps))
      return Decision::unknown(
          phrase("the region may have a hole, because of {}, and a closed orbit can go round a hole", part));
  if (!steps.add_quietly(proof::prove_regular(system_.rates, system_.states, Regularity::Lipschitz, given_)))
    return Decision::unknown(
        phrase("the criterion needs rates without a pole or a jump, but {}", steps.failure().reason()));
  return steps.conclude(phrase("the region has no holes, and the rates are locally Lipschitz there"));
}

Decision Criterion::prove_thin_zeros(const Expr& reduced, Effort effort) const {
  if (proof::first_switch(reduced)) return Decision::unknown(phrase("the divergence may vanish on a whole area"));
  Steps steps;
  steps.add_quietly(setting_);
  for (const auto& [factor, power] : factorise(reduced).powers) {
    const auto is_never_zero = [&](const Expr& e) { return proof::is_evident(not_equal(e, 0), given_); };
    if (power < 0 || is_never_zero(factor)) continue;
    // A polynomial that is not zero vanishes only on curves; so does a function with a derivative that is not zero.
    const bool is_polynomial = is_rational_in(factor, system_.states);
    if (is_polynomial && std::ranges::any_of(coefficient_rows({factor}, system_.states),
                                             [&](const Exprs& row) { return is_never_zero(row[0]); }))
      continue;
    Exprs alternatives{not_equal(factor, 0)};
    for (const Expr& x : system_.states)
      for (const Expr& slope : {derivative(factor, x), derivative(derivative(factor, x), x)})
        alternatives.insert(alternatives.begin(), not_equal(slope, 0));
    if (!steps.add_quietly(proof::prove(any_of(alternatives), given_, effort)))
      return Decision::unknown(phrase("the divergence may vanish on a whole area"));
  }
  return steps.conclude(phrase("it vanishes at most on curves"));
}

Result Criterion::test(const Expr& function, const Expr& scale, const Expr& reduced, int sign, Effort effort) const {
  if (!setting_.is_proved()) return {setting_, function};
  const proof::Signs side = proof::Signs::of(sign);
  Decision keeps_sign = proof::prove(proof::has_signs(reduced, side), given_, Effort::Algebra);
  if (!keeps_sign.is_proved() && effort == Effort::Full &&
      !proof::is_evident(proof::has_signs(reduced, side | proof::is::zero), given_))
    keeps_sign = proof::prove(proof::has_signs(reduced, side), given_, effort);
  const bool is_strict = keeps_sign.is_proved();
  if (!is_strict) keeps_sign = proof::prove(proof::has_signs(reduced, side | proof::is::zero), given_, effort);
  if (!keeps_sign.is_proved()) return {keeps_sign, function};

  const bool is_plain = is_rational_in(scale, system_.states);
  const Expr shown = proof::arranged(is_plain ? scale * reduced : reduced, given_);
  const Expr divergence = is_plain ? shown : scale * shown;
  Steps steps;
  steps.add(explain(shown, is_strict ? side : side | proof::is::zero, keeps_sign.proof(), given_));
  if (!is_strict && !steps.add(prove_thin_zeros(reduced, Effort::Full))) return {steps.failure(), function, divergence};
  if (!steps.add_quietly(proof::prove_regular({function}, system_.states, Regularity::Smooth, given_)))
    return {steps.failure(), function, divergence};
  steps.add(setting_);
  const Phrase conclusion = region_.is_true()
                                ? phrase("there is no closed orbit, by Dulac's criterion")
                                : phrase("no closed orbit lies in the region {}, by Dulac's criterion", region_);
  return {steps.conclude(conclusion), function, divergence};
}

std::optional<Result> Criterion::test_up_to_sign(const Expr& function, const Expr& scale, const Expr& reduced) const {
  Expr constant = 1;
  for (const auto& [factor, power] : factorise(reduced).powers)
    if (power % 2 != 0 && !depends_on(factor, system_.states) &&
        !proof::Givens(given_).evident_signs(factor).is_one_sided())
      constant *= factor;
  const proof::Signs seen = proof::sampled_signs(constant * reduced, given_);
  Steps steps;
  if (constant.is_one() || !seen.is_one_sided() ||
      !steps.add(proof::prove(not_equal(constant, 0), given_, Effort::Algebra)))
    return std::nullopt;
  const Result scaled =
      test(constant * function, scale, factored(constant * reduced), seen.positive ? 1 : -1, Effort::Full);
  if (!scaled.decision.is_proved()) return std::nullopt;
  Steps details;
  for (const proof::Proof& premise : scaled.decision.proof().premises()) details.add(premise);
  steps.add(details.conclude(phrase("with B multiplied by {}, which fixes the sign", constant)));
  return Result{steps.conclude(scaled.decision.proof().statement()), function, scale * factored(reduced)};
}

std::vector<Bindings> Criterion::sign_change(const Expr& reduced) const {
  Bindings twins;
  for (const Expr& x : system_.states) twins[x] = symbol("#" + x.name());
  const auto both = proof::find_point(given_ && greater(reduced, 0) && substitute(region_ && less(reduced, 0), twins));
  if (!both) return {};
  Bindings positive = *both;
  for (const auto& [x, twin] : twins) {
    positive.erase(twin);
    positive.try_emplace(x, 1);
  }
  Bindings negative = positive;
  for (const auto& [x, twin] : twins) negative[x] = both->contains(twin) ? both->at(twin) : Expr(1);
  return {positive, negative};
}

Result check(const System& system, const Expr& function, const Expr& region, const Expr& known) {
  return proof::or_out_of_time([&]() -> Result {
    const Criterion criterion(system, region, known);
    Expr divergence;
    for (std::size_t i = 0; i < system.size(); ++i)
      divergence += derivative(function * system.rates[i], system.states[i]);
    if (is_identically_zero(divergence))
      return {Decision::refuted(phrase("the divergence is zero everywhere, which excludes nothing")), function,
              Expr(0)};
    const Expr scale = proof::is_evident(greater(function, 0), criterion.given()) ? function : 1;
    const Expr reduced = simplify(divergence / scale);
    const proof::Signs seen = proof::sampled_signs(reduced, criterion.given());
    Result result{criterion.setting(), function};
    if (seen.is_one_sided()) result = criterion.test(function, scale, reduced, seen.positive ? 1 : -1, Effort::Full);
    if (result.divergence) return result;
    if (auto either = criterion.test_up_to_sign(function, scale, reduced)) return *either;
    result.divergence = simplify(divergence);
    if (!seen.is_one_sided() || result.decision.is_refuted()) {
      result.witnesses = criterion.sign_change(reduced);
      if (!result.witnesses.empty())
        result.decision =
            Decision::refuted(phrase("the divergence takes both signs, so this function excludes nothing"));
      else if (criterion.setting().is_proved())
        result.decision = Decision::unknown(phrase("the divergence could not be shown to keep one sign"));
    }
    return result;
  });
}

} // namespace pop::dulac
