// The classical theorems on planar flows: which families a system belongs to by its structure, which hypotheses hold,
// and how many cycles the interior of the domain then holds. Running out of budget leaves hypotheses unknown.
#pragma once

#include "model/system.hpp"
#include "proof/decision.hpp"

namespace pop::theorems {

enum class Cycles { Unknown, None, ExactlyOne, AtMostOne, AtLeastOne };

struct Hypothesis {
  Phrase statement;
  proof::Decision decision;
};

struct Theorem {
  std::string key; ///< as JSON names it
  Phrase name;
  std::vector<Hypothesis> hypotheses; ///< besides the standing ones of its family
  Phrase conclusion;
  Cycles cycles = Cycles::Unknown; ///< what the conclusion says of cycles
  bool globally_stable = false;    ///< whether it says so of the interior equilibrium
  /// Of the conclusion, when every hypothesis is proved, the standing ones too.
  std::optional<proof::Proof> proof;
};

/// A formula that the theorems speak of, such as the functional response `h`.
struct Part {
  std::string name;
  Expr formula;
  std::optional<double> value; ///< of a constant that has no closed form
};

struct Family {
  std::string key; ///< "kolmogorov", "gause" or "lienard"
  Phrase form;     ///< the equations in the family's terms
  std::vector<Part> parts;
  std::vector<Hypothesis> standing;
  std::vector<Theorem> theorems;
  std::vector<Phrase> remarks;
  std::vector<Part> lienard_form; ///< Gause only: the rates of the two new states
  std::string interaction;        ///< Kolmogorov only: "predation", "competition", "mutualism"…
};

struct Result {
  std::vector<Family> families;  ///< empty unless the system is an autonomous planar flow
  std::vector<Theorem> criteria; ///< those for any planar flow, tried when the families leave the count open
  Cycles cycles = Cycles::Unknown;
  std::optional<proof::Proof> proof; ///< of `cycles`, unless it is unknown
};

enum class Aim {
  Survey, ///< check every hypothesis of every theorem
  Count,  ///< stop as soon as the number of cycles is settled
};

Result study(const System& system, Aim aim = Aim::Survey);

} // namespace pop::theorems
