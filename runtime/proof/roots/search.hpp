// Roots by bisection and interval Newton, for equations that algebra cannot solve. Outside the gaps that a search
// reports, the cell holds no other root that satisfies the condition.
#pragma once

#include "proof/roots/constants.hpp"

namespace pop::roots {

struct Found {
  std::vector<Exprs> roots; ///< some may fail the condition
  std::vector<Cell> gaps;
  bool periodic = false; ///< the gaps hold copies of the roots found
};

/// The functions have no switches. `condition` only serves to discard parts of the cell. A multiple root is settled
/// only if it is a simple constant, or one of the `hints`.
Found search_line(const Expr& function, const Expr& x, const Interval& range, const Expr& condition,
                  Constants& constants, const Exprs& hints = {});
Found search_cell(const SquareSystem& system, const Cell& cell, const Expr& condition, Constants& constants);

/// Simple constants in a narrow range: a fraction, and a fraction of π.
Exprs guesses_in(const Interval& range);

} // namespace pop::roots
