#include "proof/prover.hpp"

#include "proof/attempt.hpp"
#include "proof/cases.hpp"
#include "proof/certifier.hpp"
#include "proof/sampling.hpp"
#include "proof/witness.hpp"
#include "support/budget.hpp"
#include "support/diagnostic.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace pop::proof {
namespace {

// Counts of goals end a search, the same way on every machine; the clock only guards against one huge step.
constexpr int quick_goals = 80, full_goals = 600;
constexpr double quick_seconds = 3, full_seconds = 30;

/// Nothing when the time runs out, or when a step divides by zero or builds too large a number.
template <class Step>
auto guarded(double seconds, const Step& step) -> decltype(step()) {
  try {
    const Budget budget(seconds);
    return step();
  } catch (const OutOfBudget&) {
    return std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// The ways in which a claim can fail, as conditions to search.
std::vector<Wanted> failures_of(const Expr& claim, const Expr& given) {
  std::vector<Wanted> ways;
  for (const Expr& part : conjuncts_of(claim)) ways.push_back({given, claim, !part});
  for (const auto& [guard, condition] : requirements(claim))
    if (Work work{Effort::Algebra, 5, {}}; !prove_condition(condition, given && guard, {work, 1}))
      ways.push_back({given, claim, guard && !condition});
  return ways;
}

std::optional<Bindings> find_failure(const Expr& claim, const Expr& given, Thoroughness thoroughness) {
  return guarded(quick_seconds, [&]() -> std::optional<Bindings> {
    for (const Wanted& way : failures_of(claim, given))
      if (auto point = search_point(way, thoroughness)) return point;
    return std::nullopt;
  });
}

Decision refuted_at(const Expr& claim, Bindings point) {
  const auto value = guarded(quick_seconds, [&] { return try_substitute(claim, point); });
  return Decision::refuted(value ? phrase("{} is false at some point", claim)
                                 : phrase("{} is not defined at some point", claim),
                           std::move(point));
}

/// What the solver's points show: an exact witness near one, or failing that, a failure at an irrational point.
std::optional<Decision> from_doubts(const Expr& claim, const Expr& given, const std::vector<SolverAnswer>& doubts) {
  for (std::size_t i = 0; i < doubts.size() && i < 8; ++i)
    if (auto point = point_near({given, claim, !claim}, doubts[i].point)) return refuted_at(claim, *point);
  for (const SolverAnswer& doubt : doubts) {
    if (doubt.kind != SolverAnswer::Kind::Certain) continue;
    Bindings point, roots;
    for (const auto& [name, value] : doubt.point) {
      const double near = evaluate(value);
      if (!std::isfinite(near * near)) continue;
      point[name] = rounded(near, 15);
      roots[name] = (near < 0 ? -1 : 1) * sqrt(Expr(rational_near(near * near, 1e-12)));
    }
    if (auto exact = point_near({given, claim, !claim}, roots)) return refuted_at(claim, *exact);
    return Decision::refuted(phrase("the Z3 solver shows that {} is false at a point, given here approximately", claim),
                             point);
  }
  return std::nullopt;
}

Decision gave_up(const Expr& claim) {
  return Decision::unknown(seconds_left() <= 0 ? phrase("the time ran out before {} was decided", claim)
                                               : phrase("neither a proof of {} nor a counterexample was found", claim));
}

Phrase regularity_name(Regularity wanted) {
  switch (wanted) {
  case Regularity::Defined: return phrase("defined");
  case Regularity::Continuous: return phrase("continuous");
  case Regularity::Lipschitz: return phrase("locally Lipschitz");
  default: return phrase("continuously differentiable");
  }
}

std::optional<Proof> quick_proof(const Expr& claim, const Expr& given) {
  Work work{Effort::Algebra, quick_goals, {}};
  return guarded(quick_seconds, [&] { return prove_claim(claim, given, {work}); });
}

} // namespace

Decision prove(const Expr& claim, const Expr& given, Effort effort) {
  if (const auto proof = quick_proof(claim, given)) return *proof;
  if (effort == Effort::Algebra) return gave_up(claim);
  if (auto point = find_failure(claim, given, Thoroughness::Glance)) return refuted_at(claim, *point);
  if (auto point = find_failure(claim, given, Thoroughness::Thorough)) return refuted_at(claim, *point);
  Work work{Effort::Full, full_goals, {}};
  if (const auto proof = guarded(full_seconds, [&] { return prove_claim(claim, given, {work}); })) return *proof;
  return guarded(quick_seconds, [&] { return from_doubts(claim, given, work.doubts); }).value_or(gave_up(claim));
}

std::optional<Bindings> find_point(const Expr& condition) {
  if (auto point = guarded(quick_seconds, [&] { return search_point({condition}, Thoroughness::Thorough); }))
    return point;
  return guarded(full_seconds, [&]() -> std::optional<Bindings> {
    const SolverAnswer answer = ask_solver(condition, std::min(2.0, seconds_left() / 2));
    return answer.point.empty() ? std::nullopt : point_near({condition}, answer.point);
  });
}

Decision satisfiable(const Expr& condition) {
  const auto holds = [&] { return Decision(Certifier::certify(phrase("some point satisfies {}", condition))); };
  const auto fails = [&] { return Decision::refuted(phrase("no point satisfies {}", condition)); };
  if (guarded(quick_seconds, [&] { return search_point({condition}, Thoroughness::Glance); })) return holds();
  if (quick_proof(truth(false), condition)) return fails();
  if (guarded(quick_seconds, [&] { return search_point({condition}, Thoroughness::Thorough); })) return holds();
  // The facts contradict each other if the longest one is false wherever the others hold.
  Exprs others = conjuncts_of(condition);
  if (others.empty()) return holds();
  const Expr last = *std::ranges::max_element(others, {}, &Expr::size);
  std::erase(others, last);
  Work work{Effort::Full, full_goals, {}};
  const bool is_denied =
      guarded(full_seconds, [&] {
        // Where a comparison is undefined it is false, so its requirements may be assumed.
        for (const auto& [guard, needed] : last.is(Kind::Compare) ? requirements(last) : std::vector<Requirement>{})
          if (guard.is_true() && needed.is(Kind::Compare)) others.push_back(needed);
        return prove_claim(!last, all_of(others), {work});
      }).has_value();
  if (is_denied) return fails();
  for (const SolverAnswer& doubt : work.doubts)
    if (doubt.kind == SolverAnswer::Kind::Certain ||
        guarded(quick_seconds, [&] { return point_near({condition}, doubt.point); }))
      return holds();
  return gave_up(condition);
}

Sign sign_of(const Expr& e, const Expr& given, Effort effort) {
  const auto signs = guarded(effort == Effort::Full ? full_seconds : quick_seconds, [&]() -> std::optional<Signs> {
    Work work{effort, effort == Effort::Full ? full_goals : quick_goals, {}};
    if (!prove_regularity(e, {}, Regularity::Defined, given, {work})) return std::nullopt;
    const Givens givens(given);
    Signs found = givens.evident_signs(e);
    if (!found.is_strict() && found != is::zero) found = found & algebraic_signs(e, givens, true).signs;
    const bool has_more = effort == Effort::Full || !is_rational_in(e, symbols_in(e)) ||
                          std::ranges::any_of(conjuncts_of(given), [](const Expr& fact) { return fact.is(Kind::Or); });
    if (found.is_strict() || found == is::zero || !has_more) return found;
    const Signs seen = sampled_signs(e, given);
    for (const Signs wanted : {is::nonnegative, is::nonpositive, is::positive, is::negative}) {
      const bool is_next = wanted.zero || found.within(wanted | is::zero);
      if (is_next && seen.within(wanted) && !found.within(wanted) && prove_signs(e, wanted, given, {work}))
        found = found & wanted;
    }
    return found;
  });
  if (!signs || !signs->is_one_sided()) return Sign::Unknown;
  if (signs->positive) return signs->zero ? Sign::NonNegative : Sign::Positive;
  if (signs->negative) return signs->zero ? Sign::NonPositive : Sign::Negative;
  return signs->zero ? Sign::Zero : Sign::Unknown;
}

Expr arranged(const Expr& e, const Expr& given) {
  return guarded(quick_seconds,
                 [&]() -> std::optional<Expr> {
                   const Givens givens(given);
                   Expr simple = simplify(e);
                   // Separate terms show their signs best, if there are not too many.
                   const Expr spread = expand(simple);
                   for (const Expr& form :
                        {2 * spread.size() <= 3 * simple.size() && simple.is(Kind::Sum) ? spread : simple, simple,
                         spread, expand(e), e})
                     if (form.size() <= 2 * simple.size() && givens.evident_signs(form).is_one_sided()) return form;
                   const AlgebraicSigns found = algebraic_signs(e, givens, false);
                   if (!found.signs.is_one_sided() || first_switch(e)) return simple;
                   const Expr shown = found.shown();
                   return shown.size() <= 3 * simple.size() ? shown : simple;
                 })
      .value_or(e);
}

Decision prove_regular(const Exprs& functions, const Exprs& variables, Regularity wanted, const Expr& given) {
  std::vector<Proof> steps;
  for (const Expr& function : functions) {
    const auto attempt = [&](Work work) {
      return guarded(full_seconds, [&] { return prove_regularity(function, variables, wanted, given, {work}); });
    };
    std::optional<Proof> step = attempt({Effort::Algebra, quick_goals, {}});
    if (!step) step = attempt({Effort::Full, full_goals, {}});
    if (step) {
      steps.push_back(*step);
      continue;
    }
    // This is false only where the function is undefined.
    const Expr is_real = less(function, function + 1);
    for (const auto& [guard, condition] : guarded(quick_seconds, [&] {
                                            return std::optional(requirements(function));
                                          }).value_or(std::vector<Requirement>{}))
      if (auto point = guarded(
              quick_seconds, [&] { return search_point({given, is_real, guard && !condition}, Thoroughness::Glance); }))
        return Decision::refuted(phrase("{} is not defined at some point", function), *point);
    return Decision::unknown(
        phrase("{} could not be shown to be {} throughout the region", function, regularity_name(wanted)));
  }
  return Certifier::certify(
             phrase("each of {} is {} throughout the region", series(functions), regularity_name(wanted)), steps)
      .summarised();
}

} // namespace pop::proof
