// The orbit diagram of a map: the states that its orbit visits in the long run, at each value of a parameter.
#pragma once

#include "analysis/bifurcation/bifurcation.hpp"

namespace pop::bifurcation {

struct Column {
  double value = 0;
  std::vector<Vector> visited; ///< empty if the orbit escapes or leaves the domain
  double exponent = 0;         ///< the largest Lyapunov exponent, or NaN
};

/// Orbits start from the initial state, or without one from beside the diagram's fixed point with most species.
std::vector<Column> orbit_diagram(const System& system, const Diagram& diagram, unsigned threads);

} // namespace pop::bifurcation
