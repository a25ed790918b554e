// The checks of Lyapunov's theorem on one function, in one frame.
#pragma once

#include "analysis/lyapunov/frame.hpp"

namespace pop::lyapunov {

enum class Means {
  Structure, ///< only wells, squares and means; it never refutes
  Any,       ///< the prover takes whole what they do not explain
};

Result certify(const Question& question, const Frame& frame, const Expr& function, Means means);

/// The strongest result over the frames.
Result certify_in_some(const Question& question, const std::vector<Frame>& frames, const Expr& function);

/// Sets the function and its change, as they are shown and with closed forms put in.
void set_formulas(Result& result, const Frame& frame, const Expr& function, const Expr& change);

/// That the equilibrium is asymptotically stable within the domain.
proof::Decision prove_locally_stable(const Question& question, const Frame& frame);

} // namespace pop::lyapunov
