// Whole steps compiled with the model inlined: for one run, and for many runs in the lanes of vector registers.
#pragma once

#include "jit/arrange.hpp"

namespace pop::jit {

/// An explicit method with two embedded estimates, in the form of DOP853. Its last stage is the end of the step.
/// With each estimate relative to the error allowed, the squared error is fine⁴/(fine² + coarse²/100).
struct Tableau {
  std::vector<double> nodes;
  std::vector<std::vector<double>> weights;
  std::vector<double> fine, coarse;
};

class FusedStep {
public:
  FusedStep(const Tableau& tableau, const Exprs& rates, const Layout& states, const Layout& parameters);

  /// `stages` has a row of rates for each stage, the first given. `sums` gets three rows: the two estimates over h,
  /// and the point of the last stage but one.
  void operator()(double t, double h, const double* y, const double* parameters, double* stages, double* next,
                  double* sums) const {
    entry_(t, h, y, parameters, stages, next, sums);
  }

private:
  void (*entry_)(double, double, const double*, const double*, double*, double*, double*) = nullptr;
  std::shared_ptr<const void> code_;
};

/// Works on a table that is aligned to 64 bytes, with a column for each lane. No lane affects another.
class FlowBatch {
public:
  /// Then come the states, the constants and the work space.
  enum Row : std::size_t {
    Time,
    Goal,  ///< a lane that has reached it stands still
    Wish,  ///< the length of the next step
    Ideal, ///< the length that the last step should have had
    Alarm, ///< turns negative once a step leaves a state too small, too large or perhaps negative
    Length,
    FirstState,
  };
  enum class Sign : char { Any, Kept, Guarded }; ///< Guarded: non-negative, though its rate need not vanish with it

  FlowBatch(const Tableau& tableau, const Hoisted& rates, const Exprs& states, const std::vector<Sign>& signs);

  std::size_t lanes() const { return lanes_; }
  std::size_t rows() const { return rows_; }
  /// Each lane attempts `steps` steps forward, under its own relative error control.
  void operator()(double* table, long steps, double tolerance, double longest) const {
    entry_(table, steps, tolerance, longest);
  }

private:
  std::size_t lanes_, rows_;
  void (*entry_)(double*, long, double, double) = nullptr;
  std::shared_ptr<const void> code_;
};

/// Iterates a map in every lane, with the same roundings as a Routine unless it calls a transcendental function.
class MapBatch {
public:
  /// Then come the states and the parameters. The alarm turns negative once a state is too small, too large or,
  /// if it is non-negative, negative.
  enum Row : std::size_t { Alarm, FirstState };

  MapBatch(const Exprs& next, const Exprs& states, const Exprs& parameters, const std::vector<char>& nonnegative);

  std::size_t lanes() const { return lanes_; }
  void operator()(double* table, double t, long generations) const { entry_(table, t, generations); }

private:
  std::size_t lanes_;
  void (*entry_)(double*, double, long) = nullptr;
  std::shared_ptr<const void> code_;
};

} // namespace pop::jit
