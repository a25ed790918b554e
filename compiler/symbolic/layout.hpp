// The order in which a person writes the parts of a formula, whatever the notation.
#pragma once

#include "symbolic/expr.hpp"

namespace pop::layout {

using States = std::vector<std::string>;

/// A term as sign · above / below; an empty side is 1. Each side starts with its number, then parameters, then states.
struct Quotient {
  bool negative = false;
  Exprs above, below;
};

Quotient as_quotient(const Expr& term, const States& states);
/// By rising degree in the states, led by a positive term; a longer polynomial in one symbol, by falling degree.
Exprs ordered_terms(const Expr& sum, const States& states);
/// Whether `a < b` reads better as `b > a`.
bool reads_backwards(const Expr& comparison, const States& states);
/// The digits of a positive number that people write as a decimal: 0.3, but not 1/2 or 1/3.
std::optional<std::string> as_decimal(const Rational& number);

} // namespace pop::layout
