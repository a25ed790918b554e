// The inequalities that bound a region, and the direction of a flow on each.
#pragma once

#include "model/system.hpp"
#include "proof/signs.hpp"

namespace pop::invariance {

struct Wall {
  Expr height;        ///< positive inside, and zero on the face
  proof::Signs signs; ///< positive, nonnegative, or zero for an equation
  Expr face;          ///< the equation of the face
  bool is_flat;
  /// For a flat face that can be solved for a state: that state, and its value there.
  std::optional<std::pair<Expr, Expr>> solved;
  Expr rate; ///< of the height, along orbits

  bool is_strict() const { return !signs.zero; }
  Expr inside() const { return proof::has_signs(height, signs); }
  Expr closed() const { return proof::has_signs(height, signs | proof::is::zero); }
  Expr open() const { return signs.positive ? greater(height, 0) : inside(); }
  /// It bounds one state by a constant.
  bool is_coordinate(const Exprs& states) const { return solved && !depends_on(solved->second, states); }
  /// The value of `e` on the face, or its limit there for terms like x ln(x). Nothing at a pole.
  std::optional<Expr> on_face(const Expr& e, const Expr& known) const;
};

/// One for each comparison, which is no `!=`. `known` speaks of the parameters.
std::vector<Wall> walls_of(const System& system, const Exprs& comparisons, const Expr& known);

/// The conjunction of one form of each wall.
Expr all_walls(const std::vector<Wall>& walls, Expr (Wall::*form)() const);

} // namespace pop::invariance
