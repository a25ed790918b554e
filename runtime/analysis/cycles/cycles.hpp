// The limit cycles of an autonomous flow, or the periodic orbits of a map. They are found numerically: each one listed
// solves its boundary-value problem, but the search alone does not show that there is no other.
#pragma once

#include "analysis/equilibria/equilibria.hpp"

namespace pop::cycles {

struct Cycle {
  double period = 0;
  equilibria::Stability stability = equilibria::Stability::Undecided;
  std::vector<double> min, max, mean;
  /// The largest modulus first. A flow's multiplier 1, along the orbit, is left out.
  std::vector<std::complex<double>> multipliers;
  /// States in the order of time, the first not repeated: all of them for a map, and enough to draw it for a flow.
  std::vector<std::vector<double>> points;
};

struct Cycles {
  std::vector<Cycle> found; ///< a flow's from the smallest to the largest, a map's by period
  /// Closed orbits that are not isolated were met, as around a centre. They are not limit cycles.
  bool has_family = false;
  bool finished = true;      ///< false when the search was cut short
  double longest_period = 0; ///< the longest looked for, or 0 for no limit
  Exprs totals;              ///< conserved totals, which were held at their initial values
  /// After prove_count(): the proved statement that there are exactly this many, or that there is one that was missed.
  std::optional<Phrase> count, missed;
};

struct Search {
  Expr region = truth(true);            ///< only cycles that lie wholly in it; it may mention the parameters
  std::optional<double> longest_period; ///< for a map, 8 by default
};

/// Every parameter needs a value; `system` may come from write_out(). Out of budget, it returns what it has found.
Cycles find_cycles(const System& system, const Search& search = {});

/// Sets `count` if a theorem or a Dulac function shows, within the budget, that the cycles found are all there are.
void prove_count(const System& system, Cycles& cycles);

} // namespace pop::cycles
