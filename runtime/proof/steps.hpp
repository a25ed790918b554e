// Gathers the hypotheses of a theorem, and remembers the last one that failed.
#pragma once

#include "proof/prover.hpp"
#include "support/budget.hpp"

namespace pop::proof {

class Steps {
public:
  /// Whether it is proved.
  bool add(const Decision& decision) {
    if (decision.is_proved())
      proofs_.push_back(decision.proof());
    else
      obstacle_ = decision.reason();
    return decision.is_proved();
  }
  /// For a step that the reader does not need, unless it rests on Z3.
  bool add_quietly(const Decision& decision) {
    if (decision.is_proved())
      quiet_.push_back(decision.proof());
    else
      obstacle_ = decision.reason();
    return decision.is_proved();
  }

  Proof conclude(Phrase statement) const {
    std::vector<Proof> shown = proofs_;
    if (quiet_.empty()) return Proof::by_theorem(std::move(statement), std::move(shown));
    Proof summary = Proof::by_theorem(statement, quiet_).summarised();
    if (shown.empty()) return summary;
    shown.insert(shown.end(), summary.premises().begin(), summary.premises().end());
    return Proof::by_theorem(std::move(statement), std::move(shown));
  }
  Decision failure() const { return Decision::unknown(obstacle_); }

private:
  std::vector<Proof> proofs_, quiet_;
  Phrase obstacle_;
};

inline bool is_evident(const Expr& claim, const Expr& given) {
  return prove(claim, given, Effort::Algebra).is_proved();
}

inline Decision out_of_time() { return Decision::unknown(phrase("the time ran out")); }

inline Verdict verdict_of(const Decision& decision) { return decision.verdict(); }
template <class Result>
Verdict verdict_of(const Result& result) {
  return result.decision.verdict();
}

/// The result of a pass, or one that says that the time ran out: any other reason would then mislead.
template <class Pass>
auto or_out_of_time(const Pass& pass) -> decltype(pass()) {
  try {
    auto result = pass();
    if (verdict_of(result) == Verdict::Unknown) check_budget();
    return result;
  } catch (const OutOfBudget&) {
    return {out_of_time()};
  }
}

} // namespace pop::proof
