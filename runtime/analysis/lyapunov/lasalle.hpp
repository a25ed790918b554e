// The hypothesis of LaSalle's principle: no orbit but the equilibrium stays where the change of V is zero.
#pragma once

#include "analysis/lyapunov/frame.hpp"

namespace pop::lyapunov {

enum class Extent { Throughout, NearCentre };

/// That the centre is the only bounded whole orbit in `where` on which all of `zeros` vanish. It never refutes.
proof::Decision prove_only_orbit(const Frame& frame, const Exprs& zeros, const Expr& where, Extent extent);

} // namespace pop::lyapunov
