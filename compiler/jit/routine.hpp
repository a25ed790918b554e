// Formulas over arrays, compiled to loops: the size of the code does not depend on the size of the arrays.
#pragma once

#include "jit/layout.hpp"
#include "jit/wide.hpp"

namespace pop::jit {

/// As Kernel, with states and outputs of type double or Wide. An index outside its array reads NaN.
template <class Number>
class Routine {
public:
  using Entry = void (*)(double t, const Number* states, const double* parameters, Number* outputs);

  Routine(const Outputs& outputs, const Layout& states, const Layout& parameters);

  void operator()(double t, const Number* states, const double* parameters, Number* outputs) const {
    entry_(t, states, parameters, outputs);
  }
  Entry entry() const { return entry_; }

private:
  Entry entry_ = nullptr;
  std::shared_ptr<const void> code_;
};

} // namespace pop::jit
