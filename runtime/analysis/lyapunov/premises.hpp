// Gathers the proofs that a theorem rests on.
#pragma once

#include "proof/decision.hpp"
#include "support/budget.hpp"

namespace pop::lyapunov {

class Premises {
public:
  /// Keeps the proof if there is one, and says whether there is.
  bool take(const proof::Decision& decision) {
    if (decision.is_proved()) proofs_.push_back(decision.proof());
    return decision.is_proved();
  }
  void take(const Premises& others) { proofs_.insert(proofs_.end(), others.proofs_.begin(), others.proofs_.end()); }
  bool empty() const { return proofs_.empty(); }

  /// A step that is printed with its premises.
  proof::Proof conclude(Phrase statement) const {
    // Even an evident premise goes unproved once the time has run out.
    if (proofs_.empty()) throw OutOfBudget();
    return proof::Proof::by_theorem(std::move(statement), proofs_);
  }
  /// A step whose premises are routine for a reader.
  proof::Proof summarise(Phrase statement) const { return conclude(std::move(statement)).summarised(); }

private:
  std::vector<proof::Proof> proofs_;
};

/// The same decision, its proof told in other words.
inline proof::Decision restated(const proof::Decision& decision, Phrase statement) {
  Premises premises;
  return premises.take(decision) ? premises.summarise(std::move(statement)) : decision;
}

} // namespace pop::lyapunov
