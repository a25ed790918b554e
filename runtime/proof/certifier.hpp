// The one way to make a Proof from nothing. Only this folder includes it.
#pragma once

#include "proof/decision.hpp"

namespace pop::proof {

struct Certifier {
  /// The caller has established the statement, from the premises, by exact or outward-rounded arithmetic.
  static Proof certify(Phrase statement, std::vector<Proof> premises = {}) {
    return {std::move(statement), std::move(premises)};
  }

  static Proof restated(Phrase statement, Proof proof) {
    proof.statement_ = std::move(statement);
    return proof;
  }

  static Proof supported(Proof proof, const std::vector<Proof>& more) {
    proof.premises_.insert(proof.premises_.end(), more.begin(), more.end());
    return proof;
  }

  /// The statement says that it rests on Z3, and no summary drops it.
  static Proof by_solver(Phrase statement) {
    Proof proof = certify(std::move(statement));
    proof.is_by_solver_ = true;
    return proof;
  }
};

} // namespace pop::proof
