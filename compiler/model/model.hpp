// A checked model. Names are resolved, and `let` names and functions are written out. Arrays stay as formulas over
// their indices, so a model of a thousand species is small; system.hpp gives the form with one equation a state.
#pragma once

#include "symbolic/expr.hpp"

namespace pop {

struct IndexRange {
  Expr index; ///< the symbol that the formulas use
  long first = 1, last = 1;
};

/// The values of a scalar or an array: one formula over its indices, and single entries that override it.
/// Each may mention parameters.
struct Assignment {
  std::optional<Expr> formula;
  std::map<std::size_t, Expr> entries; ///< by row-major position
};

struct Parameter {
  std::string name;
  std::vector<IndexRange> ranges; ///< empty for a scalar
  bool positive = true;
  Assignment value;
};

struct State {
  std::string name;
  std::vector<IndexRange> ranges; ///< empty for a scalar
  bool nonnegative = true;
  Expr rate; ///< for a map, the next value
  Assignment initial;
};

struct Model {
  std::string name;
  bool is_map = false;
  std::vector<State> states; ///< in equation order
  std::vector<Parameter> parameters;
  Exprs assumptions;
  /// The scalar `let` expressions, by name.
  std::vector<std::pair<std::string, Expr>> named;
};

} // namespace pop
