// Recognises the end of a branch of cycles whose period grows without bound.
#pragma once

#include "analysis/bifurcation/rest_branches.hpp"
#include "numeric/continuation/loop_curve.hpp"

namespace pop::bifurcation {

struct Connection {
  double value = 0;
  std::vector<Vector> saddles;     ///< one for a homoclinic loop, more for a heteroclinic one
  std::optional<std::size_t> fold; ///< or else this point of the diagram, whose equilibria appear on the cycle
};

/// The parameter must have converged as the period grew along `points`, while the cycle closed in on equilibria.
/// With `last` the branch can go no further, and less is asked. Once a connection is in sight, the curve is made
/// exacting.
std::optional<Connection> find_connection(continuation::LoopCurve& curve, const std::vector<Point>& points,
                                          const RestBranches& rests, const Diagram& diagram, bool last);

} // namespace pop::bifurcation
