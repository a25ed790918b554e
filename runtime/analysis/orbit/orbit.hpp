// Where an orbit ends up. The answer is numerical; one that the run does not support is Unknown, with the reason.
#pragma once

#include "model/system.hpp"

namespace pop::orbit {

enum class Kind { Equilibrium, Periodic, Quasiperiodic, Chaotic, Unbounded, Unknown };

struct Fate {
  Kind kind = Kind::Unknown;
  std::vector<double> at; ///< the equilibrium, or a point of the limit set
  std::optional<double> period;
  std::vector<double> min, max, mean; ///< over the limit set; empty when there is none
  std::optional<double> exponent;     ///< the largest Lyapunov exponent
  bool neutral = false;               ///< a closed orbit that does not attract its neighbours
  Phrase reason;                      ///< why it is Unknown
};

/// The fate of the orbit from the initial state. `system` may come from write_out(), and may depend on time.
Fate find_fate(const System& system);

} // namespace pop::orbit
