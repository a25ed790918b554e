// Rates with `min`, `max`, `abs`, `sign` or `if`, as smooth formulas on the regions between their switches.
#pragma once

#include "symbolic/expr.hpp"

namespace pop::symbolic_equilibria {

struct Piece {
  Exprs formulas;
  Expr condition = truth(true);
};

/// The conditions cover everything, and do not overlap. Throws OutOfBudget if there are too many.
std::vector<Piece> smooth_pieces(const Exprs& formulas);

} // namespace pop::symbolic_equilibria
