#include "proof/decision.hpp"

#include <stdexcept>

namespace pop::proof {

Proof Proof::by_theorem(Phrase statement, std::vector<Proof> premises) {
  if (premises.empty()) throw std::logic_error("a theorem applied to no premise");
  return {std::move(statement), std::move(premises)};
}

Proof Proof::summarised() const {
  Proof summary = *this;
  summary.premises_.clear();
  for (const Proof& premise : premises_) {
    const Proof inner = premise.summarised();
    if (inner.is_by_solver_)
      summary.premises_.push_back(inner);
    else
      summary.premises_.insert(summary.premises_.end(), inner.premises_.begin(), inner.premises_.end());
  }
  return summary;
}

} // namespace pop::proof
