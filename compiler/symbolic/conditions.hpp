#pragma once

#include "symbolic/expr.hpp"

namespace pop {

inline bool is_equality(const Expr& e) { return e.is(Kind::Compare) && e.relation() == Relation::Equal; }

} // namespace pop
