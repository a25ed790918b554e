// A system rewritten around its equilibrium, as one does by hand before a proof: the equilibrium equations are used up
// in the rates, so that what should cancel does so identically, and the prover seldom has to reason from equations.
#pragma once

#include "analysis/lyapunov/lyapunov.hpp"
#include "proof/prover.hpp"
#include "support/budget.hpp"
#include "support/diagnostic.hpp"

namespace pop::lyapunov {

/// Every formula here has the value of the one it replaces, for each admitted value of the parameters.
struct Frame {
  System system;     ///< as the user wrote it
  Exprs centre;      ///< a short closed form, else `eq(x)`
  Exprs rates;       ///< they make the centre an equilibrium identically
  Bindings replaced; ///< what stands for each `eq(x)`, and for the parameters that were solved for
  Expr given;        ///< true of the parameters and the centre; it may leave out the equations
  Bindings closed;   ///< the closed forms of the `eq(x)` that remain
  Expr exact_given;  ///< all that is known, once those are put in

  /// For one call of the solver: a hard step must leave time for the other arguments.
  double solver_seconds = 2.5;

  const Exprs& states() const { return system.states; }
  std::size_t size() const { return system.size(); }
  /// Whether the centre lies on the face of the domain where this state is 0.
  bool absent(std::size_t state) const { return system.nonnegative[state] && centre[state].is_zero(); }
  /// The state less its value at the centre.
  Expr offset(std::size_t state) const { return states()[state] - centre[state]; }
  Expr off_centre() const;
  /// The positions of the states that occur.
  std::vector<std::size_t> states_in(const Expr& e) const;
  bool is_constant(const Expr& e) const { return !depends_on(e, states()); }

  Expr put(const Expr& e) const { return substitute(e, replaced); }
  Expr in_closed_form(const Expr& e) const { return substitute(e, closed); }
  /// Throws Error at a pole.
  Expr at_centre(const Expr& e) const;
  /// With every state but one at the centre.
  Expr along(const Expr& e, std::size_t state) const;
  /// The derivative along orbits, or the change in one step.
  Expr change_of(const Expr& e) const;

  /// It refutes only from all that is known, so a witness is a real one.
  proof::Decision prove(const Expr& claim, const Expr& where = truth(true),
                        proof::Effort effort = proof::Effort::Full) const;
  proof::Decision prove_regular(const Exprs& functions, proof::Regularity wanted, const Expr& where) const;
  /// Whether a formula that is free of the states is proved to be zero.
  bool vanishes(const Expr& constant) const;
};

/// The ways to write the problem, the most readable first. There is at least one.
std::vector<Frame> frames_of(const Question& question);

/// For claims that speak of no equilibrium: it has no centre.
Frame plain_frame(const System& system);

/// The result of `work`, or nothing if it runs out of budget or meets a pole.
template <class Work>
auto attempt(double seconds, const Work& work) -> decltype(work()) {
  try {
    const Budget budget(seconds);
    return work();
  } catch (const OutOfBudget&) {
    return std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

} // namespace pop::lyapunov
