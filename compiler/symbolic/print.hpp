// Formulas as a person would write them. Pop parses the Program and Text notations back to the same expression.
#pragma once

#include "symbolic/expr.hpp"

namespace pop {

std::string print(const Expr& e, const MathStyle& style = {});

} // namespace pop
