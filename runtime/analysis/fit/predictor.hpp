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

class Predictor {
public:
  /// Every parameter of the system is one to be fitted, and every state has an initial value.
  Predictor(const System& system, const Observations& data);

  /// One value for each of `wanted`, which is in order of time. It is shorter if the orbit stops early.
  Vector values(const Vector& parameters, Times wanted, double tolerance) const;
  /// Row i holds the derivatives of value i, each times the parameter's entry of `scales`.
  std::optional<Matrix> slopes(const Vector& parameters, const Vector& scales, Times wanted, double tolerance) const;

private:
  struct Compiled {
    Compiled(const System& system, const Exprs& outputs);
    numeric::Field field;
    jit::Kernel start, observe;
    std::size_t output_count;
  };

  /// For each of `wanted`, its share of the outputs.
  Vector run(const Compiled& compiled, const Vector& parameters, Times wanted, double tolerance) const;
  std::optional<Matrix> differences(const Vector& parameters, const Vector& scales, Times wanted,
                                    double tolerance) const;

  double start_, smallest_scale_;
  std::size_t quantities_;
  Compiled plain_;
  std::optional<Compiled> sensitive_;
};

} // namespace pop::fit
