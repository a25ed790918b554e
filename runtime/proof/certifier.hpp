// The one way to make a Proof from nothing. Only this folder includes it.
#pragma once

#include "proof/decision.hpp"

namespace pop::proof {

struct Certifier {
  /// The caller has established the statement, from the premises, by exact or outward-rounded arithmetic.
  static Proof certify(Phrase statement, std::vector<Proof> premises = {}) {
    return {std::move(statement), std::move(premises)};
  }
};

} // namespace pop::proof
