// Z3's decision procedure for polynomial inequalities over the reals.
#pragma once

#include "symbolic/rewrite.hpp"

namespace pop::proof {

struct SolverAnswer {
  enum class Kind {
    Impossible, ///< no point satisfies the condition
    Certain,    ///< some point does
    Possible,   ///< the polynomial facts have a solution, but they say less than the condition
    Unknown,
  };
  Kind kind = Kind::Unknown;
  Bindings point; ///< to about 40 digits
};

/// About the comparisons among the conjuncts of the condition. Z3 is loaded on the first call, and works in a child
/// process, which is ended when the time is up or the user interrupts.
SolverAnswer ask_solver(const Expr& condition, double seconds);

} // namespace pop::proof
