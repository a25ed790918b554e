// Methods with an estimate of their error. Each reads the start of a Stride and fills in its end.
#pragma once

#include "jit/runge_kutta.hpp"
#include "numeric/ode/accuracy.hpp"

namespace pop::numeric {

struct Trial {
  enum class Result { Accepted, Inaccurate, NotFinite };
  Result result;
  double growth; ///< the factor for the next step's length
};

class Stepper {
public:
  /// What the steppers of one integrator share.
  struct Context {
    Flow& flow;
    Accuracy& accuracy;
    Stride& stride;
  };

  explicit Stepper(const Context& context)
      : flow_(context.flow), accuracy_(context.accuracy), stride_(context.stride), size_(context.flow.size()) {}
  virtual ~Stepper() = default;

  /// Forgets earlier runs, so that no result depends on them.
  virtual void reset() {}
  /// The equation or the coordinates have changed.
  virtual void restart() {}
  virtual Trial attempt() = 0;
  /// The coordinates at `offset` after the start of the step just accepted.
  virtual void interpolate(double offset, double* y) = 0;
  /// The step just accepted, times the fastest rate of decay. Explicit methods are unstable past a few units.
  virtual double stiffness() { return 0; }

protected:
  /// From an error, relative to what is allowed, that grows as the step to the power `order`.
  static Trial judge(double error, double order) {
    if (!std::isfinite(error)) return {Trial::Result::NotFinite, 0.25};
    return {error <= 1 ? Trial::Result::Accepted : Trial::Result::Inaccurate,
            std::clamp(0.85 * std::pow(error, -1 / order), 0.2, 6.0)};
  }

  Flow& flow_;
  Accuracy& accuracy_;
  Stride& stride_;
  const std::size_t size_;
};

/// Dormand and Prince's explicit method of order 8, with dense output of order 7.
std::unique_ptr<Stepper> make_dop853(const Stepper::Context& context);
const jit::Tableau& dop853_tableau();
/// Radau IIA with five stages: implicit, L-stable, of order 9.
std::unique_ptr<Stepper> make_radau(const Stepper::Context& context);
/// Dopri5, Fehlberg78 or Rosenbrock.
std::unique_ptr<Stepper> make_classic(Method method, const Stepper::Context& context);

} // namespace pop::numeric
