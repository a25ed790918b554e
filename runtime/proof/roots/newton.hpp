// Interval Newton for a square system. The image of a box holds every root in the box; if it lies in the box's
// interior, the box holds exactly one root, and that root is regular (Moore; Krawczyk).
#pragma once

#include "proof/interval.hpp"
#include "symbolic/derivative.hpp"

namespace pop::roots {

using proof::Box;
using proof::Interval;
using Cell = std::vector<Interval>; ///< one range for each unknown

struct SquareSystem {
  SquareSystem(Exprs functions, Exprs variables);

  /// `around` holds the other symbols. Nothing if the cell is unbounded, or the system is not smooth throughout it, or
  /// looks singular.
  std::optional<Cell> image(const Cell& cell, const Box& around, long precision) const;
  /// Narrows a cell around its one root, as far as the precision allows.
  Cell narrowed(Cell cell, const Box& around, long precision) const;

  Exprs equations, unknowns;
  ExprMatrix slopes;
};

Box with_cell(Box around, const Exprs& unknowns, const Cell& cell);

} // namespace pop::roots
