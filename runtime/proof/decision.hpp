// The answer to a claim. A Proof comes only from the provers of this folder, or from a theorem applied to Proofs.
#pragma once

#include "symbolic/rewrite.hpp"

namespace pop::proof {

class Proof {
public:
  /// A theorem whose hypotheses are the premises; there must be at least one.
  static Proof by_theorem(Phrase statement, std::vector<Proof> premises);

  /// What this step shows and why, in a sentence.
  const Phrase& statement() const { return statement_; }
  const std::vector<Proof>& premises() const { return premises_; }
  /// The same proof for a reader who needs no detail: of the steps below it, only those that rest on Z3 are kept.
  Proof summarised() const;

private:
  friend struct Certifier; // proof/certifier.hpp, which only this folder includes
  Proof(Phrase statement, std::vector<Proof> premises)
      : statement_(std::move(statement)), premises_(std::move(premises)) {}
  Phrase statement_;
  std::vector<Proof> premises_;
  bool is_by_solver_ = false;
};

enum class Verdict { Proved, Refuted, Unknown };

class Decision {
public:
  Decision(Proof proof) : verdict_(Verdict::Proved), proof_(std::move(proof)) {}
  /// The witness gives each symbol a constant; it is exact unless no rational point shows the failure.
  static Decision refuted(Phrase reason, Bindings witness = {}) {
    return {Verdict::Refuted, std::move(reason), std::move(witness)};
  }
  static Decision unknown(Phrase reason) { return {Verdict::Unknown, std::move(reason), {}}; }

  Verdict verdict() const { return verdict_; }
  bool is_proved() const { return verdict_ == Verdict::Proved; }
  bool is_refuted() const { return verdict_ == Verdict::Refuted; }
  const Proof& proof() const { return proof_.value(); }
  /// Why it is refuted or unknown.
  const Phrase& reason() const { return reason_; }
  const Bindings& witness() const { return witness_; }

private:
  Decision(Verdict verdict, Phrase reason, Bindings witness)
      : verdict_(verdict), reason_(std::move(reason)), witness_(std::move(witness)) {}
  Verdict verdict_;
  std::optional<Proof> proof_;
  Phrase reason_;
  Bindings witness_;
};

} // namespace pop::proof
