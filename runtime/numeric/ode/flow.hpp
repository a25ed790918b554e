// The smooth differential equation that a stepper sees between two switches.
//
// Where both sides of a threshold push toward it, the orbit slides along it, and the rates are the mixture of the two
// sides that keeps the level constant (Filippov's solution). That is the limit of ever faster chattering.
#pragma once

#include "numeric/ode/banded.hpp"
#include "numeric/ode/chart.hpp"

namespace pop::numeric {

class Flow {
public:
  explicit Flow(const Kernels& kernels);

  /// `direction` is 1 forward in time and -1 backward.
  void reset(const double* parameters, double direction);
  std::size_t size() const { return size_; }
  bool has_switches() const { return !modes_.empty(); }
  bool is_sliding() const { return !slides_.empty(); }
  /// The rates are the model's own, with nothing held or converted.
  bool is_direct() const { return modes_.empty() && chart.is_plain(); }

  void operator()(double t, const double* y, double* out) {
    if (is_direct())
      direct_(t, y, chart.parameters(), out);
    else
      held_rates(t, y, out);
  }
  /// The entries that are not 0. `scales` gives the size of each coordinate, for where differences must serve.
  void jacobian(double t, const Numbers& y, const Numbers& scales, SparseMatrix& out);
  void time_derivative(double t, double step, const Numbers& y, Numbers& out);

  /// Sets each switch to its mode at this point, and finds the thresholds along which the orbit slides.
  void settle(double t, const double* y);
  bool take_limits(double t, const double* y) { return chart.take_limits(t, y, modes_); }
  /// Two numbers a switch. None is negative while the modes and slides of settle() are right.
  void guards(double t, const double* y, Numbers& out);

  Chart chart;

private:
  struct Slide {
    std::size_t index;
    double other_mode;
    /// The modes across the threshold that differ: that of the switch, and of those that contain it.
    std::vector<std::pair<std::size_t, double>> across;
  };

  void held_rates(double t, const double* y, double* out);
  void measure_levels(double t, const double* y, const Numbers& modes, Numbers& levels);
  double mode_at(std::size_t index, double level) const;
  void find_other_side(double t, const double* y, Slide& slide);
  void level_rates(double t, const double* y, const double* rates, Numbers& out);
  /// Finds how each other side changes the rates and the levels, then the share of each in the mixture.
  void weigh_sides(double t, const double* y, const double* rates);
  void solve_shares();
  void drop_false_slides(double t, const double* y);
  bool exact_jacobian(double t, const Numbers& y, SparseMatrix& out);
  double* direction_inputs(const double* y);

  const Kernels& kernels_;
  const std::size_t size_;
  Kernels::Routine::Entry direct_ = nullptr;
  double direction_ = 1;
  bool is_settled_ = false;
  Numbers modes_, levels_, other_modes_, rates_, drifts_, other_drifts_;
  std::vector<Slide> slides_;
  std::vector<Numbers> jumps_;
  Numbers responses_, shares_;
  SparseMatrix coupling_;
  ShiftedSolver solver_;
};

} // namespace pop::numeric
