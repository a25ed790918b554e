#include "jit/kernel.hpp"

#include "jit/routine.hpp"

namespace pop::jit {

Kernel::Kernel(const Exprs& outputs, const Exprs& states, const Exprs& parameters) {
  const auto routine = std::make_shared<Routine<double>>(scalar_outputs(outputs), Layout(states), Layout(parameters));
  entry_ = routine->entry();
  code_ = routine;
}

} // namespace pop::jit
