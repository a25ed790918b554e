// What a formula tends to as some non-negative states tend to 0, with the parameters left as symbols.
#pragma once

#include "symbolic/expr.hpp"

namespace pop::symbolic_equilibria {

struct Limit {
  std::optional<Expr> value;
  bool decided = true; ///< with no value: it is known that there is no limit
};

/// `given` holds the signs of the other symbols.
Limit limit_on_face(const Expr& e, const Exprs& absent, const Expr& given);

/// A formula whose sign is that of `e` for small positive values of `state`, if one is found.
std::optional<Expr> sign_near_zero(const Expr& e, const Expr& state, const Expr& given);

} // namespace pop::symbolic_equilibria
