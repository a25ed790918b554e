// The arguments that global::decide() chains. Each gives nothing when it does not settle the question, and may throw
// OutOfBudget.
#pragma once

#include "analysis/global/global.hpp"
#include "analysis/lyapunov/frame.hpp"
#include "analysis/lyapunov/premises.hpp"

namespace pop::global {

using lyapunov::Frame;
using lyapunov::Premises;
using lyapunov::Question;
using lyapunov::restated;
using proof::Decision;
using proof::Regularity;
using Answer = std::optional<Result>;
using Listed = std::optional<equilibria::Equilibria>;

/// The proofs take a region that holds every interior point near the equilibrium.
Answer by_scalar_flow(const Question& question, const Frame& frame);
Answer by_scalar_map(const Question& question, const Frame& frame);
Answer by_gause_theorems(const Question& question);
/// `obstacle` is set to the hypothesis that could not be proved.
Answer by_planar_limit_sets(const Question& question, const Frame& frame, const Listed& listed, Phrase& obstacle);
/// For a cooperative system, squeezes each orbit between a rising one and a falling one.
Answer by_comparison(const Question& question, const Frame& frame, const Listed& listed);
/// Sets aside a state that acts on no other and follows them.
Answer by_cascade(const Question& question, const Frame& frame);

/// From the stability of the point and the places of the others, when the parameters have values.
Answer refute_by_equilibria(const Question& question, const Listed& listed);
/// The same, for some admitted values of free parameters.
Answer refute_for_some_values(const Question& question, std::size_t tries);
/// By an orbit that does something else: it leaves the domain, escapes, cycles, or keeps a first integral.
Answer refute_by_orbit(const Question& question, const Frame& frame);

/// The position of the question's equilibrium in the list, if it can be told.
std::optional<std::size_t> position_in(const equilibria::Equilibria& all, const Question& question);

} // namespace pop::global
