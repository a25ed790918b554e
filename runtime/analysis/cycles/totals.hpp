// Conserved totals, as in a closed epidemic or a closed nutrient cycle. With one, no equilibrium or cycle is isolated.
#pragma once

#include "model/system.hpp"

namespace pop::cycles {

struct Totals {
  /// The same motion where each total has its initial value, and a pull toward there from elsewhere. For each total
  /// that adds an exponent −1 to a flow's spectrum, or a multiplier 0 to a map's.
  System held;
  Exprs equations; ///< each total equals its initial value
};

/// The linear totals with constant weights, in a system whose parameters have been put in, but for those that vary.
/// There are none without an initial state to give them values.
Totals hold_totals(const System& system);

} // namespace pop::cycles
