// The formulas that a result carries.
#pragma once

#include "analysis/lyapunov/frame.hpp"

namespace pop::lyapunov {

/// Sets the function and its change, as they are shown and with closed forms put in.
void set_formulas(Result& result, const Frame& frame, const Expr& function, const Exprs& change);
/// The change of the function under the rates as the user wrote them, for when no arrangement shows its sign.
Expr plain_change(const Frame& frame, const Expr& function);

} // namespace pop::lyapunov
