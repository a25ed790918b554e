// Why a function is positive away from the centre, and where it grows without bound.
#pragma once

#include "analysis/lyapunov/frame.hpp"

namespace pop::lyapunov {

/// A function of one linear form of the states, zero at the centre and rising as the form moves away from there.
struct Well {
  Expr function;
  Exprs direction;       ///< the form's coefficients
  std::size_t state = 0; ///< one whose coefficient is 1
};

struct Wells {
  std::vector<Well> wells;
  proof::Proof positive; ///< their sum is zero at the centre only
};

/// `function`, which is zero at the centre, as a sum of wells on the convex set `where`.
std::optional<Wells> find_wells(const Frame& frame, const Expr& function, const Expr& where);

/// That the sum tends to infinity at the edge that `condition`, a bound on one state, draws.
proof::Decision prove_wall(const Frame& frame, const Wells& wells, const Expr& condition);
/// That the sum tends to infinity far away in the convex set `where`.
proof::Decision prove_unbounded_far_away(const Frame& frame, const Wells& wells, const Expr& where);

} // namespace pop::lyapunov
