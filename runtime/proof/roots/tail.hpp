// A function of one variable near infinity or on one side of a point, where plain intervals give ∞ - ∞ or 0 · ∞.
// Each sum is measured against its dominant term.
#pragma once

#include "proof/roots/constants.hpp"

namespace pop::roots {

/// Holds the values of `e` for every x >= from, where it is defined. `from` is at least 2.
Interval range_beyond(const Expr& e, const Expr& x, const Rational& from, Constants& constants);
/// The strict sign of `e` wherever it is defined with 0 < side (x - point) <= reach, for a reach of at most 1/2.
std::optional<int> sign_beside(const Expr& e, const Expr& x, const Expr& point, int side, const Rational& reach,
                               Constants& constants);

} // namespace pop::roots
