// Pseudo-arclength continuation. Steps shorten where the curve bends and where a test function heads for zero, so that
// two zeros close together do not cancel within one step.
#pragma once

#include "numeric/continuation/curve.hpp"

namespace pop::continuation {

/// Lengths are in the curve's weights.
struct Pace {
  double first, longest;
  double finest; ///< how closely a zero of a test is approached before stepping over it
  double turn;   ///< the angle aimed for between successive tangents
};

/// A point within the last step.
struct Located {
  double fraction = 0;
  Point point;
  bool exact = false; ///< the function is zero there, and did not jump or pass a pole
};

class Tracer {
public:
  /// `start` is on the curve, with its tangent.
  Tracer(Curve& curve, Point start, const Pace& pace);

  /// Takes one step, of at most `limit`. False if no step converges.
  bool advance(double limit = HUGE_VAL);
  const Point& previous() const { return previous_; }
  const Point& current() const { return current_; }

  bool crossed(std::size_t test) const { return previous_.tests[test] * current_.tests[test] < 0; }
  /// The zero of a function that has opposite signs at the ends of the last step.
  Located locate(const std::function<double(const Point&)>& function);
  Located locate(std::size_t test);
  /// The same where another curve crosses and Newton's method is singular: by interpolation from both sides.
  Located locate_crossing(std::size_t test);
  /// Where one unknown passes a value in the last step.
  Located locate_value(std::size_t unknown, double value);

private:
  std::optional<Point> attempt(double length);
  std::optional<Point> turn_corner();
  double distance_to_zero() const;
  Point interpolate(double fraction) const;
  std::optional<Point> between(double fraction);

  Curve& curve_;
  Pace pace_;
  Point previous_, current_;
  double step_, taken_ = 0;
};

} // namespace pop::continuation
