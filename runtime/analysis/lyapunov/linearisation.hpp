// Local stability, without a Lyapunov function.
#pragma once

#include "analysis/lyapunov/frame.hpp"

namespace pop::lyapunov {

/// That the equilibrium is asymptotically stable within the domain.
proof::Decision prove_locally_stable(const Question& question, const Frame& frame);

} // namespace pop::lyapunov
