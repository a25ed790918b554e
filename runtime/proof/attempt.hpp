// The prover's own recursion. Each function returns a proof or nothing, and may throw OutOfBudget.
#pragma once

#include "proof/prover.hpp"
#include "proof/signs.hpp"
#include "proof/solver.hpp"

namespace pop::proof {

/// One call of the prover: how hard it tries, and what it has met on the way.
struct Work {
  Effort effort = Effort::Algebra;
  int goals_left = 0;
  std::vector<SolverAnswer> doubts; ///< points at which, for the solver, a goal fails
};

struct Attempt {
  Work& work;
  /// 0 while a point at which the goal fails is one at which the claim does.
  int depth = 0;

  bool is_full() const { return work.effort == Effort::Full; }
  Attempt deeper() const { return {work, depth + 1}; }
};

using MaybeProof = std::optional<Proof>;

/// The condition is defined and true throughout `given`.
MaybeProof prove_claim(const Expr& claim, const Expr& given, Attempt attempt);
/// The same, for a condition that is known to be defined.
MaybeProof prove_condition(const Expr& claim, const Expr& given, Attempt attempt);
/// For a formula that is known to be defined.
MaybeProof prove_signs(const Expr& e, Signs allowed, const Expr& given, Attempt attempt);
/// By factors, monotonicity and intervals, for a formula with roots, exponentials and the like.
MaybeProof prove_by_calculus(const Expr& e, Signs allowed, const Expr& given, Attempt attempt);
/// Case by case, as `factor` is negative, zero or positive.
MaybeProof prove_by_sign_of(const Expr& factor, const Expr& e, Signs allowed, const Expr& given, Attempt attempt);
MaybeProof prove_regularity(const Expr& e, const Exprs& variables, Regularity wanted, const Expr& given,
                            Attempt attempt);

/// The signs that algebra alone finds for a formula that is known to be defined.
struct AlgebraicSigns {
  Signs signs;
  std::function<Expr()> shown; ///< the formula, rearranged so that its sign shows
  std::function<Proof(Signs)> proof;
};

AlgebraicSigns algebraic_signs(const Expr& e, const Givens& givens, bool strict, Effort effort = Effort::Algebra);

} // namespace pop::proof
