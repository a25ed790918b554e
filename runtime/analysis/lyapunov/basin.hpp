// Quadratic Lyapunov functions from the linearisation, and a level set of one that lies in the basin of attraction.
#pragma once

#include "analysis/lyapunov/frame.hpp"
#include "analysis/lyapunov/samples.hpp"

namespace pop::lyapunov {

/// A positive definite form in the offsets that falls along the orbits of the linearisation, if one is found.
std::optional<Expr> quadratic_function(const Question& question, const Frame& frame);

/// Asymptotic stability by that function, with the largest level set that could be proved.
std::optional<Result> local_result(const Question& question, const Frame& frame, const Sample& sample);

} // namespace pop::lyapunov
