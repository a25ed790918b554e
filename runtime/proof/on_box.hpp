// Strict inequalities on a bounded region, by intervals alone. For long formulas this is much quicker than prove().
#pragma once

#include "proof/decision.hpp"

namespace pop::proof {

/// `claim` is a conjunction of strict inequalities, and `given` bounds each symbol. It never refutes, and may throw
/// OutOfBudget.
Decision prove_on_box(const Expr& claim, const Expr& given);

} // namespace pop::proof
