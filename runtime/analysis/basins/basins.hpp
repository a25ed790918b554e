// Which attractor each start of a grid reaches. The grid advances together on the vectorised integrator; attractors
// are identified from single orbits, and a start is theirs once it lies on one.
#pragma once

#include "analysis/orbit/orbit.hpp"

#include <array>

namespace pop::basins {

using Vector = std::vector<double>;

struct Side {
  std::size_t state = 0;
  double low = 0, high = 1;
  bool logarithmic = false;
  std::size_t cells = 1;

  double centre(std::size_t cell) const;
};

struct Attractor {
  orbit::Fate fate;
  std::vector<Vector> points; ///< on it: in the order of time for a cycle of a flow
};

struct Basins {
  std::array<Side, 2> sides;
  std::vector<Attractor> attractors;
  std::vector<int> cells; ///< by rows from the bottom: an attractor, or one of these
  static constexpr int undecided = -1, elsewhere = -2, stopped = -3;
};

/// The states that are on neither side start from their initial values.
Basins find_basins(const System& system, const std::array<Side, 2>& sides, unsigned threads);

} // namespace pop::basins
