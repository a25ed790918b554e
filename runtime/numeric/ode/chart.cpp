#include "numeric/ode/chart.hpp"

#include <cmath>
#include <numbers>

namespace pop::numeric {
namespace {

/// Takes the place of any smaller state. Its square is still a double.
constexpr double stand_in = 1e-120;
constexpr jit::Wide almost_zero{1, -0x1p46};

bool agree(double a, double b) { return std::isfinite(a) && std::abs(a - b) <= 1e-13 * std::abs(a); }

} // namespace

bool all_finite(const double* numbers, std::size_t count) {
  return std::all_of(numbers, numbers + count, [](double x) { return std::isfinite(x); });
}

double scatter(std::size_t index) {
  const double multiple = static_cast<double>(index + 1) * std::numbers::phi;
  return 1 + multiple - std::floor(multiple);
}

Chart::Chart(const Kernels& kernels)
    : kernels_(kernels), size_(kernels.size()), signs_(size_), inputs_(2 * size_ + kernels.switches.size() + 1),
      other_(size_), wide_inputs_(size_ + kernels.switches.size()), wide_outputs_(size_) {}

void Chart::reset(const double* parameters) {
  parameters_ = parameters;
  std::ranges::fill(signs_, 0);
  logarithms_ = 0;
  takes_limits_ = false;
}

double Chart::state(std::size_t i, double coordinate) const {
  return is_logarithm(i) ? signs_[i] * std::exp(coordinate) : coordinate;
}

void Chart::use_logarithm(std::size_t i, double& coordinate) {
  signs_[i] = coordinate < 0 ? -1 : 1;
  coordinate = std::log(std::abs(coordinate));
  ++logarithms_;
}

void Chart::use_state(std::size_t i, double& coordinate) {
  if (!is_logarithm(i)) return;
  coordinate = state(i, coordinate);
  signs_[i] = 0;
  --logarithms_;
}

double* Chart::inputs(const double* y, const Numbers& modes) {
  for (std::size_t i = 0; i < size_; ++i)
    inputs_[i] = is_logarithm(i) ? signs_[i] * std::max(y[i] < -300 ? 0 : std::exp(y[i]), stand_in) : y[i];
  std::ranges::copy(modes, inputs_.data() + size_);
  return inputs_.data();
}

void Chart::rates(double t, const double* y, const Numbers& modes, double* out) {
  if (takes_limits_) {
    wide_rates(t, y, modes, almost_zero, out);
  } else if (logarithms_ > 0) {
    if (!rates_with_stand_ins(t, y, modes, out)) wide_rates(t, y, modes, {}, out);
  } else {
    kernels_.held_rates()(t, inputs(y, modes), parameters_, out);
    // A branch that is held past its threshold may have no value there, as in `if x > 1 then sqrt(x - 1) else 0`.
    if (!modes.empty() && !all_finite(out, size_)) kernels_.rates()(t, y, parameters_, out);
  }
}

/// Most often the growth rate of a tiny state does not depend on how tiny it is. Two evaluations with different
/// stand-ins show that, and are much cheaper than one with wide numbers.
bool Chart::rates_with_stand_ins(double t, const double* y, const Numbers& modes, double* out) {
  double* x = inputs(y, modes);
  const auto evaluate = [&](double* result) {
    kernels_.held_rates()(t, x, parameters_, result);
    for (std::size_t i = 0; i < size_; ++i)
      if (is_logarithm(i)) result[i] /= x[i];
  };
  evaluate(out);
  bool replaced = false;
  for (std::size_t i = 0; i < size_; ++i) {
    if (!is_logarithm(i) || std::abs(x[i]) != stand_in) continue;
    x[i] *= 1e-20 * scatter(i);
    replaced = true;
  }
  if (!replaced) return all_finite(out, size_);
  evaluate(other_.data());
  return std::equal(other_.begin(), other_.end(), out, agree);
}

void Chart::wide_rates(double t, const double* y, const Numbers& modes, jit::Wide zero, double* out) {
  for (std::size_t i = 0; i < size_; ++i) {
    jit::Wide& x = wide_inputs_[i];
    x = is_logarithm(i) ? jit::wide_from_logarithm(y[i]) : y[i] == 0 ? zero : jit::widen(y[i]);
    if (signs_[i] < 0) x.mantissa = -x.mantissa;
  }
  std::ranges::transform(modes, wide_inputs_.data() + size_, jit::widen);
  kernels_.wide_rates()(t, wide_inputs_.data(), parameters_, wide_outputs_.data());
  for (std::size_t i = 0; i < size_; ++i)
    out[i] = jit::narrow(is_logarithm(i) ? jit::wide_divide(wide_outputs_[i], wide_inputs_[i]) : wide_outputs_[i]);
}

bool Chart::take_limits(double t, const double* y, const Numbers& modes) {
  if (takes_limits_) return false;
  Numbers nearer(size_);
  wide_rates(t, y, modes, almost_zero, other_.data());
  wide_rates(t, y, modes, {1, 2 * almost_zero.exponent}, nearer.data());
  takes_limits_ = std::ranges::equal(other_, nearer, agree);
  return takes_limits_;
}

} // namespace pop::numeric
