// Formulas compiled to native code.
#pragma once

#include "symbolic/expr.hpp"

namespace pop::jit {

/// Computes `outputs` from the time, the states and the parameters. A condition gives 1 or 0, and what is not real NaN.
/// Equal arguments share one compilation, so building a Kernel again is cheap. Calls are safe from any thread.
class Kernel {
public:
  Kernel(const Exprs& outputs, const Exprs& states, const Exprs& parameters);

  void operator()(double t, const double* states, const double* parameters, double* outputs) const {
    entry_(t, states, parameters, outputs);
  }

private:
  void (*entry_)(double, const double*, const double*, double*) = nullptr;
  std::shared_ptr<const void> code_;
};

} // namespace pop::jit
