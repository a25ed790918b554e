// The local bifurcations of equilibria as formulas: the equilibrium equations and one condition on the characteristic
// polynomial, solved for the states and the parameter together.
#pragma once

#include "analysis/bifurcation/bifurcation.hpp"

namespace pop::bifurcation {

struct Threshold {
  Type type = Type::Fold;
  /// The states, then the parameter. One with no closed form is the symbol `eq(x)`, which `equations` define.
  Exprs coordinates;
  Exprs equations;
  Expr exists = truth(true); ///< on the other parameters
};

struct Thresholds {
  Expr parameter;
  std::vector<Threshold> found;
  Exprs assumptions;
  bool complete = true;
  Phrase reason; ///< when not complete
};

/// `region` may bound the parameter. Out of budget, it returns what it has and is not complete.
Thresholds find_thresholds(const System& system, const Expr& parameter, const Expr& region = truth(true));

/// Gives each local point of the diagram its closed form, where one is found within the budget.
void add_exact_values(const System& system, Diagram& diagram);

} // namespace pop::bifurcation
