#include "analysis/theorems/checking.hpp"

#include "analysis/lyapunov/frame.hpp"
#include "support/lists.hpp"
#include "symbolic/evaluate.hpp"
#include "symbolic/solve.hpp"

#include <cmath>

namespace pop::theorems {
namespace {

using proof::Decision;

/// Scans eighteen orders of magnitude for a change of sign, then bisects.
std::optional<Zero> bracketed_zero(const Expr& e, const Expr& x, bool positive, const Expr& name) {
  const auto position = [&](int step) { return positive ? std::exp(step / 20.0) : std::sinh(step / 20.0); };
  const auto is_negative = [&](double at) { return evaluate(e, {{x, at}}) < 0; };
  constexpr int reach = 420;
  for (int step = -reach; step < reach; ++step) {
    double low = position(step), high = position(step + 1);
    if (!(evaluate(e, {{x, low}}) * evaluate(e, {{x, high}}) <= 0) || is_negative(low) == is_negative(high)) continue;
    for (int round = 0; round < 37; ++round) {
      const double middle = (low + high) / 2;
      (is_negative(middle) == is_negative(low) ? low : high) = middle;
    }
    const auto at = [&](const Expr& point) { return substitute(e, {{x, point}}); };
    const Expr bracket = less_equal(exactly(low), name) && less_equal(name, exactly(high));
    // Facts that no number satisfied would prove anything.
    if (proof::prove(less_equal(at(exactly(low)) * at(exactly(high)), 0), truth(true)).is_proved() &&
        proof::prove_regular({at(name)}, {name}, proof::Regularity::Continuous, bracket).is_proved())
      return Zero{name, bracket && equal(at(name), 0), truth(true), low};
  }
  return std::nullopt;
}

} // namespace

Hypothesis checked(Phrase statement, double seconds, const Check& check) {
  const auto decision = lyapunov::attempt(seconds, [&] { return std::optional(check()); });
  return {std::move(statement), decision.value_or(Decision::unknown(phrase("it could not be decided in the time")))};
}

Decision all_hold(const std::vector<Check>& checks) {
  lyapunov::Premises premises;
  std::optional<Decision> open;
  for (const Check& check : checks) {
    Decision decision = check();
    if (decision.is_refuted()) return decision;
    if (!premises.take(decision) && !open) open = decision;
  }
  return open ? *open : premises.summarise(phrase("each part holds"));
}

Theorem applied(Theorem theorem, const std::vector<Hypothesis>& standing) {
  lyapunov::Premises premises;
  std::vector<Hypothesis> all = standing;
  all.insert(all.end(), theorem.hypotheses.begin(), theorem.hypotheses.end());
  for (const Hypothesis& hypothesis : all)
    if (!premises.take(lyapunov::restated(hypothesis.decision, hypothesis.statement))) return theorem;
  theorem.proof = premises.conclude(phrase("{} ({})", theorem.conclusion, theorem.name));
  return theorem;
}

bool settles_count(const Theorem& theorem) {
  return theorem.proof && (theorem.cycles == Cycles::None || theorem.cycles == Cycles::ExactlyOne);
}

std::optional<Zero> find_zero(const Expr& e, const Expr& x, bool positive, const Expr& given, const Expr& name) {
  const Expr known = positive ? given && greater(x, 0) : given;
  const Roots roots =
      solve_for(e, x, [&](const Expr& part) { return proof::sign_of(part, known) == proof::Sign::Positive; });
  std::vector<Zero> possible;
  for (const Root& root : roots.found) {
    const Expr wanted = positive ? root.condition && greater(root.value, 0) : root.condition;
    Zero zero{root.value, truth(true), root.condition};
    if (proof::prove(wanted, given, proof::Effort::Algebra).is_proved()) return zero;
    if (!proof::prove(!wanted, given, proof::Effort::Algebra).is_proved()) possible.push_back(zero);
  }
  if (symbols_in(e) == Exprs{x}) return bracketed_zero(e, x, positive, name);
  return possible.empty() ? std::nullopt : std::optional(possible[0]);
}

Part part_for(std::string name, const Zero& zero) { return {std::move(name), zero.value, zero.near}; }

Phrase in_terms_of(const Phrase& form, const Expr& x, const Expr& y) {
  return x.name() == "x" && y.name() == "y" ? form : phrase("{}, with {} for x and {} for y", form, x, y);
}

Expr unused_symbol(const System& system, std::initializer_list<const char*> names) {
  const Exprs used = joined(system.states, system.parameters);
  for (const char* name : names)
    if (!contains(used, symbol(name))) return symbol(name);
  for (int number = 1;; ++number)
    if (Expr numbered = symbol(*names.begin() + std::to_string(number)); !contains(used, numbered)) return numbered;
}

} // namespace pop::theorems
