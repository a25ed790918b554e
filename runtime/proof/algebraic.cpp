// From a formula to polynomials, and from what is found about those to a proof that a person can read.
#include "proof/attempt.hpp"
#include "proof/certifier.hpp"
#include "proof/encoding.hpp"

#include <algorithm>
#include <unordered_map>

namespace pop::proof {
namespace {

/// A longer formula explains nothing.
constexpr std::size_t longest_shown = 160;

bool is_transcendental(const Expr& e) {
  return !find_all(e, [](const Expr& part) {
            return part.is(Kind::Call) || (part.is(Kind::Power) && !part.arg(1).is_number());
          }).empty();
}

Phrase explain(const Remark& remark, const Expr& subject) {
  const Expr fact = has_signs(subject, remark.signs);
  switch (remark.method) {
  case Remark::Method::RootCount: return phrase("{}, by an exact count of its real roots", fact);
  case Remark::Method::Ranges: return phrase("{}, by interval arithmetic", fact);
  case Remark::Method::Means: return phrase("{}, since a geometric mean is at most the arithmetic mean", fact);
  case Remark::Method::Discriminant: return phrase("{}, by the sign of a discriminant", fact);
  case Remark::Method::Conjugate: return phrase("{}, by comparing the squares of its two parts", fact);
  case Remark::Method::Equations: return phrase("{}, by the given equations", fact);
  default:
    return is_transcendental(subject)
               ? phrase("{}, from what is given and the monotonicity and tangents of its functions", fact)
               : phrase("{}, from what is given", fact);
  }
}

Proof tell(const Expr& e, Signs allowed, const Account& account) {
  const Expr whole = expand(e);
  std::vector<Proof> steps;
  for (const Remark& remark : account.remarks) {
    if (remark.subject.size() > longest_shown) continue;
    const Expr subject = expand(remark.subject);
    if (subject == whole) return Certifier::certify(explain({remark.method, e, allowed}, e));
    if (!subject.is_number()) steps.push_back(Certifier::certify(explain(remark, subject)));
  }
  if (account.shown.is_number()) return Certifier::certify(phrase("{} = {}", e, account.shown), steps);
  if (account.shown.size() > std::max(longest_shown, e.size()) || account.shown == e || account.shown == whole)
    return Certifier::certify(phrase("{}, by exact algebra", has_signs(e, allowed)), steps);
  return Certifier::certify(phrase("{} = {}", e, has_signs(account.shown, allowed)), steps);
}

AlgebraicSigns find_signs(const Expr& e, const Givens& givens, bool strict, Effort effort) {
  const int steps = effort == Effort::Full ? 1500 : 120;
  Encoding encoding = encode(e, givens, Scope::Connected);
  encoding.known.assume({encoding.goal.denominator, is::nonzero});
  Finding above = signs_of(encoding.goal.numerator, encoding.known, strict, steps);
  Finding below = signs_of(encoding.goal.denominator, encoding.known, false, above.signs == is::anything ? 0 : steps);
  Signs signs = above.signs * (below.signs & is::nonzero);
  if (!signs.is_one_sided() && !below.signs.is_one_sided() && !above.signs.is_one_sided() &&
      !encoding.known.facts().empty()) {
    // A fact about a quotient fixes the sign of neither part.
    const Signs whole = encoding.known.at_a_glance(encoding.goal.numerator * encoding.goal.denominator);
    signs = signs & whole;
  }
  const auto account = [=, meanings = std::move(encoding.meanings)] {
    Account whole = above.account();
    const Account divisor = below.account();
    whole.remarks.insert(whole.remarks.end(), divisor.remarks.begin(), divisor.remarks.end());
    if (divisor.shown.is_zero()) return Account{e, {}};
    whole.shown = whole.shown / (divisor.remarks.empty() ? factored(divisor.shown) : divisor.shown);
    return whole.with(meanings);
  };
  return {signs, [=] { return account().shown; }, [=](Signs allowed) { return tell(e, allowed, account()); }};
}

} // namespace

AlgebraicSigns algebraic_signs(const Expr& e, const Givens& givens, bool strict, Effort effort) {
  // Each later method of the prover, and each search, comes back to the same questions.
  constexpr std::size_t most_remembered = 1000;
  thread_local std::unordered_map<Expr, AlgebraicSigns> remembered;
  const Expr question = givens.condition() && equal(e, symbol(strict ? "#strict" : "#weak"));
  if (effort == Effort::Full || givens.is_contradictory()) return find_signs(e, givens, strict, effort);
  if (const auto known = remembered.find(question); known != remembered.end()) return known->second;
  if (remembered.size() >= most_remembered) remembered.clear();
  return remembered.emplace(question, find_signs(e, givens, strict, effort)).first->second;
}

} // namespace pop::proof
