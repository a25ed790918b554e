// A condition as a list of cases, each a cube of irreducible quantities. Sets of no volume are ignored.
#pragma once

#include "analysis/conditions/sign_oracle.hpp"

namespace pop::conditions {

using Cases = std::vector<Cube>;

enum class SquareRoots { Keep, Eliminate };

/// The cases within `start` in which the condition holds. A later part of an `and` need only be real where the earlier
/// ones hold. Throws OutOfBudget when there are too many to read.
Cases cases_of(SignOracle& oracle, const Expr& condition, const Cube& start, SquareRoots roots);

/// Fewer and shorter cases that hold at the same points of `context`.
Cases minimised(SignOracle& oracle, Cases cases, const Cases& context);

bool is_square_root(const Expr& e);

} // namespace pop::conditions
