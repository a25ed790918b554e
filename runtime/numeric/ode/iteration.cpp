// Maps. A generation in which a state comes near the bottom of the range of a double is computed with wide numbers.
#include "numeric/ode/engine.hpp"

#include <cmath>

namespace pop::numeric {
namespace {

constexpr double smallest_plain = 1e-280;

class Iteration final : public Integrator::Engine {
public:
  Iteration(const Field& field, const Stepping& stepping)
      : Engine(field, stepping), now_(size_), before_(size_), next_(size_), wide_now_(size_), wide_next_(size_) {}

  Ending run(double start, double end, std::span<double> x, const double* parameters,
             const Observer& observer) override {
    std::ranges::copy(x, now_.begin());
    parameters_ = parameters;
    rates_ = kernels_.rates().entry();
    is_wide_ = false;
    bool going = begin(start, x);
    const double last = end + 1e-9;
    for (double generation = 1; going && start + generation <= last; ++generation) {
      if (!count_step() || !advance(start + generation)) break;
      state = now_;
      going = !observer || observer(*this) || stop(Stop::Observer);
    }
    std::ranges::copy(now_, x.begin());
    const bool in_next_generation = ending_.failed() && ending_.stop != Stop::StepLimit && ending_.steps > 0;
    return finish(in_next_generation ? to + 1 : to, [&](std::size_t i) { return std::isinf(logarithm(i)); });
  }

  void at(double t, double* x) const override { chord(before_, t, x); }

  double logarithm(std::size_t index) const override {
    return is_wide_ ? jit::wide_logarithm(wide_now_[index]) : std::log(std::abs(now_[index]));
  }

private:
  bool advance(double time) {
    if (!is_wide_) rates_(to, now_.data(), parameters_, next_.data());
    if ((is_wide_ || !is_ordinary()) && !advance_wide(time)) return false;
    before_.swap(now_);
    now_.swap(next_);
    from = to;
    to = time;
    return true;
  }

  bool is_ordinary() const {
    for (std::size_t i = 0; i < size_; ++i) {
      const double size = kernels_.nonnegative[i] != 0 ? next_[i] : std::abs(next_[i]);
      if (!(size >= smallest_plain && size <= largest_state) && !(size == 0 && now_[i] == 0)) return false;
    }
    return true;
  }

  bool advance_wide(double time) {
    if (!is_wide_) std::ranges::transform(now_, wide_now_.begin(), jit::widen);
    kernels_.wide_rates()(to, wide_now_.data(), parameters_, wide_next_.data());
    std::ranges::transform(wide_next_, next_.begin(), jit::narrow);
    if (!admits(next_)) return false;
    for (std::size_t i = 0; i < size_; ++i)
      if (wide_next_[i].mantissa < 0 && kernels_.nonnegative[i] != 0) return stop(Stop::LeftDomain, i);
    is_wide_ = false;
    for (std::size_t i = 0; i < size_; ++i) {
      const bool is_zero = wide_next_[i].mantissa == 0;
      if (is_zero && wide_now_[i].mantissa != 0) vanished_[i] = time;
      is_wide_ = is_wide_ || (!is_zero && std::abs(next_[i]) < smallest_plain);
    }
    wide_now_.swap(wide_next_);
    return true;
  }

  Kernels::Routine::Entry rates_ = nullptr;
  const double* parameters_ = nullptr;
  std::vector<double> now_, before_, next_;
  std::vector<jit::Wide> wide_now_, wide_next_;
  bool is_wide_ = false;
};

} // namespace

std::unique_ptr<Integrator::Engine> make_iteration(const Field& field, const Stepping& stepping) {
  return std::make_unique<Iteration>(field, stepping);
}

} // namespace pop::numeric
