// What the families share: checking hypotheses within a budget, and naming the root of a function.
#pragma once

#include "analysis/lyapunov/premises.hpp"
#include "analysis/theorems/theorems.hpp"
#include "proof/prover.hpp"

namespace pop::theorems {

using Check = std::function<proof::Decision()>;

/// Running out of time, or meeting a pole, leaves it unknown.
Hypothesis checked(Phrase statement, double seconds, const Check& check);
/// The first that is refuted, else the first that is unknown, else the proof of all of them.
proof::Decision all_hold(const std::vector<Check>& checks);
/// Sets the theorem's proof if its hypotheses and the standing ones are all proved.
Theorem applied(Theorem theorem, const std::vector<Hypothesis>& standing);
bool settles_count(const Theorem& theorem);

/// Seconds for a hypothesis that may decide the count, and for one that only completes the survey.
constexpr double decisive_seconds = 2, survey_seconds = 0.4;

struct Zero {
  Expr value;
  Expr facts = truth(true);     ///< they define `value` if it is a symbol
  Expr condition = truth(true); ///< under it, a function that is defined at `value` is zero there
  std::optional<double> near;   ///< the number that a symbol stands for
};

/// A zero of `e`, positive if `positive`: a closed form, else, if there are no parameters, the symbol `name`.
std::optional<Zero> find_zero(const Expr& e, const Expr& x, bool positive, const Expr& given, const Expr& name);

Part part_for(std::string name, const Zero& zero);

/// A family's equations, which are in x and y, and the states that those stand for.
Phrase in_terms_of(const Phrase& form, const Expr& x, const Expr& y);

/// The first of these names that the system does not use, else the first with a number.
Expr unused_symbol(const System& system, std::initializer_list<const char*> names);

/// Each is nothing if the system is not of that family. It is an autonomous planar flow.
std::optional<Family> as_kolmogorov(const System& system);
std::optional<Family> as_gause(const System& system, Aim aim);
std::optional<Family> as_lienard(const System& system);

} // namespace pop::theorems
