// The levels at which solutions of x' = f(x) turn between convex and concave. Since x'' = f'(x) f(x), they are the
// points of the domain's interior where f' changes sign through 0 and f is not 0.
#pragma once

#include "model/system.hpp"

namespace pop::course {

struct Inflection {
  std::optional<double> at;
  std::optional<Expr> exact;
  Exprs equations; ///< for `eq(x)`, when there is neither a value nor a closed form
  Expr exists = truth(true);
};

struct Inflections {
  std::vector<Inflection> points;
  bool complete = false;
  Phrase reason;
};

Inflections inflections(const System& system, const Expr& region);

} // namespace pop::course
