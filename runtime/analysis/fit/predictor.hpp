// What a model predicts at given times, and how that depends on its parameters. The derivatives come from the
// sensitivity equations S' = (∂f/∂x) S + ∂f/∂p, compiled and integrated with the model.
#pragma once

#include "analysis/fit/observations.hpp"
#include "jit/kernel.hpp"
#include "numeric/integrator.hpp"
#include "numeric/linear.hpp"

namespace pop::fit {

using numeric::Matrix;
using numeric::Vector;
using Times = std::span<const Observation>;

struct Mode {
  double tolerance = 0;
  /// An orbit that needs more steps than this, besides a few for each observation, is given up.
  long steps = 200'000;
  /// Each observed state is reset to its observation, so errors do not build up. The sum of squares then has few false
  /// minima, even for a cyclic or chaotic model, and its least is a good place to start from.
  bool guided = false;
};

class Predictor {
public:
  /// Every parameter of the system is one to be fitted, and every state has an initial value.
  Predictor(const System& system, const Observations& data);

  /// One value for each of `wanted`, which is in order of time. It is shorter if the orbit stops early.
  Vector values(const Vector& parameters, Times wanted, const Mode& mode) const;
  /// Row i holds the derivatives of value i, each times the parameter's entry of `scales`.
  std::optional<Matrix> slopes(const Vector& parameters, const Vector& scales, Times wanted, const Mode& mode) const;

private:
  struct Compiled {
    Compiled(const System& system, const Exprs& outputs);
    numeric::Field field;
    jit::Kernel start, observe;
    std::size_t output_count;
  };

  void reset(Vector& state, const Observation& seen) const;
  /// For each of `wanted`, its share of the outputs.
  Vector run(const Compiled& compiled, const Vector& parameters, Times wanted, const Mode& mode) const;
  std::optional<Matrix> differences(const Vector& parameters, const Vector& scales, Times wanted,
                                    const Mode& mode) const;

  double start_, smallest_scale_;
  std::size_t quantities_;
  std::vector<std::size_t> state_of_; ///< for each quantity; the number of states if it is not one
  std::vector<bool> nonnegative_;
  Compiled plain_;
  std::optional<Compiled> sensitive_;
};

} // namespace pop::fit
