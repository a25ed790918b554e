// Why the change of a Lyapunov function is never positive: it is rearranged into squares, means, and terms in one
// state.
#pragma once

#include "analysis/lyapunov/frame.hpp"

namespace pop::lyapunov {

struct Dissipation {
  Exprs terms; ///< none is positive, and they add up to the change
  Exprs zeros; ///< where the change is zero, so is each of these
  proof::Proof proof;
};

/// "V'" for a flow, "ΔV" for a map.
const char* change_name(const System& system);

/// Proves `change <= 0` on `where`, which holds the centre, by the structure of its terms.
std::optional<Dissipation> rearrange(const Frame& frame, const Expr& change, const Expr& where);

} // namespace pop::lyapunov
