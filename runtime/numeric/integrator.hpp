// Follows one orbit of a flow or a map. A non-negative state stays so and keeps its relative accuracy however small it
// gets; one that is absent stays exactly 0; and whatever ends the orbit early is located and reported.
#pragma once

#include "numeric/field.hpp"

#include <span>

namespace pop::numeric {

enum class Method { Auto, Dopri5, Fehlberg78, Rosenbrock, Euler, Heun, Trapezoid, Rk4 };

inline bool has_fixed_step(Method method) { return method >= Method::Euler; }

struct Stepping {
  Method method = Method::Auto; ///< maps ignore it
  double tolerance = 1e-9;      ///< relative
  double absolute = 0;          ///< an error that is always accepted in a state of either sign, such as a sensitivity
  double step = 0;              ///< the step of a fixed-step method; for the others the longest step, or 0
  long max_steps = 0;           ///< 0 for no limit
};

enum class Stop {
  Reached,    ///< the end of the time span
  Observer,   ///< the observer returned false
  BlowUp,     ///< a state tends to infinity, or passes the range of a double
  LeftDomain, ///< a non-negative state is about to turn negative
  Undefined,  ///< a rate has no real value
  StepLimit,
};

struct Extinction {
  std::size_t state = 0;
  double t = 0;
};

struct Ending {
  Stop stop = Stop::Reached;
  double t = 0;
  std::size_t state = 0;           ///< the one at fault
  std::vector<Extinction> extinct; ///< the states that reached exactly 0 and stayed there
  long steps = 0;
  bool stiff = false;     ///< `auto` turned to its implicit method
  bool slid = false;      ///< the orbit followed a threshold that both sides push toward
  bool chattered = false; ///< switches came too fast to locate, so the tolerance was not kept there

  bool failed() const { return stop != Stop::Reached && stop != Stop::Observer; }
};

/// One accepted step, or one generation. It is valid only during the observer's call.
class Step {
public:
  double from = 0, to = 0;
  std::span<const double> state; ///< at `to`

  /// The state at any time of the step, as accurate as its end. A map or a fixed-step method gives the chord.
  virtual void at(double t, double* x) const = 0;
  /// ln |x| at `to`, which is finite even where `state` has rounded to 0. An absent state gives minus infinity.
  virtual double logarithm(std::size_t index) const = 0;

protected:
  ~Step() = default;
};

/// Returns false to end the run at the end of this step.
using Observer = std::function<bool(const Step&)>;

/// Holds the work space, so a run allocates little. Each thread needs its own.
class Integrator {
public:
  explicit Integrator(const Field& field, const Stepping& stepping = {});
  Integrator(Integrator&&) noexcept;
  Integrator& operator=(Integrator&&) noexcept;
  ~Integrator();

  /// Takes `x` from time `from` to `to`, or to where the run stops. A flow may run backward; a map makes one step a
  /// unit of time. Calls check_budget().
  Ending run(double from, double to, std::span<double> x, std::span<const double> parameters,
             const Observer& observer = {});
  /// As Step::logarithm, for the end of the last run.
  double logarithm(std::size_t index) const;

  class Engine;

private:
  std::unique_ptr<Engine> engine_;
};

} // namespace pop::numeric
