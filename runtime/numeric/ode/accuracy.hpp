// The error that a step may make in each coordinate. It is relative, with two exceptions that no method could do
// without: a state that is just leaving 0, and a rate that is lost in the rounding of larger terms.
#pragma once

#include "numeric/integrator.hpp"
#include "numeric/ode/flow.hpp"

#include <cmath>

namespace pop::numeric {

/// The step being tried, in the coordinates of the chart.
struct Stride {
  double t = 0, h = 0;
  Numbers y, rate, next, next_rate;
};

class Accuracy {
public:
  Accuracy(Flow& flow, const Stepping& stepping);

  double tolerance() const { return tolerance_; }
  double allowed(std::size_t i, double y, double next) const {
    return relative_[i] * std::max(std::abs(y), std::abs(next)) + absolute_[i];
  }
  /// The size of each coordinate, to which its error is relative.
  void scales(const Numbers& y, Numbers& out) const;
  /// The largest error, as a multiple of what is allowed. NaN if any is.
  double measure(const Stride& stride, const Numbers& errors) const;

  void reset();
  /// After any change to the coordinates or their meaning.
  void restart(const Numbers& y);
  /// Before each attempt.
  void prepare(const Stride& stride, bool after_failure) {
    if (after_failure || is_noisy_ || --until_probe_ < 0) probe_noise(stride);
  }
  /// After each step.
  void advance(const Numbers& y) {
    if (newborns_ > 0) graduate(y);
  }
  bool is_newborn(std::size_t i) const { return birth_sizes_[i] > 0; }
  /// For a state that leaves 0 more abruptly than time can resolve. False if there is none.
  bool loosen_newborns(const Stride& stride);

  /// How far rate `i` may be off when every coordinate is off by the tolerance.
  double rate_doubt(std::size_t i) const { return sensitivity_[i] * tolerance_; }
  double absolute(std::size_t i) const { return absolute_[i]; }
  void probe_noise(const Stride& stride);

  /// The rate at which an implicit step forgets an error in each coordinate.
  Numbers damping;

private:
  double least_error(std::size_t i) const;
  void graduate(const Numbers& y);

  Flow& flow_;
  double tolerance_, signed_absolute_;
  Numbers relative_, absolute_;
  Numbers birth_sizes_; ///< until a state that was 0 reaches this size, its error is relative to it
  std::size_t newborns_ = 0;
  Numbers sensitivity_, moved_, upward_;
  bool is_noisy_ = false;
  int until_probe_ = 0;
};

} // namespace pop::numeric
