// Keeps formulas within support/limits.hpp.
#pragma once

#include "model/model.hpp"

namespace pop::model {

/// Returns `e`. Throws Error ("too-large") if it is too large or deep, or is a product with too high a power.
Expr within_limits(Expr e);
[[noreturn]] void refuse_depth();
/// A bound on the terms that the sums and products in `e` stand for, with each index of `outer` in its range.
double loop_terms(const Expr& e, const std::vector<IndexRange>& outer = {});

} // namespace pop::model
