// The variational equations, for the largest Lyapunov exponent.
#pragma once

#include "numeric/continuation/family.hpp"

namespace pop::orbit {

/// The family's system, then a direction of length 1 that the flow or map carries, then the logarithm of its total
/// stretching. A species' component is relative to the species, so that deep troughs leave it bounded. After the
/// parameters comes one for each state: 1 if it is present, and 0 to keep the direction within the face without it.
System with_tangent(const continuation::Family& family);

/// A state of that system, with an arbitrary direction, and its parameters.
continuation::Vector tangent_start(const continuation::Family& family, continuation::Vector state);
continuation::Vector tangent_parameters(const continuation::Family& family, const continuation::Vector& state,
                                        continuation::Vector parameters);

} // namespace pop::orbit
