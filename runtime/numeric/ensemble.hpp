// Many runs of one flow or map, vectorised across runs and spread over threads. A run's result depends on that run
// alone: one that fails, turns stiff or meets a switch leaves the batch and is done by an Integrator.
#pragma once

#include "numeric/integrator.hpp"

namespace pop::numeric {

struct Ensemble {
  std::size_t runs = 0;
  /// Writes a run's whole start and all its parameters. It is called from any thread, perhaps twice for a run.
  std::function<void(std::size_t run, double* x, double* parameters)> prepare;
  double from = 0, to = 0;
  /// Where to sample each run, in order from `from` to `to`. Empty for the final states alone.
  std::vector<double> times;
  Stepping stepping;
  unsigned threads = 1;
  /// Compiling a batch takes some tens of milliseconds, which a few short runs do not repay.
  bool in_batches = true;
  /// Told the share that is done, on the calling thread.
  std::function<void(double)> progress;
};

struct EnsembleResult {
  std::size_t states = 0, times = 0;
  std::vector<Ending> endings;
  std::vector<double> finals, samples;
  std::vector<char> is_faint; ///< for each run: a final state is 0 only because it is too small for a double

  /// Where the run ended, early or not.
  std::span<const double> final(std::size_t run) const { return {finals.data() + run * states, states}; }
  /// NaN after the run has stopped.
  std::span<const double> sample(std::size_t run, std::size_t time) const {
    return {samples.data() + (run * times + time) * states, states};
  }
};

/// Keeps to the calling thread's budget.
EnsembleResult run_ensemble(const Field& field, const Ensemble& ensemble);

} // namespace pop::numeric
