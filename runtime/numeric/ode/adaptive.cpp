// Steps under error control. Each accepted step is cut short at the first switch or at the edge of the domain, and the
// run restarts there.
#include "numeric/ode/crossings.hpp"
#include "numeric/ode/engine.hpp"
#include "numeric/ode/pace.hpp"

#include <utility>

namespace pop::numeric {
namespace {

/// A state is kept as its logarithm from when it falls below the first size until it passes the second, 1e-30.
constexpr double tiny_state = 1e-40, recovered_logarithm = -69;

class Adaptive final : public Integrator::Engine {
public:
  Adaptive(const Field& field, const Stepping& stepping)
      : Engine(field, stepping), flow_(kernels_), accuracy_(flow_, stepping), crossings_(flow_, stride_),
        stiffness_(kernels_), end_(size_), states_(size_), probe_(size_), keeps_sign_(size_) {
    stride_.y = stride_.rate = stride_.next = stride_.next_rate = end_;
    const Stepper::Context context{flow_, accuracy_, stride_};
    first_ = stepping.method == Method::Auto ? make_dop853(context) : make_classic(stepping.method, context);
  }

  Ending run(double start, double end, std::span<double> x, const double* parameters,
             const Observer& observer) override {
    reset(start, end, x, parameters);
    if (begin(start, x) && start != end && restart()) {
      wish_ = first_step();
      while (stride_.t != end && take_step(observer)) {
      }
    }
    for (std::size_t i = 0; i < size_; ++i) x[i] = flow_.chart.state(i, stride_.y[i]);
    shown_ = &stride_.y;
    return finish(stride_.t, [&](std::size_t i) { return stride_.y[i] == 0; });
  }

  void at(double t, double* x) const override {
    if (t == to) {
      std::ranges::copy(state, x);
      return;
    }
    stepper_->interpolate(t - from, x);
    for (std::size_t i = 0; i < size_; ++i) {
      x[i] = flow_.chart.state(i, x[i]);
      if (x[i] < 0 && kernels_.nonnegative[i] != 0) x[i] = 0;
    }
  }

  double logarithm(std::size_t index) const override {
    return flow_.chart.is_logarithm(index) ? (*shown_)[index] : std::log(std::abs((*shown_)[index]));
  }

private:
  /// What becomes of a step that passed the test of its error.
  enum class Verdict { Whole, Cut, Refused, Stopped };

  void reset(double start, double end, std::span<const double> x, const double* parameters) {
    start_ = stride_.t = start;
    goal_ = end;
    direction_ = end < start ? -1 : 1;
    longest_ = longest_step(kernels_, stepping_, end - start);
    std::ranges::copy(x, stride_.y.begin());
    std::ranges::fill(keeps_sign_, 1);
    flow_.reset(parameters, direction_);
    accuracy_.reset();
    crossings_.reset();
    stiffness_.reset();
    stall_.reset();
    chatter_.reset();
    stepper_ = first_.get();
    stepper_->reset();
    has_failed_ = false;
  }

  double time_scale() const { return std::max(std::abs(stride_.t), std::abs(stride_.t - start_)); }

  double first_step() const {
    double step = std::isfinite(goal_) ? 0.01 * std::abs(goal_ - start_) : 1;
    for (std::size_t i = 0; i < size_; ++i) {
      const double size = flow_.chart.is_logarithm(i) ? 1 : std::abs(stride_.y[i]);
      if (size > 0) step = std::min(step, 0.1 * size / std::abs(stride_.rate[i]));
    }
    return std::max({step, 1e-8 * time_scale(), 1e-300});
  }

  /// Chooses the coordinates and modes for the present point, and finds its rates.
  bool restart() {
    flow_.settle(stride_.t, stride_.y.data());
    choose_coordinates();
    flow_(stride_.t, stride_.y.data(), stride_.rate.data());
    if (flood_tiny_states()) flow_(stride_.t, stride_.y.data(), stride_.rate.data());
    if (!all_finite(stride_.rate.data(), size_) && flow_.take_limits(stride_.t, stride_.y.data()))
      flow_(stride_.t, stride_.y.data(), stride_.rate.data());
    for (std::size_t i = 0; i < size_; ++i)
      if (!std::isfinite(stride_.rate[i]))
        return stop(std::abs(stride_.y[i]) > 1e100 ? Stop::BlowUp : Stop::Undefined, i);
    accuracy_.restart(stride_.y);
    stepper_->restart();
    ending_.slid = ending_.slid || flow_.is_sliding();
    return true;
  }

  bool wants_other_coordinate(std::size_t i) const {
    const double y = stride_.y[i];
    if (flow_.chart.is_logarithm(i)) return y > recovered_logarithm;
    return std::abs(y) < tiny_state && y != 0 && keeps_sign_[i] != 0 && !accuracy_.is_newborn(i);
  }

  void choose_coordinates() {
    for (std::size_t i = 0; i < size_; ++i) {
      if (!wants_other_coordinate(i)) continue;
      if (flow_.chart.is_logarithm(i))
        flow_.chart.use_state(i, stride_.y[i]);
      else if (kernels_.nonnegative[i] != 0 || (stepping_.absolute == 0 && rate_vanishes_with(i)))
        flow_.chart.use_logarithm(i, stride_.y[i]);
      else
        keeps_sign_[i] = 0;
    }
  }

  bool rate_vanishes_with(std::size_t i) {
    end_ = stride_.y;
    end_[i] = 0;
    flow_(stride_.t, end_.data(), probe_.data());
    return probe_[i] == 0;
  }

  /// A tiny state whose logarithm moves faster than time can resolve, as when immigration begins, starts again from 0.
  bool flood_tiny_states() {
    bool any = false;
    for (std::size_t i = 0; i < size_; ++i) {
      if (!flow_.chart.is_logarithm(i) || !(direction_ * stride_.rate[i] * std::max(time_scale(), 1e-20) > 1e12))
        continue;
      set_to_zero(i);
      vanished_[i] = NAN;
      any = true;
    }
    return any;
  }

  void set_to_zero(std::size_t i) {
    flow_.chart.use_state(i, stride_.y[i]);
    stride_.y[i] = 0;
    vanished_[i] = stride_.t;
  }

  /// One attempt. False when the run stops.
  bool take_step(const Observer& observer) {
    if (!count_step()) return false;
    const double left = goal_ - stride_.t, dwell = chatter_.dwell();
    const double length = std::min(wish_, dwell > 0 ? dwell : longest_);
    const bool is_last = 1.01 * length >= std::abs(left);
    stride_.h = is_last ? left : direction_ * length;
    // Far from time 0, the step must be one that the clock can take exactly.
    if (!is_last && length < 1e-3 * std::abs(stride_.t) * clock_margin() && stride_.t + stride_.h != stride_.t)
      stride_.h = (stride_.t + stride_.h) - stride_.t;
    accuracy_.prepare(stride_, has_failed_);
    Trial trial = stepper_->attempt();

    double share = 1;
    const Verdict verdict = trial.result == Trial::Result::Accepted ? inspect(share) : Verdict::Refused;
    if (verdict == Verdict::Refused && trial.result == Trial::Result::Accepted)
      trial = {Trial::Result::Inaccurate, 0.5};
    wish_ = std::abs(stride_.h) * (has_failed_ ? std::min(trial.growth, 1.0) : trial.growth);
    has_failed_ = verdict == Verdict::Refused;
    if (!has_failed_ && !commit(verdict, is_last && share == 1 ? goal_ : stride_.t + share * stride_.h, observer))
      return false;
    if (stride_.t == goal_) return true;
    return !stall_.is_stalled(trial.result, wish_ / time_scale(), flow_, stride_) || resolve_stall();
  }

  /// Rounding the time errs by 1e-16 of it, which matters only if that is more than the tolerance of the step.
  double clock_margin() const { return 1e-12 / accuracy_.tolerance(); }

  /// For any verdict but Whole and Refused, sets the share of the step that stands, and end_.
  Verdict inspect(double& share) {
    if (!flow_.chart.is_plain() && may_hide_outbreak()) return Verdict::Refused;
    bool is_cut = false;
    if (chatter_.dwell() > 0) {
      chatter_.note_held_step();
      ending_.chattered = is_cut = true;
    } else if (flow_.has_switches()) {
      const std::optional<double> crossing = crossings_.first(*stepper_);
      if (crossing) chatter_.note_switch(std::abs(stride_.t + *crossing * stride_.h - start_));
      share = crossing.value_or(1);
      is_cut = crossing.has_value();
    }
    if (!is_cut && !may_turn_negative()) return Verdict::Whole;
    const double cut = share;
    for (std::size_t i = 0; i < size_; ++i) {
      if (!is_bounded(i) || !dips(i)) continue;
      share = lowest_share(i, cut);
      if (negative_at(share)) return meet_boundary(share);
    }
    share = cut;
    return negative_at(share) ? meet_boundary(share) : is_cut ? Verdict::Cut : Verdict::Whole;
  }

  bool is_bounded(std::size_t i) const { return kernels_.nonnegative[i] != 0 && !flow_.chart.is_logarithm(i); }

  /// The tangents at both ends of the step point below 0.
  bool dips(std::size_t i) const {
    return stride_.y[i] + stride_.h * stride_.rate[i] < 0 && stride_.next[i] - stride_.h * stride_.next_rate[i] < 0;
  }

  /// A logarithm may be so smooth that one step passes over a whole rise and fall, unseen by the other states.
  bool may_hide_outbreak() const {
    for (std::size_t i = 0; i < size_; ++i) {
      const double lowest_tangent =
          std::min(stride_.y[i] + stride_.h * stride_.rate[i], stride_.next[i] - stride_.h * stride_.next_rate[i]);
      if (flow_.chart.is_logarithm(i) && lowest_tangent > std::max(recovered_logarithm + 20, stride_.next[i]))
        return true;
    }
    return false;
  }

  /// Where a state is least, by ternary search.
  double lowest_share(std::size_t i, double high) {
    const auto value = [&](double share) {
      stepper_->interpolate(share * stride_.h, end_.data());
      return end_[i];
    };
    double low = 0;
    while (high - low > 1e-6) {
      const double left = low + 0.45 * (high - low), right = low + 0.55 * (high - low);
      if (value(left) < value(right))
        high = right;
      else
        low = left;
    }
    return high;
  }

  bool may_turn_negative() const {
    for (std::size_t i = 0; i < size_; ++i)
      if ((stride_.next[i] < 0 || dips(i)) && is_bounded(i)) return true;
    return false;
  }

  /// Leaves that point in end_.
  bool negative_at(double share) {
    if (share == 1)
      end_ = stride_.next;
    else
      stepper_->interpolate(share * stride_.h, end_.data());
    for (std::size_t i = 0; i < size_; ++i)
      if (end_[i] < 0 && is_bounded(i)) return true;
    return false;
  }

  /// A state is negative at `share`. That is real if its rate at 0 points outward by more than errors can explain.
  /// Otherwise it is noise about a true value of 0, or else the step has overshot.
  Verdict meet_boundary(double& share) {
    const Numbers reached = end_;
    raise_negatives();
    flow_(stride_.t + share * stride_.h, end_.data(), probe_.data());
    accuracy_.probe_noise(stride_);
    std::vector<std::size_t> leaving;
    for (std::size_t i = 0; i < size_; ++i) {
      if (reached[i] >= 0 || !is_bounded(i)) continue;
      const double doubt = 10 * accuracy_.rate_doubt(i);
      if (direction_ * probe_[i] < -doubt)
        leaving.push_back(i);
      else if (-reached[i] > 10 * accuracy_.absolute(i) + (probe_[i] == 0 ? 0 : doubt * std::abs(stride_.h)))
        return Verdict::Refused;
    }
    if (leaving.empty()) return Verdict::Cut;

    const auto is_negative = [&](std::size_t i) { return end_[i] < 0; };
    const double whole = share;
    share =
        first_share(0, share, [&](double at) { return negative_at(at) && std::ranges::any_of(leaving, is_negative); });
    negative_at(share);
    Verdict verdict = Verdict::Cut;
    for (const std::size_t i : leaving) {
      if (!is_negative(i)) continue;
      // A state that has only now reached 0 gets a restart, for a switch there may hold it.
      if (stride_.y[i] > 0 || share > std::max(1e-3 * whole, 1e-12)) {
        vanished_[i] = stride_.t + share * stride_.h;
      } else {
        stop(Stop::LeftDomain, i);
        verdict = Verdict::Stopped;
      }
    }
    raise_negatives();
    return verdict;
  }

  void raise_negatives() {
    for (std::size_t i = 0; i < size_; ++i)
      if (end_[i] < 0 && is_bounded(i)) end_[i] = 0;
  }

  bool commit(Verdict verdict, double time, const Observer& observer) {
    Numbers& reached = verdict == Verdict::Whole ? stride_.next : end_;
    const bool goes_on = !observer || time == stride_.t || show(observer, time, reached);
    const bool changes_method =
        stepping_.method == Method::Auto && stiffness_.update(*stepper_, stride_.h, goal_ - time);
    stride_.t = time;
    stride_.y.swap(reached);
    stride_.rate.swap(stride_.next_rate);
    if (verdict == Verdict::Stopped) return false;
    if (!goes_on) return stop(Stop::Observer);
    if (changes_method) change_method();
    accuracy_.advance(stride_.y);
    bool restarts = verdict == Verdict::Cut;
    for (std::size_t i = 0; i < size_; ++i) {
      if (std::abs(stride_.y[i]) > largest_state && !flow_.chart.is_logarithm(i)) return stop(Stop::BlowUp, i);
      restarts = restarts || wants_other_coordinate(i);
    }
    return !restarts || time == goal_ || restart();
  }

  bool show(const Observer& observer, double time, const Numbers& reached) {
    from = stride_.t;
    to = time;
    for (std::size_t i = 0; i < size_; ++i) states_[i] = flow_.chart.state(i, reached[i]);
    state = states_;
    shown_ = &reached;
    return observer(*this);
  }

  void change_method() {
    if (!implicit_) implicit_ = make_radau({flow_, accuracy_, stride_});
    stepper_ = stiffness_.is_stiff() ? implicit_.get() : first_.get();
    stepper_->restart();
    std::ranges::fill(accuracy_.damping, 0);
    ending_.stiff = true;
  }

  /// Time has stalled at a singularity: a state explodes, or reaches 0 in finite time, or a rate ceases to exist.
  bool resolve_stall() {
    const double scale = time_scale();
    if (const auto culprit = stall_.exploding(flow_, stride_, scale)) return stop(Stop::BlowUp, *culprit);
    bool resolved = accuracy_.loosen_newborns(stride_);
    std::size_t fastest = 0;
    double most_speed = -1;
    for (std::size_t i = 0; i < size_; ++i) {
      if (is_bounded(i) && stride_.y[i] == 0 && direction_ * stride_.rate[i] < 0) return stop(Stop::LeftDomain, i);
      const bool is_logarithm = flow_.chart.is_logarithm(i);
      const double growth = direction_ * (is_logarithm ? stride_.rate[i] : stride_.rate[i] / stride_.y[i]);
      const double speed = std::isfinite(stride_.next_rate[i]) ? std::min(std::abs(growth), largest_state) : INFINITY;
      if (speed > most_speed) std::tie(fastest, most_speed) = std::pair(i, speed);
      if (stride_.y[i] == 0 || (is_logarithm ? std::abs(growth) : -growth) * scale < 1e10) continue;
      set_to_zero(i);
      resolved = true;
    }
    if (!resolved && !flow_.take_limits(stride_.t, stride_.y.data())) return stop(Stop::Undefined, fastest);
    stall_.reset();
    wish_ = std::max(1e-8 * scale, 1e-200);
    return restart();
  }

  Flow flow_;
  Accuracy accuracy_;
  Stride stride_;
  Crossings crossings_;
  StiffnessWatch stiffness_;
  StallWatch stall_;
  ChatterWatch chatter_;
  std::unique_ptr<Stepper> first_, implicit_;
  Stepper* stepper_ = nullptr;

  double start_ = 0, goal_ = 0, direction_ = 1, longest_ = 0;
  double wish_ = 0; ///< the length of the next step
  bool has_failed_ = false;
  Numbers end_, states_, probe_;
  const Numbers* shown_ = &stride_.y;
  std::vector<char> keeps_sign_; ///< false once a state is known to pass through 0, where it has no logarithm
};

} // namespace

double longest_step(const Kernels& kernels, const Stepping& stepping, double span) {
  // A brief smooth pulse in time gives no warning, so no step may be long enough to hold a visible one whole.
  const double longest = kernels.reads_time && std::abs(span) < 1e100 ? std::abs(span) / 200 : largest_state;
  return stepping.step > 0 ? std::min(stepping.step, longest) : longest;
}

std::unique_ptr<Integrator::Engine> make_adaptive(const Field& field, const Stepping& stepping) {
  return std::make_unique<Adaptive>(field, stepping);
}

} // namespace pop::numeric
