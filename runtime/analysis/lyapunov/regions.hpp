// The sets on which an argument about an equilibrium is made, and the flow on their edges.
#pragma once

#include "analysis/lyapunov/frame.hpp"

namespace pop::lyapunov {

/// The conditions of the region besides those of the domain's interior, less any that the interior implies.
Exprs restrictions(const Frame& frame, const Expr& region);
/// The interior, and the faces on which the centre lies.
Expr around_centre(const Frame& frame);
/// That the condition holds at every point near the centre.
proof::Decision prove_near_centre(const Frame& frame, const Expr& condition);

/// Whether any of the formulas holds any of the symbols.
bool mentions(const Exprs& formulas, const Exprs& symbols);
/// The states equal to these coordinates.
Expr only_at(const Exprs& states, const Exprs& point);
bool is_linear_inequality(const Expr& condition, const Exprs& states);
/// The linear inequalities among the conjuncts: a convex set that holds the region.
Expr convex_part(const Expr& region, const Exprs& states);
/// The linear inequalities in this state alone: an interval that holds the region's shadow.
Expr interval_of(const Frame& frame, const Expr& region, std::size_t state);
/// With `<=` for `<`. Where the sides are continuous it is closed, and holds the closure.
Expr relaxed(const Expr& condition);
/// The differences between the sides of its comparisons.
Exprs sides_of(const Expr& condition);

/// That orbits do not cross the face where this state is 0, anywhere in `where`.
proof::Decision prove_face_holds(const Frame& frame, std::size_t state, const Expr& where);
/// That every orbit that starts in the region stays there.
proof::Decision prove_region_invariant(const Frame& frame, const Expr& region);
/// That `e` is positive at the interior points near `point`, which `facts` describes.
proof::Decision prove_positive_near(const Frame& frame, const Expr& e, const Exprs& point, const Expr& facts);

} // namespace pop::lyapunov
