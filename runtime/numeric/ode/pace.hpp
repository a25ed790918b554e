// What the lengths of recent steps say: that a flow is stiff, that time has stalled, or that a switch chatters.
#pragma once

#include "numeric/ode/stepper.hpp"

namespace pop::numeric {

/// A step of DOP853 that is this many times the fastest decay is held back by it, at any usual tolerance.
constexpr double stiff_step = 1.5;

/// Chooses between the explicit and the implicit method of `auto`.
class StiffnessWatch {
public:
  explicit StiffnessWatch(const Kernels& kernels);

  void reset();
  bool is_stiff() const { return is_stiff_; }
  /// After each step. True if the choice has changed.
  bool update(Stepper& stepper, double h, double time_left) {
    return --until_check_ <= 0 && reconsider(stepper, time_left / h);
  }

private:
  bool reconsider(Stepper& stepper, double steps_left);

  double break_even_; ///< the explicit steps that cost as much as a short implicit run
  bool is_stiff_ = false;
  int votes_ = 0, patience_ = 0, until_check_ = 0;
};

/// Near a singularity the steps shrink without end, and the states at two depths of that descent show its nature.
class StallWatch {
public:
  void reset() {
    crawling_ = failures_ = 0;
    is_descending_ = false;
  }
  /// After each attempt, with the next step as a share of the time. True if there is no use in going on.
  bool is_stalled(Trial::Result result, double share, const Flow& flow, const Stride& stride) {
    failures_ = result == Trial::Result::Accepted ? 0 : failures_ + 1;
    if (share > 1e-6 && failures_ == 0 && !is_descending_) return false;
    return examine(result, share, flow, stride);
  }
  /// The state that tends to infinity, if any.
  std::optional<std::size_t> exploding(const Flow& flow, const Stride& stride, double time_scale) const;

private:
  bool examine(Trial::Result result, double share, const Flow& flow, const Stride& stride);

  int crawling_ = 0, failures_ = 0;
  bool is_descending_ = false;
  Numbers sizes_; ///< when the descent began
};

/// Switches that pile up with no slide to follow, as around a corner of two thresholds, are for a while read only
/// between short steps. That tends to the same orbit, but only in proportion to the length of those steps.
class ChatterWatch {
public:
  void reset() { switches_ = held_steps_ = 0; }
  void note_switch(double elapsed);
  /// The longest step while switches are not located, else 0.
  double dwell() const { return held_steps_ > 0 ? dwell_ : 0; }
  void note_held_step() { --held_steps_; }

private:
  int switches_ = 0, held_steps_ = 0;
  double since_ = 0, dwell_ = 0;
};

} // namespace pop::numeric
