// Calculus of one variable: signs around a known zero, and divergent integrals.
#pragma once

#include "analysis/lyapunov/frame.hpp"

namespace pop::lyapunov {

/// That `e`, a function of this state that is zero at the centre, has the sign of the offset elsewhere in `interval`.
/// It never refutes.
proof::Decision prove_rises_through_zero(const Frame& frame, const Expr& e, std::size_t state, const Expr& interval);
/// That `e`, likewise, is negative elsewhere in the interval. It never refutes.
proof::Decision prove_peaks_at_zero(const Frame& frame, const Expr& e, std::size_t state, const Expr& interval);

/// That the integral of `e` up to x tends to +∞ with x.
proof::Decision prove_integral_diverges(const Expr& e, const Expr& x, const Expr& given);
/// That |e| is at least a constant over the distance to `end`, near it: its integral is then infinite there.
proof::Decision prove_pole(const Expr& e, const Expr& x, const Expr& end, const Expr& given);

} // namespace pop::lyapunov
