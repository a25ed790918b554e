#include "numeric/ode/lanes.hpp"

#include "jit/batches.hpp"
#include "jit/step_control.hpp"
#include "numeric/ode/engine.hpp"
#include "numeric/ode/pace.hpp"
#include "support/budget.hpp"
#include "symbolic/rewrite.hpp"

#include <bit>
#include <utility>

namespace pop::numeric {
namespace {

using jit::FlowBatch;
using jit::MapBatch;

/// Inlining a larger model at each stage takes longer to compile than most sweeps take to run.
constexpr double most_batch_work = 5000;

/// A row for each quantity and a column for each lane, aligned to a cache line.
class LaneTable {
public:
  LaneTable(std::size_t rows, std::size_t lanes) : lanes_(lanes), rows_(rows), storage_(rows * lanes + 8) {
    data_ = storage_.data() + (64 - reinterpret_cast<std::uintptr_t>(storage_.data()) % 64) / sizeof(double);
  }
  LaneTable(const LaneTable&) = delete;

  double* data() { return data_; }
  double& operator()(std::size_t row, std::size_t lane) { return data_[row * lanes_ + lane]; }
  void put(std::size_t row, std::size_t lane, std::span<const double> values) {
    for (const double value : values) (*this)(row++, lane) = value;
  }
  void get(std::size_t row, std::size_t lane, std::size_t count, double* values) {
    for (std::size_t i = 0; i < count; ++i) values[i] = (*this)(row + i, lane);
  }
  /// An idle lane that holds ordinary numbers keeps vector functions off their slow paths.
  void copy_lane(std::size_t source, std::size_t target) {
    for (std::size_t row = 0; row < rows_; ++row) (*this)(row, target) = (*this)(row, source);
  }

private:
  std::size_t lanes_, rows_;
  Numbers storage_;
  double* data_;
};

bool is_in_domain(const Kernels& kernels, const Numbers& x) {
  for (std::size_t i = 0; i < x.size(); ++i)
    if (!std::isfinite(x[i]) || (x[i] < 0 && kernels.nonnegative[i] != 0)) return false;
  return true;
}

struct FlowCode {
  FlowBatch batch;
  Kernels::Routine opening; ///< the rates, then the constants of the batch
  std::size_t constants;
};

class FlowLanes {
public:
  FlowLanes(const FlowCode& code, Worker& worker)
      : code_(code), worker_(worker), ensemble_(worker.ensemble), kernels_(worker.field.kernels()),
        size_(kernels_.size()), longest_(longest_step(kernels_, ensemble_.stepping, ensemble_.to - ensemble_.from)),
        table_(code.batch.rows(), code.batch.lanes()), lanes_(code.batch.lanes()), opening_(size_ + code.constants) {}

  void run() {
    // A lane idles from its goal until the call returns, so calls are short when goals are many.
    const long steps = ensemble_.times.size() > 4 ? 2 : 8;
    const double tolerance = jit::control::batch_allowance * std::max(ensemble_.stepping.tolerance, 1e-15);
    for (std::size_t lane = 0; lane < lanes_.size(); ++lane) refill(lane);
    while (busy_ > 0) {
      steps_ += steps;
      if (steps_ % 2048 == 0) check_budget();
      const std::uint64_t arrived = code_.batch(table_.data(), steps, tolerance, longest_);
      for (std::uint64_t due = (arrived | visits_[steps_ % steps_between_visits]) & busy_; due != 0; due &= due - 1)
        visit(std::countr_zero(due));
    }
  }

private:
  struct Lane {

    std::size_t run = 0, sample = 0;
    long began = 0;      ///< the count of steps then
    double reviewed = 0; ///< the time at the last review
  };
  static constexpr long steps_between_visits = 256, steps_between_reviews = 1024;

  void refill(std::size_t lane) {
    busy_ &= ~(1ULL << lane);
    visits_[lanes_[lane].began % steps_between_visits] &= ~(1ULL << lane);
    table_(FlowBatch::Goal, lane) = table_(FlowBatch::Time, lane);
    while (const auto run = worker_.next_run()) {
      if (load(lane, *run)) return;
      worker_.run_alone(*run);
    }
  }

  bool load(std::size_t lane, std::size_t run) {
    const Numbers& x = worker_.x;
    code_.opening(ensemble_.from, x.data(), worker_.parameters.data(), opening_.data());
    double wish = std::min(longest_, 0.01 * (ensemble_.to - ensemble_.from));
    bool moves = false;
    for (std::size_t i = 0; i < size_; ++i) {
      if (x[i] != 0) wish = std::min(wish, 0.1 * std::abs(x[i] / opening_[i]));
      moves = moves || opening_[i] != 0;
    }
    // The batch rounds its quotients differently, and would leave an unstable equilibrium that a run starts on.
    if (!moves || !is_in_domain(kernels_, x) || !all_finite(opening_.data(), size_)) return false;
    lanes_[lane] = {run, 0, steps_, ensemble_.from};
    busy_ |= 1ULL << lane;
    visits_[steps_ % steps_between_visits] |= 1ULL << lane;
    table_(FlowBatch::Time, lane) = ensemble_.from;
    table_(FlowBatch::Wish, lane) = wish;
    table_(FlowBatch::Ideal, lane) = 4 * wish;
    table_(FlowBatch::Alarm, lane) = 0;
    table_.put(FlowBatch::FirstState, lane, x);
    table_.put(FlowBatch::FirstState + size_, lane, std::span(opening_).subspan(size_));
    take_samples(lane);
    return true;
  }

  /// Also sets the lane's next goal.
  void take_samples(std::size_t lane) {
    const std::vector<double>& times = ensemble_.times;
    Lane& own = lanes_[lane];
    for (; own.sample < times.size() && times[own.sample] <= table_(FlowBatch::Time, lane); ++own.sample)
      table_.get(FlowBatch::FirstState, lane, size_, worker_.sample_of(own.run, own.sample));
    table_(FlowBatch::Goal, lane) =
        own.sample < times.size() ? std::min(times[own.sample], ensemble_.to) : ensemble_.to;
  }

  void visit(std::size_t lane) {
    const Lane& own = lanes_[lane];
    const double t = table_(FlowBatch::Time, lane);
    const long steps = steps_ - own.began;
    const bool is_stalled = !(table_(FlowBatch::Wish, lane) > 1e-11 * std::abs(t) + 1e-30 * (ensemble_.to - t));
    if (table_(FlowBatch::Alarm, lane) < 0 || is_stalled ||
        (steps % steps_between_reviews == 0 && !is_thriving(lane))) {
      worker_.run_alone(own.run);
      refill(lane);
    } else if (t == table_(FlowBatch::Goal, lane)) {
      take_samples(lane);
      if (t != ensemble_.to) return;
      table_.get(FlowBatch::FirstState, lane, size_, worker_.final_of(own.run));
      worker_.result.endings[own.run].t = t;
      worker_.result.endings[own.run].steps = steps;
      refill(lane);
    }
  }

  /// False if the run has slowed to a crawl, or is stiff with far to go.
  bool is_thriving(std::size_t lane) {
    constexpr double steps_worth_an_implicit_run = 20'000;
    Lane& own = lanes_[lane];
    const long steps = steps_ - own.began;
    if (ensemble_.stepping.max_steps > 0 && steps >= ensemble_.stepping.max_steps) return false;
    const double t = table_(FlowBatch::Time, lane);
    const double h = (t - std::exchange(own.reviewed, t)) / steps_between_reviews;
    if (h < 0.01 * (t - ensemble_.from) / static_cast<double>(steps) || h < 1e-10 * (ensemble_.to - t)) return false;
    return ensemble_.to - t < steps_worth_an_implicit_run * h || h * fastest_rate(lane) < stiff_step;
  }

  /// The largest eigenvalue of the Jacobian in size, by the power method on differences.
  double fastest_rate(std::size_t lane) {
    constexpr int turns = 12, warm_up = 4;
    constexpr double nudge = 1e-7;
    const double t = table_(FlowBatch::Time, lane);
    ensemble_.prepare(lanes_[lane].run, worker_.x.data(), worker_.parameters.data());
    Numbers y(size_), direction(size_), here = opening_;
    table_.get(FlowBatch::FirstState, lane, size_, y.data());
    code_.opening(t, y.data(), worker_.parameters.data(), here.data());
    for (std::size_t i = 0; i < size_; ++i) direction[i] = (i % 2 == 0 ? y[i] : -y[i]) * scatter(i);
    double logarithm = 0;
    for (int turn = 0; turn < turns; ++turn) {
      for (std::size_t i = 0; i < size_; ++i) worker_.x[i] = y[i] + nudge * direction[i];
      code_.opening(t, worker_.x.data(), worker_.parameters.data(), opening_.data());
      double growth = 0;
      for (std::size_t i = 0; i < size_; ++i) {
        direction[i] = (opening_[i] - here[i]) / nudge;
        if (y[i] != 0) growth = std::max(growth, std::abs(direction[i] / y[i]));
      }
      if (growth == 0) return 0;
      for (double& part : direction) part /= growth;
      if (turn >= warm_up) logarithm += std::log(growth);
    }
    return std::exp(logarithm / (turns - warm_up));
  }

  const FlowCode& code_;
  Worker& worker_;
  const Ensemble& ensemble_;
  const Kernels& kernels_;
  const std::size_t size_;
  const double longest_;
  LaneTable table_;
  std::vector<Lane> lanes_;
  long steps_ = 0;
  std::uint64_t busy_ = 0;
  /// The lanes whose runs began at each remainder of steps_. A run is looked at by its own count, never by its place.
  std::array<std::uint64_t, steps_between_visits> visits_{};
  Numbers opening_;
};

/// Every run of a map takes equally long, so its lanes start and finish together.
class MapLanes {
public:
  MapLanes(const MapBatch& batch, Worker& worker)
      : batch_(batch), worker_(worker), ensemble_(worker.ensemble), size_(worker.x.size()),
        table_(MapBatch::FirstState + size_ + worker.parameters.size(), batch.lanes()) {}

  void run() {
    while (load()) {
      done_ = 0;
      for (std::size_t sample = 0; sample < ensemble_.times.size(); ++sample) {
        advance_to(ensemble_.times[sample]);
        for (std::size_t lane = 0; lane < runs_.size(); ++lane)
          table_.get(MapBatch::FirstState, lane, size_, worker_.sample_of(runs_[lane], sample));
      }
      advance_to(ensemble_.to);
      for (std::size_t lane = 0; lane < runs_.size(); ++lane) {
        table_.get(MapBatch::FirstState, lane, size_, worker_.final_of(runs_[lane]));
        worker_.result.endings[runs_[lane]] = {.t = ensemble_.from + static_cast<double>(done_), .steps = done_};
        if (table_(MapBatch::Alarm, lane) < 0) worker_.run_alone(runs_[lane]);
      }
    }
  }

private:
  bool load() {
    runs_.clear();
    while (runs_.size() < batch_.lanes()) {
      const auto run = worker_.next_run();
      if (!run) break;
      table_(MapBatch::Alarm, runs_.size()) = is_in_domain(worker_.field.kernels(), worker_.x) ? 0 : -1;
      table_.put(MapBatch::FirstState, runs_.size(), worker_.x);
      table_.put(MapBatch::FirstState + size_, runs_.size(), worker_.parameters);
      runs_.push_back(*run);
    }
    for (std::size_t lane = runs_.size(); lane < batch_.lanes(); ++lane) table_.copy_lane(0, lane);
    return !runs_.empty();
  }

  void advance_to(double time) {
    constexpr long generations_between_checks = 100'000;
    const auto wanted = static_cast<long>(time - ensemble_.from + 1e-9);
    while (done_ < wanted) {
      const long count = std::min(wanted - done_, generations_between_checks);
      batch_(table_.data(), ensemble_.from + static_cast<double>(done_), count);
      done_ += count;
      if (count > 100) check_budget();
    }
  }

  const MapBatch& batch_;
  Worker& worker_;
  const Ensemble& ensemble_;
  const std::size_t size_;
  LaneTable table_;
  std::vector<std::size_t> runs_;
  long done_ = 0;
};

std::vector<FlowBatch::Sign> signs_of(const Kernels& kernels, const Exprs& rates, const Exprs& states) {
  std::vector<FlowBatch::Sign> signs;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const bool vanishes = try_substitute(rates[i], {{states[i], 0}}) == Expr(0);
    signs.push_back(kernels.nonnegative[i] == 0 ? FlowBatch::Sign::Any
                    : vanishes                  ? FlowBatch::Sign::Kept
                                                : FlowBatch::Sign::Guarded);
  }
  return signs;
}

/// Nothing if a loop's bounds or an index depend on a parameter, or an index is out of range.
std::optional<Exprs> scalar_rates(const Kernels& kernels) {
  Exprs rates = jit::unrolled(kernels.equations);
  const auto has_no_place = [&](const Expr& e) {
    if (!e.is(Kind::Symbol)) return e.is(Kind::Element) || jit::is_loop(e);
    return e != time_symbol() && !kernels.states.position(e.name()) && !kernels.parameters.position(e.name());
  };
  for (const Expr& rate : rates)
    if (!find_all(rate, has_no_place).empty()) return std::nullopt;
  return rates;
}

} // namespace

std::function<void(Worker&)> batch_work(const Field& field, const Ensemble& ensemble) {
  const Kernels& kernels = field.kernels();
  const bool is_smooth = ensemble.stepping.method == Method::Auto && kernels.switches.size() == 0;
  if (!(kernels.is_map || is_smooth) || !(ensemble.to > ensemble.from) || kernels.work > most_batch_work ||
      kernels.parameters.size() > 4 * most_batch_work || !ensemble.in_batches)
    return {};
  const std::optional<Exprs> rates = scalar_rates(kernels);
  if (!rates) return {};
  const Exprs states = kernels.states.symbols();
  if (kernels.is_map)
    return [batch = MapBatch(*rates, states, kernels.parameters.symbols(), kernels.nonnegative)](Worker& worker) {
      MapLanes(batch, worker).run();
    };
  const jit::Hoisted hoisted = jit::hoist_constants(*rates, kernels.states);
  Exprs opening = *rates;
  opening.insert(opening.end(), hoisted.constants.begin(), hoisted.constants.end());
  return [code = FlowCode{
              {dop853_tableau(), hoisted, states, signs_of(kernels, *rates, states), ensemble.stepping.tolerance},
              {jit::scalar_outputs(opening), kernels.states, kernels.parameters},
              hoisted.constants.size()}](Worker& worker) { FlowLanes(code, worker).run(); };
}

} // namespace pop::numeric
