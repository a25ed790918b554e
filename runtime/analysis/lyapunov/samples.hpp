// Values of the parameters and points of the region, to guide searches and to find counterexamples. They prove nothing.
#pragma once

#include "analysis/lyapunov/lyapunov.hpp"
#include "symbolic/evaluate.hpp"

namespace pop::lyapunov {

/// Exact values of the free parameters that satisfy the assumptions and `condition`; the same on every run.
std::vector<Bindings> admitted_values(const System& system, const Expr& condition, std::size_t count);

/// The question for these values of the parameters.
struct Instance {
  std::optional<Question> question; ///< nothing if the equilibrium is not found
  equilibria::Equilibria equilibria;

  bool lacks_equilibrium() const { return !question && equilibria.complete && equilibria.continua.empty(); }
};

Instance instance_of(const Question& question, const Bindings& values);

struct Sample {
  Values centre;              ///< the parameters, each `eq(x)`, and the states at the equilibrium
  std::vector<Values> points; ///< the same, with the states elsewhere in the region, near and far
};

/// One for a model with values, up to `count` with free parameters, and none if no admitted values are found.
std::vector<Sample> samples_of(const Question& question, std::size_t count = 5);

} // namespace pop::lyapunov
