// The best value of a formula over the stable equilibria, as some parameters vary: the maximum sustainable yield.
// Candidates come from Lagrange's condition, exactly. A scan then looks for anything better, as at an edge of
// stability.
#pragma once

#include "analysis/equilibria/equilibria.hpp"

namespace pop::course {

struct Optimum {
  enum class Kind {
    None,       ///< no stable equilibrium was found
    Attained,   ///< at a stable equilibrium
    Approached, ///< as the equilibrium loses its stability or the region ends
    Unbounded,  ///< the value still rises at the end of the scan
  };
  Kind kind = Kind::None;
  Exprs unknowns;         ///< the states, then the varied parameters
  std::vector<double> at; ///< empty with free parameters
  std::optional<double> value;
  Exprs exact;     ///< `eq(x)` where there is no closed form
  Exprs equations; ///< those that define the `eq(x)`, with free parameters
  std::optional<Expr> formula;
  Expr valid = truth(true); ///< the condition on free parameters
  bool proved = false;      ///< no equilibrium, stable or not, does better
};

/// `sample` holds the declared values of the parameters that are still symbols: the scan is scaled by them.
Optimum maximize(const System& system, const Expr& objective, const equilibria::Search& search, const Bindings& sample);

} // namespace pop::course
