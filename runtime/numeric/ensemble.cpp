#include "numeric/ensemble.hpp"

#include "numeric/ode/lanes.hpp"
#include "support/budget.hpp"

#include <cmath>

namespace pop::numeric {

std::size_t Worker::parcel_size(const Ensemble& ensemble) {
  return std::clamp<std::size_t>(ensemble.runs / 512, 1, 64);
}

Worker::Worker(const Field& model, const Ensemble& runs, EnsembleResult& results, Tickets& parcels, bool reports)
    : field(model), ensemble(runs), result(results), x(model.size()), parameters(model.parameter_count()),
      parcels_(parcels), reports_(reports && runs.progress) {}

std::optional<std::size_t> Worker::next_run() {
  if (next_ == end_) {
    if (reports_) ensemble.progress(parcels_.share_taken());
    const auto parcel = parcels_.take();
    if (!parcel) return std::nullopt;
    check_budget();
    next_ = *parcel * parcel_size(ensemble);
    end_ = std::min(ensemble.runs, next_ + parcel_size(ensemble));
  }
  ensemble.prepare(next_, x.data(), parameters.data());
  return next_++;
}

void Worker::run_alone(std::size_t run) {
  if (!integrator_) integrator_.emplace(field, ensemble.stepping);
  ensemble.prepare(run, x.data(), parameters.data());
  const std::vector<double>& times = ensemble.times;
  std::fill_n(sample_of(run, 0), times.size() * x.size(), NAN);
  std::size_t taken = 0;
  for (; taken < times.size() && times[taken] == ensemble.from; ++taken) std::ranges::copy(x, sample_of(run, taken));
  const auto sample = [&](const Step& step) {
    for (; taken < times.size() && (times[taken] - step.to) * (step.to - step.from) <= 0; ++taken)
      step.at(times[taken], sample_of(run, taken));
    return true;
  };
  result.endings[run] =
      integrator_->run(ensemble.from, ensemble.to, x, parameters, times.empty() ? Observer() : sample);
  std::ranges::copy(x, final_of(run));
  for (std::size_t i = 0; i < x.size(); ++i)
    if (x[i] == 0 && std::isfinite(integrator_->logarithm(i))) result.is_faint[run] = 1;
}

EnsembleResult run_ensemble(const Field& field, const Ensemble& ensemble) {
  EnsembleResult result{field.size(), ensemble.times.size()};
  result.endings.resize(ensemble.runs);
  result.is_faint.resize(ensemble.runs);
  result.finals.resize(ensemble.runs * result.states);
  result.samples.resize(ensemble.runs * result.times * result.states);
  const std::function<void(Worker&)> in_batches = batch_work(field, ensemble);
  const std::size_t parcel = Worker::parcel_size(ensemble);
  share_work((ensemble.runs + parcel - 1) / parcel, ensemble.threads, [&](Tickets& parcels, unsigned thread) {
    Worker worker(field, ensemble, result, parcels, thread == 0);
    if (in_batches)
      in_batches(worker);
    else
      while (const auto run = worker.next_run()) worker.run_alone(*run);
  });
  return result;
}

} // namespace pop::numeric
