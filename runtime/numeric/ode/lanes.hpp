// The runs of an ensemble, one at a time or in the lanes of a batch.
#pragma once

#include "numeric/ensemble.hpp"
#include "numeric/ode/chart.hpp"
#include "numeric/parallel.hpp"

namespace pop::numeric {

/// One thread's part of an ensemble.
class Worker {
public:
  /// Runs are handed out in parcels, so that threads seldom meet.
  static std::size_t parcel_size(const Ensemble& ensemble);

  Worker(const Field& model, const Ensemble& runs, EnsembleResult& results, Tickets& parcels, bool reports);

  /// Takes the next run, and fills `x` and `parameters` for it.
  std::optional<std::size_t> next_run();
  /// From its start, with an Integrator.
  void run_alone(std::size_t run);
  double* final_of(std::size_t run) const { return result.finals.data() + run * result.states; }
  double* sample_of(std::size_t run, std::size_t time) const {
    return result.samples.data() + (run * result.times + time) * result.states;
  }

  const Field& field;
  const Ensemble& ensemble;
  EnsembleResult& result;
  Numbers x, parameters;

private:
  Tickets& parcels_;
  bool reports_;
  std::size_t next_ = 0, end_ = 0;
  std::optional<Integrator> integrator_;
};

/// Compiles the batch that suits an ensemble, and returns what each thread does with it. Empty if none suits.
std::function<void(Worker&)> batch_work(const Field& field, const Ensemble& ensemble);

} // namespace pop::numeric
