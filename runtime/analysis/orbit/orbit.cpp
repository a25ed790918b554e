#include "analysis/orbit/orbit.hpp"

#include "analysis/orbit/run.hpp"
#include "analysis/orbit/variational.hpp"
#include "numeric/ensemble.hpp"
#include "numeric/parallel.hpp"
#include "support/budget.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>

namespace pop::orbit {
namespace {

using namespace continuation;
using numeric::Stop;

/// Decay like t^(-1/2) needs this many doublings to reach nine digits. Far less is ever spent on an orbit that swings.
constexpr std::size_t most_windows = 72;
constexpr std::size_t samples_per_window = 96, exponent_batches = 12, runs_at_once = 2048;
/// Most orbits are judged sooner, and never need the variational equations.
constexpr long steps_before_tangent = 1500;
/// A species that has fallen below the range of a double starts the next window from here, so that it can recover.
constexpr double least_level = 1e-300;

/// Unevenly spaced, so that no period can hide between them.
Vector sample_times(double from, double duration, bool is_map) {
  Vector times;
  for (std::size_t i = 1; i < samples_per_window; ++i) {
    const double offset = duration * (static_cast<double>(i) - spread_point(i * i, 1)[0]) / samples_per_window;
    times.push_back(from + (is_map ? std::ceil(offset) : offset));
  }
  times.push_back(from + duration);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

Window summarise(const numeric::EnsembleResult& result, std::size_t index, const numeric::Ensemble& ensemble,
                 std::size_t size) {
  Window window{ensemble.to - ensemble.from,
                result.endings[index].steps,
                Vector(size, HUGE_VAL),
                Vector(size, -HUGE_VAL),
                Vector(size),
                Vector(size)};
  for (std::size_t s = 0; s < result.times; ++s) {
    const auto sample = result.sample(index, s);
    Vector& half = 2 * s < result.times ? window.early : window.late;
    for (std::size_t i = 0; i < size; ++i) {
      window.min[i] = std::min(window.min[i], sample[i]);
      window.max[i] = std::max(window.max[i], sample[i]);
      half[i] = std::max(half[i], std::abs(sample[i]));
    }
  }
  if (result.states == size) return window;
  window.exponent = result.final(index).back() / window.duration;
  double time = ensemble.from, total = 0, squares = 0;
  for (std::size_t batch = 1; batch <= exponent_batches; ++batch) {
    const std::size_t s = batch * result.times / exponent_batches - 1;
    const double next = result.sample(index, s).back();
    squares += std::pow(next - total - *window.exponent * (ensemble.times[s] - time), 2);
    time = ensemble.times[s];
    total = next;
  }
  window.error = std::sqrt(squares) / window.duration;
  return window;
}

Fate stopped(const System& system, const numeric::Ending& ending, double time) {
  if (ending.stop == Stop::BlowUp) return {Kind::Unbounded};
  if (ending.stop == Stop::LeftDomain)
    return {.reason = phrase("{} turns negative at t = {}", system.states[ending.state], time)};
  if (ending.stop == Stop::Undefined) return {.reason = phrase("a rate is undefined at t = {}", time)};
  return {.reason = phrase("it has not settled by t = {}", time)};
}

/// Runs that share all this advance together.
struct Leg {
  double duration;
  bool carries; ///< a tangent
  bool batched;

  auto operator<=>(const Leg&) const = default;
};

class Study {
public:
  Study(const System& system, const Sweep& sweep)
      : family_(with_generic(system, sweep.varied)), sweep_(sweep),
        observatory_{family_, Forcing(family_.system()), numeric::Field(system),
                     [this]() -> const numeric::Field& { return variational(); }} {
    observatory_.brief = sweep.brief;
    observatory_.most_steps = sweep.brief ? 12000 : sweep.runs == 1 ? 300000 : 60000;
  }

  std::vector<Fate> fates() {
    std::vector<Fate> fates;
    for (std::size_t first = 0; first < sweep_.runs; first += runs_at_once) {
      std::vector<Run> runs(std::min(runs_at_once, sweep_.runs - first));
      for (std::size_t i = 0; i < runs.size(); ++i) runs[i] = start(first + i);
      for (Run& run : runs) run.fate = if_unforced(run);
      for (std::size_t window = 0; window < most_windows; ++window) observe(runs, window);
      for (Run& run : runs) fates.push_back(std::move(*run.fate));
      if (sweep_.progress) sweep_.progress(static_cast<double>(fates.size()) / static_cast<double>(sweep_.runs));
    }
    return fates;
  }

private:
  /// A parameter that varies must not be taken for 0 throughout.
  static System with_generic(System system, const Exprs& varied) {
    for (const Expr& name : varied)
      if (Expr& value = system.values[name]; value.is_zero()) value = 1;
    return system;
  }

  const numeric::Field& variational() {
    std::call_once(built_, [&] { variational_.emplace(with_tangent(family_)); });
    return *variational_;
  }

  Run start(std::size_t index) const {
    Run run{Vector(family_.size()), Vector(family_.values().size())};
    sweep_.prepare(index, run.state.data(), run.parameters.data());
    for (const double level : run.state) run.peak.push_back(std::abs(level));
    return run;
  }

  /// A sweep of the strength of a season often starts from 0, where the system has its own periods.
  std::optional<Fate> if_unforced(const Run& run) const {
    if (!observatory_.forcing.is_present() || std::ranges::count(run.parameters, 0.0) == 0) return std::nullopt;
    System system = family_.system();
    for (std::size_t i = 0; i < run.parameters.size(); ++i)
      if (run.parameters[i] == 0) system.values[system.parameters[i]] = 0;
    system = without_zero_terms(std::move(system), {});
    if (!is_autonomous(system)) return std::nullopt;
    return find_fates(system, single(run.state, run.parameters, sweep_.brief)).front();
  }

  void observe(std::vector<Run>& runs, std::size_t window) {
    std::map<Leg, std::vector<Run*>> groups;
    for (Run& run : runs) {
      if (run.fate) continue;
      const double unit = observatory_.forcing.period(run.parameters).value_or(1);
      const bool carries = run.differentiable && run.steps > steps_before_tangent;
      if (carries && run.tangent.empty()) {
        const Vector whole = tangent_start(family_, run.state);
        run.tangent.assign(whole.begin() + static_cast<long>(family_.size()), whole.end());
      }
      groups[{std::ldexp(unit * (family_.is_map() ? 128 : 4), static_cast<int>(window)), carries, suits_batch(run)}]
          .push_back(&run);
    }
    for (const auto& [leg, group] : groups) advance(group, leg, window + 1 == most_windows);
  }

  /// A batch would chase the rounding error of a signed state that has come to rest at 0.
  bool suits_batch(const Run& run) const {
    for (std::size_t i = 0; i < run.state.size() && !run.windows.empty(); ++i)
      if (!family_.system().nonnegative[i] && run.windows.back().late[i] < 1e-6 * run.peak[i]) return false;
    return sweep_.runs > 1;
  }

  void advance(const std::vector<Run*>& group, const Leg& leg, bool last) {
    const bool carries = leg.carries;
    numeric::Ensemble ensemble{group.size()};
    ensemble.prepare = [&](std::size_t index, double* x, double* parameters) {
      const Run& run = *group[index];
      x = std::ranges::copy(run.state, x).out;
      if (carries) std::ranges::copy(run.tangent, x);
      std::ranges::copy(carries ? tangent_parameters(family_, run.state, run.parameters) : run.parameters, parameters);
    };
    ensemble.from = observatory_.forcing.is_present() ? group[0]->time : 0;
    ensemble.to = ensemble.from + leg.duration;
    ensemble.times = sample_times(ensemble.from, leg.duration, family_.is_map());
    ensemble.stepping = {.absolute = carries ? 1e-8 : 0, .max_steps = 8 * observatory_.most_steps};
    ensemble.threads = sweep_.threads;
    const numeric::Field& field = carries ? variational() : observatory_.field;
    ensemble.in_batches = leg.batched;
    const numeric::EnsembleResult result = numeric::run_ensemble(field, ensemble);

    std::vector<Run*> again;
    for (std::size_t i = 0; carries && i < group.size(); ++i) {
      group[i]->differentiable = !result.endings[i].failed();
      if (!group[i]->differentiable) again.push_back(group[i]);
    }
    numeric::parallel_for(group.size(), sweep_.threads, [&](std::size_t i) {
      Run& run = *group[i];
      const numeric::Ending& ending = result.endings[i];
      if (!ending.failed()) {
        take(run, result.final(i), ending, summarise(result, i, ensemble, family_.size()));
        run.last = last || run.steps > observatory_.most_steps;
        judge(run);
      } else if (!carries) {
        run.fate = stopped(family_.system(), ending, run.time + ending.t - ensemble.from);
      }
    });
    if (!again.empty()) advance(again, {leg.duration, false, leg.batched}, last);
  }

  void take(Run& run, std::span<const double> final, const numeric::Ending& ending, Window window) const {
    for (std::size_t i = 0; i < family_.size(); ++i) {
      const bool extinct = std::ranges::count(ending.extinct, i, &numeric::Extinction::state) > 0;
      const bool present = family_.is_species(i) && run.state[i] != 0 && !extinct;
      run.state[i] = present ? std::max(final[i], least_level) : final[i];
      run.peak[i] = std::max({run.peak[i], window.early[i], window.late[i]});
    }
    if (window.exponent) {
      run.tangent.assign(final.begin() + static_cast<long>(family_.size()), final.end());
      run.tangent.back() = 0;
    }
    if (family_.is_map()) window.steps = std::lround(window.duration);
    run.time += window.duration;
    run.steps += window.steps;
    run.windows.push_back(std::move(window));
  }

  void judge(Run& run) const {
    run.fate = judge_rest(observatory_, run, false);
    if (!run.fate) run.fate = judge_periodic(observatory_, run);
    if (!run.fate && run.last) run.fate = judge_rest(observatory_, run, true);
    if (!run.fate) run.fate = judge_irregular(observatory_, run);
  }

  Family family_;
  const Sweep& sweep_;
  Observatory observatory_;
  std::once_flag built_;
  std::optional<numeric::Field> variational_;
};

} // namespace

std::vector<Fate> find_fates(const System& system, const Sweep& sweep) { return Study(system, sweep).fates(); }

Sweep single(const Vector& start, const Vector& parameters, bool brief) {
  const auto prepare = [start, parameters](std::size_t, double* x, double* values) {
    std::ranges::copy(start, x);
    std::ranges::copy(parameters, values);
  };
  return {.runs = 1, .prepare = prepare, .brief = brief};
}

Fate find_fate(const System& system) {
  const Sweep sweep = single(initial_values(system), parameter_values(system), false);
  const auto fates = within(seconds_left(), [&] { return find_fates(system, sweep); });
  return fates ? fates->front() : Fate{.reason = phrase("the time ran out before it settled")};
}

} // namespace pop::orbit
