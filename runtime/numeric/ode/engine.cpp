#include "numeric/ode/engine.hpp"

#include "support/budget.hpp"

#include <cmath>

namespace pop::numeric {

Integrator::Engine::Engine(const Field& field, const Stepping& stepping)
    : field_(field), kernels_(field.kernels()), stepping_(stepping), size_(field.size()) {}

bool Integrator::Engine::begin(double start, std::span<const double> x) {
  ending_ = {};
  from = to = start;
  vanished_.assign(size_, NAN);
  return admits(x);
}

bool Integrator::Engine::admits(std::span<const double> x) {
  for (std::size_t i = 0; i < size_; ++i) {
    if (std::isnan(x[i])) return stop(Stop::Undefined, i);
    if (std::abs(x[i]) > largest_state) return stop(Stop::BlowUp, i);
    if (x[i] < 0 && kernels_.nonnegative[i] != 0) return stop(Stop::LeftDomain, i);
  }
  return true;
}

bool Integrator::Engine::stop(Stop reason, std::size_t culprit) {
  ending_.stop = reason;
  ending_.state = culprit;
  return false;
}

void Integrator::Engine::check_clock() {
  constexpr double operations_between_checks = 2e4;
  until_check_ = static_cast<long>(operations_between_checks / (kernels_.work + 1));
  check_budget();
}

Ending Integrator::Engine::finish(double t, const std::function<bool(std::size_t)>& is_zero) {
  ending_.t = t;
  for (std::size_t i = 0; i < size_; ++i) {
    const bool at_fault = ending_.failed() && ending_.state == i;
    if (!std::isnan(vanished_[i]) && kernels_.nonnegative[i] != 0 && !at_fault && is_zero(i))
      ending_.extinct.push_back({i, vanished_[i]});
  }
  return std::move(ending_);
}

void Integrator::Engine::chord(const std::vector<double>& before, double t, double* x) const {
  // A sample meant for the end of a step may miss it by a rounding.
  const double share = (t - from) / (to - from);
  for (std::size_t i = 0; i < size_; ++i)
    x[i] = share > 1 - 1e-9 ? state[i] : share < 1e-9 ? before[i] : before[i] + share * (state[i] - before[i]);
}

} // namespace pop::numeric
