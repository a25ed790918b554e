// The families of functions in which a Lyapunov function is sought.
#pragma once

#include "analysis/lyapunov/weights.hpp"

namespace pop::lyapunov {

/// x - x* - x* ln(x/x*); x for an absent species; a square for a state of either sign.
Basis volterra_basis(const Frame& frame);
/// Volterra's, with wells shaped by the coupling between states. For a Gause system this is Hsu's function, and for an
/// oscillator the energy. `centre` holds sample values.
std::vector<Basis> coupling_bases(const Frame& frame, const Values& centre);
/// Squares, for all states or for those with an inflow; also with a state replaced by a total whose rate is linear.
std::vector<Basis> square_bases(const Frame& frame);

/// Sums of states, less their values at the centre, that decay exponentially by themselves.
Exprs decaying_totals(const Frame& frame);

} // namespace pop::lyapunov
