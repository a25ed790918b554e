// Finds the first switch inside an accepted step. The guards are sampled at a pitch of their own, which adapts like a
// step size, so a short season is found even when the rates are so flat that one step spans many of them.
#pragma once

#include "numeric/ode/stepper.hpp"

namespace pop::numeric {

/// The least share of a step, between `low` and `high`, at which `has_crossed` holds, to the precision of a double.
double first_share(double low, double high, const std::function<bool(double)>& has_crossed);

class Crossings {
public:
  Crossings(Flow& flow, const Stride& stride) : flow_(flow), stride_(stride), point_(flow.size()) {}

  void reset() { pitch_ = 0; }
  /// The share of the step that lies just past the first crossing, if there is one.
  std::optional<double> first(Stepper& stepper);

private:
  /// Whether any guard is negative.
  bool sample(Stepper& stepper, double share, Numbers& guards);
  /// How far the middle sample is from the chord, relative to the guard's size, at worst.
  double bend() const;

  Flow& flow_;
  const Stride& stride_;
  Numbers point_, left_, middle_, right_;
  double pitch_ = 0;
};

} // namespace pop::numeric
