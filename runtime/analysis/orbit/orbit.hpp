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

/// Many orbits of one system, which advance together on the vectorised integrator.
struct Sweep {
  std::size_t runs = 0;
  /// Writes a run's whole start and all its parameters. It is called on the calling thread.
  std::function<void(std::size_t run, double* x, double* parameters)> prepare;
  Exprs varied; ///< the parameters that differ between runs
  unsigned threads = 1;
  bool brief = false; ///< shorter runs, and no extremes or means of irregular orbits: enough for a picture
  std::function<void(double)> progress;
};

Sweep single(const std::vector<double>& start, const std::vector<double>& parameters, bool brief);
std::vector<Fate> find_fates(const System& system, const Sweep& sweep);

} // namespace pop::orbit
