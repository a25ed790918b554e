// The linear system of a periodic boundary-value problem: x[j + 1] is an affine function of x[j] and of two more
// unknowns, x[N] is x[0], and two dense equations close it. Elimination pivots across neighbouring links and never
// multiplies their matrices, so it stays accurate when the orbit's multipliers are huge.
#pragma once

#include "numeric/continuation/dense.hpp"

#include <array>

namespace pop::continuation {

/// The unknowns besides the states, and the right-hand sides.
constexpr std::size_t extras = 2, sides = 2;

/// One piece of the loop, with the columns [inner nodes | x[j + 1] | x[j] | extras | sides]. It has a row for each
/// unknown before x[j], then its share of the two closing equations.
using Link = Matrix;

/// For each side, the nodes of every link in order, then the extras. The links are overwritten.
std::optional<std::array<Vector, sides>> solve_cyclic(std::vector<Link>& links, std::size_t size);

} // namespace pop::continuation
