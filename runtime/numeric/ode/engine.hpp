// The three ways to follow an orbit, and what they share.
#pragma once

#include "numeric/integrator.hpp"
#include "numeric/kernels.hpp"

namespace pop::numeric {

/// A state larger than this counts as infinite: the next product would overflow.
constexpr double largest_state = 1e300;

/// It shows itself to the observer as the step just taken.
class Integrator::Engine : public Step {
public:
  Engine(const Field& field, const Stepping& stepping);
  virtual ~Engine() = default;

  virtual Ending run(double start, double end, std::span<double> x, const double* parameters,
                     const Observer& observer) = 0;

protected:
  /// Clears the record of the run. False if it stops at once, because `x` is no state of the domain.
  bool begin(double start, std::span<const double> x);
  /// False, with the reason recorded, if `x` is no state of the domain.
  bool admits(std::span<const double> x);
  /// Records the reason, and returns false.
  bool stop(Stop reason, std::size_t culprit = 0);
  /// Counts a step, and keeps to the budget. False at the limit of steps.
  bool count_step() {
    if (--until_check_ <= 0) check_clock();
    return ++ending_.steps != stepping_.max_steps + 1 || stepping_.max_steps == 0 || stop(Stop::StepLimit);
  }
  /// The record, with the extinctions of the states that are still 0.
  Ending finish(double t, const std::function<bool(std::size_t)>& is_zero);
  void chord(const std::vector<double>& before, double t, double* x) const;

  Field field_;
  const Kernels& kernels_;
  Stepping stepping_;
  std::size_t size_;
  Ending ending_;
  std::vector<double> vanished_; ///< when each state last fell to 0, or NaN

private:
  void check_clock();
  long until_check_ = 0;
};

/// The limit on an adaptive step, in a run of that span of time.
double longest_step(const Kernels& kernels, const Stepping& stepping, double span);

std::unique_ptr<Integrator::Engine> make_adaptive(const Field& field, const Stepping& stepping);
std::unique_ptr<Integrator::Engine> make_fixed_steps(const Field& field, const Stepping& stepping);
std::unique_ptr<Integrator::Engine> make_iteration(const Field& field, const Stepping& stepping);

} // namespace pop::numeric
