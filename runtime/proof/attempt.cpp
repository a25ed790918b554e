// The logic of a claim, and the order of the methods: the cheapest comes first.
#include "proof/attempt.hpp"

#include "proof/bisection.hpp"
#include "proof/cases.hpp"
#include "proof/certifier.hpp"
#include "proof/interval.hpp"
#include "proof/sampling.hpp"
#include "support/budget.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/conditions.hpp"

#include <algorithm>

namespace pop::proof {
namespace {

Proof vacuous() { return Certifier::certify(phrase("this case cannot occur")); }

/// Splits on a condition whose alternatives cover `given`. A case that cannot occur needs no proof.
template <class Prove>
MaybeProof by_cases(const Expr& claim, const Exprs& cases, const Expr& given, Attempt attempt,
                    const Prove& prove_case) {
  std::vector<Proof> steps;
  for (std::size_t i = 0; i < cases.size(); ++i) {

    const bool is_simple = cases[i].is(Kind::Compare) && !first_switch(cases[i]) && requirements(cases[i]).empty();
    if (is_simple &&
        algebraic_signs(signed_form(cases[i]).quantity, Givens(given), true).signs.within(~signed_form(cases[i]).signs))
      continue;
    MaybeProof step = prove_case(i);
    if (!step && attempt.is_full() && prove_claim(!cases[i], given, attempt.deeper())) continue;
    if (!step) return std::nullopt;
    steps.push_back(Certifier::restated(phrase("where {}: {}", cases[i], step->statement()), *step));
  }
  return Certifier::certify(phrase("{}, case by case", claim), std::move(steps));
}

MaybeProof by_pieces(const Expr& e, Signs allowed, const Expr& given, const Switch& piece, Attempt attempt) {
  Exprs cases;
  for (const Switch::Case& each : piece.cases) cases.push_back(each.condition);
  return by_cases(has_signs(e, allowed), cases, given, attempt, [&](std::size_t i) -> MaybeProof {
    const Bindings value{{piece.node, piece.cases[i].value}};
    const auto goal = try_substitute(e, value), facts = try_substitute(given, value);
    if (!goal || !facts) return std::nullopt;
    return prove_signs(*goal, allowed, *facts && cases[i], attempt);
  });
}

/// A switch in a fact. The condition of an `if` there may be undefined, and then neither of its cases holds.
std::optional<Switch> switch_in_facts(const Expr& given, const Exprs& symbols) {
  for (const Expr& fact : conjuncts_of(given)) {
    if (!fact.is(Kind::Compare) || !depends_on(fact, symbols)) continue;
    auto piece = first_switch(fact);
    if (piece && (!piece->node.is(Kind::If) || requirements(piece->node.arg(0)).empty())) return piece;
  }
  return std::nullopt;
}

MaybeProof by_alternatives(const Expr& e, Signs allowed, const Expr& given, const Expr& choice, Attempt attempt) {
  Exprs others = conjuncts_of(given);
  std::erase(others, choice);
  const Expr rest = all_of(others);
  return by_cases(has_signs(e, allowed), choice.args(), rest, attempt,
                  [&](std::size_t i) { return prove_signs(e, allowed, rest && choice.arg(i), attempt); });
}

/// Algebra sees exp(x) as a variable of its own, so it cannot use an equation for x inside it.
MaybeProof by_equations(const Expr& e, Signs allowed, const Expr& given, Attempt attempt) {
  if (std::ranges::none_of(conjuncts_of(given), is_equality)) return std::nullopt;
  const Solved solved = solve_equations(given, true);
  if (std::ranges::all_of(solved.values, [&](const auto& value) { return is_rational_in(e, {value.first}); }))
    return std::nullopt;
  const auto goal = try_substitute(e, solved.values);
  const MaybeProof step = goal ? prove_signs(*goal, allowed, solved.rest, attempt.deeper()) : std::nullopt;
  if (!step) return std::nullopt;
  return Certifier::certify(phrase("{}, by the given equations", has_signs(e, allowed)), {*step});
}

MaybeProof by_solver(const Expr& e, Signs allowed, const Expr& given, Attempt attempt) {
  const double seconds = std::min(attempt.depth == 0 ? 4.0 : 0.6, 0.6 * seconds_left());
  SolverAnswer answer = ask_solver(given && has_signs(e, ~allowed), seconds);
  if (answer.kind == SolverAnswer::Kind::Impossible)
    return Certifier::by_solver(phrase("{}: the Z3 solver shows that no point breaks this", has_signs(e, allowed)));
  if (answer.kind == SolverAnswer::Kind::Unknown) return std::nullopt;
  if (attempt.depth > 0) answer.kind = SolverAnswer::Kind::Possible;
  attempt.work.doubts.push_back(std::move(answer));
  return std::nullopt;
}

MaybeProof of_constant(const Expr& e, Signs allowed) {
  const std::optional<int> sign = constant_sign(e);
  if (!sign || !Signs::of(*sign).within(allowed)) return std::nullopt;
  return Certifier::certify(phrase("{}, by exact arithmetic", has_signs(e, allowed)));
}

/// Each group of linked facts is simplified together, which shows up a plain contradiction.
bool is_contradictory(const Givens& givens) {
  return std::ranges::any_of(givens.all(), [&](const auto& fact) {
    return !fact.first.is(Kind::Symbol) && algebraic_signs(fact.first, givens, true).signs.is_empty();
  });
}

MaybeProof of_alternatives(const Expr& claim, const Expr& given, Attempt attempt) {
  if (claim.is_false()) return prove_signs(0, is::positive, given, attempt);
  for (const Expr& alternative : claim.args()) {
    Exprs others = claim.args();
    std::erase(others, alternative);
    Work quick{Effort::Algebra, 40, {}};
    const bool is_last = alternative == claim.args().back();
    const Expr facts = given && !any_of(others);
    if (MaybeProof proof = prove_condition(alternative, facts, is_last ? attempt : Attempt{quick, 1}))
      return Certifier::certify(
          phrase("{}, since the first holds wherever the rest does not", alternative || any_of(others)), {*proof});
  }
  return std::nullopt;
}

} // namespace

MaybeProof prove_signs(const Expr& e, Signs allowed, const Expr& given, Attempt attempt) {
  check_budget();
  const Givens givens(given);
  if (givens.is_contradictory()) return vacuous();
  if (givens.evident_signs(e).within(allowed))
    return Certifier::certify(e.is_number() ? phrase("the value is {}", e)
                                            : phrase("{}, term by term", has_signs(e, allowed)));
  if (attempt.work.goals_left-- <= 0) return std::nullopt;
  if (const auto piece = first_switch(e)) return by_pieces(e, allowed, given, *piece, attempt);
  if (e.is_number() && is_contradictory(givens)) return vacuous();
  if (e.is_constant())
    if (MaybeProof proof = of_constant(e, allowed)) return proof;

  const bool strict = !allowed.zero || allowed == is::zero;
  if (const auto found = algebraic_signs(e, givens, strict, attempt.depth == 0 ? attempt.work.effort : Effort::Algebra);
      found.signs.within(allowed))
    return found.signs.is_empty() ? vacuous() : found.proof(allowed);
  const Exprs symbols = symbols_in(e);
  const bool is_rational = is_rational_in(e, symbols);
  if (!is_rational) {
    if (MaybeProof proof = prove_by_calculus(e, allowed, given, attempt)) return proof;
    if (MaybeProof proof = by_equations(e, allowed, given, attempt)) return proof;
  }
  if (const auto piece = switch_in_facts(given, symbols)) return by_pieces(e, allowed, given, *piece, attempt);
  for (const Expr& fact : conjuncts_of(given))
    if (fact.is(Kind::Or) && (depends_on(fact, symbols) || (attempt.is_full() && attempt.depth == 0)))
      return by_alternatives(e, allowed, given, fact, attempt);

  if (!attempt.is_full() || !sampled_signs(e, given).within(allowed)) return std::nullopt;
  const Box box = box_of(given);
  const bool is_boxed =
      std::ranges::all_of(symbols, [&](const Expr& x) { return box.contains(x) && box.at(x).is_bounded(); });
  if (is_rational && is_boxed && holds_by_bisection(e, allowed, given, {}))
    return Certifier::certify(phrase("{}, by interval arithmetic", has_signs(e, allowed)));
  return by_solver(e, allowed, given, attempt);
}

MaybeProof prove_by_sign_of(const Expr& factor, const Expr& e, Signs allowed, const Expr& given, Attempt attempt) {
  const Exprs cases{less(factor, 0), equal(factor, 0), greater(factor, 0)};
  return by_cases(has_signs(e, allowed), cases, given, attempt,
                  [&](std::size_t i) { return prove_signs(e, allowed, given && cases[i], attempt); });
}

MaybeProof prove_condition(const Expr& claim, const Expr& given, Attempt attempt) {
  if (claim.is(Kind::Or)) return of_alternatives(claim, given, attempt);
  if (claim.is(Kind::Compare)) {
    const auto [quantity, signs] = signed_form(claim);
    return prove_signs(quantity, signs, given, attempt);
  }
  std::vector<Proof> steps;
  for (const Expr& part : claim.args()) {
    MaybeProof step = prove_condition(part, given, attempt);
    if (!step) return std::nullopt;
    steps.push_back(std::move(*step));
  }
  return Certifier::certify(steps.empty() ? phrase("the condition is true as it stands") : just(claim),
                            std::move(steps));
}

MaybeProof prove_claim(const Expr& claim, const Expr& given, Attempt attempt) {
  if (MaybeProof defined = prove_regularity(claim, {}, Regularity::Defined, given, attempt)) {
    MaybeProof proof = prove_condition(claim, given, attempt);
    return proof ? MaybeProof(Certifier::supported(*proof, defined->summarised().premises())) : std::nullopt;
  }
  // One alternative may hold where another is not even defined.
  if (!claim.is(Kind::Or)) return std::nullopt;
  Exprs total, partial;
  for (const Expr& alternative : claim.args())
    (requirements(alternative).empty() ? total : partial).push_back(alternative);
  for (const Expr& alternative : partial)
    if (MaybeProof proof = prove_claim(alternative, given && !any_of(total), attempt.deeper()))
      return Certifier::certify(
          phrase("{}, since the first holds wherever the rest does not", alternative || any_of(total)), {*proof});
  return std::nullopt;
}

} // namespace pop::proof
