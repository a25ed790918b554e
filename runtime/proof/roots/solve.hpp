// The real solutions of a system of equations, under a condition. If there is no gap, it is proved that every solution
// is one of the points or lies on one of the families.
#pragma once

#include "proof/roots/constants.hpp"

namespace pop::roots {

struct Problem {
  Exprs unknowns;
  Exprs equations; ///< each is defined, and zero, at a solution
  Expr condition = truth(true);
};

/// A curve or surface of solutions.
struct Family {
  Exprs equations;
  Expr within; ///< the part of their zero set that is meant
  std::size_t dimension = 0;
  Exprs witness; ///< a point on it
  /// The unknowns in terms of some of them, and the equations that those still obey.
  Exprs values, constraints;
};

struct Solutions {
  std::vector<Exprs> points;
  std::vector<Family> families;
  std::vector<Phrase> gaps; ///< each says what was not settled
};

/// Adds to `solutions`, which stay valid if it throws OutOfBudget.
void solve(const Problem& problem, Constants& constants, Solutions& solutions);
/// Sorts the points, and drops what is repeated or is part of a family.
void remove_repeats(Solutions& solutions, const Exprs& unknowns, Constants& constants);
/// Whether the point is on the family or at an end of it.
bool lies_on(const Exprs& point, const Exprs& equations, const Expr& within, const Exprs& unknowns,
             Constants& constants);

} // namespace pop::roots
