// Tests that settle the sign of a polynomial in one step. Each gives `is::anything` when it does not apply.
#pragma once

#include "proof/knowledge.hpp"

namespace pop::proof {

/// For one variable: the sign at and between the real roots, wherever the facts about that variable allow.
Signs by_root_count(const Polynomial& polynomial, const Knowledge& known);
/// Interval arithmetic, when each variable has constant bounds.
Signs by_ranges(const Polynomial& polynomial, const Knowledge& known);
/// Each negative term is a geometric mean of positive terms, and at most their arithmetic mean.
Signs by_means(const Polynomial& polynomial, const Knowledge& known);

} // namespace pop::proof
