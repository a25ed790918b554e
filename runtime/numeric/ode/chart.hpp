// The coordinates in which a flow is integrated: each state itself, or ln |x| while the state is tiny.
#pragma once

#include "numeric/kernels.hpp"

namespace pop::numeric {

using Numbers = std::vector<double>;

bool all_finite(const double* numbers, std::size_t count);
/// Between 1 and 2, with no pattern from one index to the next.
double scatter(std::size_t index);

class Chart {
public:
  explicit Chart(const Kernels& kernels);

  /// Every coordinate becomes the state itself.
  void reset(const double* parameters);
  const Kernels& kernels() const { return kernels_; }
  const double* parameters() const { return parameters_; }

  /// The rates are those of the compiled formulas, on the states themselves.
  bool is_plain() const { return logarithms_ == 0 && !takes_limits_; }
  bool is_logarithm(std::size_t i) const { return signs_[i] != 0; }
  double state(std::size_t i, double coordinate) const;
  /// Each changes what coordinate `i` means, and converts it.
  void use_logarithm(std::size_t i, double& coordinate);
  void use_state(std::size_t i, double& coordinate);

  /// The states, then the modes. A tiny state is raised to one that a double holds, so it compares right with 0.
  double* inputs(const double* y, const Numbers& modes);
  /// The rates of the coordinates, with the switches held in `modes`.
  void rates(double t, const double* y, const Numbers& modes, double* out);
  /// For rates that are not finite at `y`, such as N ln N at 0. If they tend to limits as the states that are 0 tend to
  /// 0, those are the rates from now on.
  bool take_limits(double t, const double* y, const Numbers& modes);

private:
  bool rates_with_stand_ins(double t, const double* y, const Numbers& modes, double* out);
  void wide_rates(double t, const double* y, const Numbers& modes, jit::Wide zero, double* out);

  const Kernels& kernels_;
  const std::size_t size_;
  const double* parameters_ = nullptr;
  std::vector<int> signs_; ///< of each state that is kept as a logarithm, else 0
  std::size_t logarithms_ = 0;
  bool takes_limits_ = false;
  Numbers inputs_, other_;
  std::vector<jit::Wide> wide_inputs_, wide_outputs_;
};

} // namespace pop::numeric
