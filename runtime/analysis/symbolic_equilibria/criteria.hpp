// The Routh-Hurwitz and Jury criteria: a matrix is stable exactly when the quantity of every test is positive.
#pragma once

#include "analysis/symbolic_equilibria/symbolic_equilibria.hpp"

namespace pop::symbolic_equilibria {

/// The tests have no conditions yet. Up to `conserved` eigenvalues that are always neutral are left out of them.
std::vector<Block> stability_blocks(const ExprMatrix& jacobian, bool is_map, std::size_t conserved);

} // namespace pop::symbolic_equilibria
