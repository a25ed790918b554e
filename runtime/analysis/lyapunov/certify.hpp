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
Result certify_in_some(const Question& question, std::vector<Frame> frames, const Expr& function);

} // namespace pop::lyapunov
