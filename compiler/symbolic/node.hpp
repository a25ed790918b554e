// The inside of an Expr, for the builders in this folder.
#pragma once

#include "symbolic/expr.hpp"

namespace pop {

struct Node {
  Kind kind = Kind::Number;
  int tag = 0; ///< the Function or the Relation
  Exprs args;
  std::string name;
  std::optional<Rational> number;
  std::size_t hash = 0, size = 1, depth = 1;
  bool constant = true;
};

/// The one node with this content, which must already be in normal form.
Expr intern(Node node);

} // namespace pop
