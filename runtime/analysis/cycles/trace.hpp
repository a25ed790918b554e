// A stretch of an orbit of a flow, in the coordinates of its face, and the places where it nearly closes.
#pragma once

#include "analysis/cycles/setting.hpp"

namespace pop::cycles {

class Trace {
public:
  /// Follows an autonomous flow for a time, which may be negative, or for a number of steps. Times then count upward.
  Trace(Face& face, numeric::Integrator& integrator, Vector state, double duration, std::size_t steps);

  std::size_t size() const { return times_.size(); }
  double time(std::size_t index) const { return times_[index]; }
  const Vector& point(std::size_t index) const { return points_[index]; }
  Vector at(double time) const;

  struct Return {
    std::size_t base = 0;
    double period = 0;
    double gap = 0; ///< relative to the range of the trace
    std::size_t turns = 1;
  };
  /// The first crossings, up to `count`, of the plane across the orbit at point `base`.
  std::vector<Return> returns(std::size_t base, const Vector& sizes, std::size_t count) const;
  /// That stretch, bent so that it closes.
  Point loop(const Return& stretch, double value) const;

private:
  Vector metric(std::size_t base, const Vector& sizes) const;

  Vector times_;
  std::vector<Vector> points_, rates_;
};

/// The time within a step at which a function of the state, with these values at the step's ends, is zero.
double time_of_zero(const numeric::Step& step, const std::function<double(const Vector&)>& function, double before,
                    double after);

/// The extremes and means of an orbit of a flow or a map, over a time or a number of steps.
continuation::Extent survey(numeric::Integrator& integrator, Vector state, const Vector& parameters, double from,
                            double to, bool is_map, long steps);

} // namespace pop::cycles
