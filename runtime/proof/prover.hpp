// The one sign prover. Every symbol ranges over the reals, and `given` is all that is known: the signs of parameters,
// the assumptions, the region, and the equations of an equilibrium. No function here throws OutOfBudget.
#pragma once

#include "proof/decision.hpp"

namespace pop::proof {

enum class Effort {
  Algebra, ///< the quick steps alone, for searches and simplification: no solver, and no search for a witness
  Full,
};

/// Is the condition `claim` defined and true at every point that satisfies `given`?
/// Contradictory facts prove anything, so a command first checks its facts with satisfiable().
Decision prove(const Expr& claim, const Expr& given, Effort effort = Effort::Full);

/// Proved when some point satisfies the condition, refuted when none does.
Decision satisfiable(const Expr& condition);
/// A point that satisfies the condition, if one is found.
std::optional<Bindings> find_point(const Expr& condition);

enum class Sign { Negative, NonPositive, Zero, NonNegative, Positive, Unknown };

/// The strongest sign that is proved throughout `given`.
Sign sign_of(const Expr& e, const Expr& given, Effort effort = Effort::Algebra);

/// `e` rearranged so that its sign throughout `given` shows, where algebra finds one; else simplified.
Expr arranged(const Expr& e, const Expr& given);

enum class Regularity { Defined, Continuous, Lipschitz, Smooth };

/// Is each function that regular in `variables` throughout `given`? Lipschitz means locally so, and Smooth means C¹.
Decision prove_regular(const Exprs& functions, const Exprs& variables, Regularity wanted, const Expr& given);

} // namespace pop::proof
