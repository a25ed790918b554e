#include "numeric/ode/accuracy.hpp"

#include <cfenv>
#include <limits>

namespace pop::numeric {
namespace {

constexpr double rounding = std::numeric_limits<double>::epsilon();
/// Keeps every quotient of errors finite, and out of the slow subnormal range.
constexpr double least_allowed = 1e-290;
constexpr int steps_between_probes = 128;

class DirectedRounding {
public:
  explicit DirectedRounding(int direction) { std::fesetround(direction); }
  DirectedRounding(const DirectedRounding&) = delete;
  ~DirectedRounding() { std::fesetround(FE_TONEAREST); }
};

} // namespace

Accuracy::Accuracy(Flow& flow, const Stepping& stepping)
    : damping(flow.size()), flow_(flow), tolerance_(std::max(stepping.tolerance, 8 * rounding)),
      signed_absolute_(stepping.absolute), relative_(flow.size()), absolute_(flow.size()), birth_sizes_(flow.size()),
      sensitivity_(flow.size()), moved_(flow.size()), upward_(flow.size()) {}

void Accuracy::scales(const Numbers& y, Numbers& out) const {
  out.resize(y.size());
  for (std::size_t i = 0; i < y.size(); ++i) out[i] = allowed(i, y[i], y[i]) / tolerance_;
}

double Accuracy::measure(const Stride& stride, const Numbers& errors) const {
  double largest = 0;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    if (!std::isfinite(errors[i]) || !std::isfinite(stride.next[i])) return NAN;
    largest = std::max(largest, std::abs(errors[i]) / allowed(i, stride.y[i], stride.next[i]));
  }
  return largest;
}

void Accuracy::reset() {
  std::ranges::fill(birth_sizes_, 0);
  std::ranges::fill(damping, 0);
  newborns_ = 0;
  is_noisy_ = false;
  until_probe_ = steps_between_probes;
}

double Accuracy::least_error(std::size_t i) const {
  if (flow_.chart.is_logarithm(i)) return tolerance_;
  const double given = flow_.chart.kernels().nonnegative[i] != 0 ? 0 : signed_absolute_;
  return tolerance_ * birth_sizes_[i] + given + least_allowed;
}

void Accuracy::restart(const Numbers& y) {
  double smallest = 1;
  for (std::size_t i = 0; i < y.size(); ++i)
    if (y[i] != 0 && !is_newborn(i)) smallest = std::min(smallest, std::abs(flow_.chart.state(i, y[i])));
  for (std::size_t i = 0; i < y.size(); ++i) {
    // A state that starts like t^10 has the same relative error however short the step.
    if (y[i] == 0 && !is_newborn(i)) {
      birth_sizes_[i] = 1e-15 * std::max(smallest, 1e-60);
      ++newborns_;
    }
    relative_[i] = flow_.chart.is_logarithm(i) ? 8 * rounding : tolerance_;
    absolute_[i] = least_error(i);
  }
}

void Accuracy::graduate(const Numbers& y) {
  for (std::size_t i = 0; i < y.size(); ++i) {
    if (!is_newborn(i) || std::abs(y[i]) < birth_sizes_[i]) continue;
    birth_sizes_[i] = 0;
    absolute_[i] = least_error(i);
    --newborns_;
  }
}

bool Accuracy::loosen_newborns(const Stride& stride) {
  bool loosened = false;
  for (std::size_t i = 0; i < birth_sizes_.size(); ++i) {
    if (!is_newborn(i) || !(std::abs(stride.next[i]) > 0) || birth_sizes_[i] > 1e-7) continue;
    birth_sizes_[i] *= 1e4;
    loosened = true;
  }
  return loosened;
}

/// Moves each coordinate by a few thousand roundings, and sees how far each rate follows. That misses a
/// cancellation of constants, as in 1 - K/(K + x), which rounding upward and then downward reveals.
void Accuracy::probe_noise(const Stride& stride) {
  constexpr double nudge = 0x1p-42, margin = 8;
  for (std::size_t i = 0; i < moved_.size(); ++i)
    moved_[i] = stride.y[i] * (1 + (i % 2 == 0 ? nudge : -nudge) * scatter(i) * scatter(3 * i));
  flow_(stride.t * (1 + nudge), moved_.data(), sensitivity_.data());
  for (const int direction : {FE_UPWARD, FE_DOWNWARD}) {
    const DirectedRounding directed(direction);
    flow_(stride.t, stride.y.data(), direction == FE_UPWARD ? upward_.data() : moved_.data());
  }
  is_noisy_ = false;
  until_probe_ = steps_between_probes;
  const double h = std::abs(stride.h);
  for (std::size_t i = 0; i < moved_.size(); ++i) {
    const double change =
        std::max(std::abs(sensitivity_[i] - stride.rate[i]) / nudge, std::abs(upward_[i] - moved_[i]) / (4 * rounding));
    sensitivity_[i] = std::isfinite(change) ? change : 0;
    const double noise = margin * rounding * sensitivity_[i] * h / (1 + h * damping[i]);
    absolute_[i] = least_error(i);
    if (noise < 0.1 * allowed(i, stride.y[i], 0)) continue;
    absolute_[i] += noise;
    is_noisy_ = true;
  }
}

} // namespace pop::numeric
