// The part of a line or a plane that shows what a model does.
#pragma once

#include "analysis/portrait/setting.hpp"

namespace pop::portrait {

/// The values of one state that a figure must show.
class Reach {
public:
  explicit Reach(bool nonnegative) : nonnegative_(nonnegative) {}

  /// `room` is the space to leave beyond it, as a share of its distance from 0 or of the whole span.
  void hold(double value, double room);
  /// Nothing is held that gives a scale.
  bool is_flat() const { return !(extent() > 0); }
  /// The length that it needs.
  double extent() const;
  Reach of_either_sign() const {
    Reach free = *this;
    free.nonnegative_ = false;
    return free;
  }
  /// With the ends that the user gave, and of length `fallback` when it is flat.
  Range range(const Side& side, double fallback = 1) const;

private:
  std::pair<double, double> ends() const;

  struct Held {
    double low, high;
  };
  bool nonnegative_;
  std::map<double, Held> by_room_;
  double least_positive_ = std::numeric_limits<double>::infinity();
};

/// For one state: its equilibria and starts. If those give no scale, the turning point of a scalar rate.
Reach reach_of_state(const Settings& settings, std::size_t state);

} // namespace pop::portrait
