// Weights that may make a sum of given functions a Lyapunov function. Sampling selects them; it proves nothing.
#pragma once

#include "analysis/lyapunov/frame.hpp"
#include "analysis/lyapunov/samples.hpp"

namespace pop::lyapunov {

struct Basis {
  Exprs functions;
  /// Their changes, in the coordinates in which terms should cancel.
  Exprs changes;
};

/// Those that make terms cancel, and under which the sum falls at every sample. Some weights may be zero.
std::vector<Exprs> cancelling_weights(const Frame& frame, const Basis& basis, const std::vector<Sample>& samples);
/// Positive rationals, found by a linear program, for a model whose parameters have values.
std::optional<Exprs> optimised_weights(const Frame& frame, const Basis& basis, const Sample& sample);
/// A sampled point where the change of the function is clearly positive.
std::optional<Values> sampled_rise(const Frame& frame, const Expr& function, const std::vector<Sample>& samples);

} // namespace pop::lyapunov
