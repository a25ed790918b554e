// Groups a row of factors and exponents, and refuses a row that has two readings.
#pragma once

#include "syntax/spans.hpp"

namespace pop::syntax {

/// A term, with the bracket that is its argument if it is a function or a state.
struct Operand {
  const Term* term = nullptr;
  const Term* arguments = nullptr;
};

/// `a^b^c`: a base and its exponents. The link of the first operand joins it to the product.
using Tower = std::vector<Operand>;

/// `takes(name, bracket)` says whether the bracket after a name is its argument. Throws Error ("ambiguous").
std::vector<Tower> group_product(const Term& product, const std::function<bool(const Term&, const Term&)>& takes);
/// Throws that Error if the product has two readings whatever its names mean.
void check_product(const Term& product);

/// Whether the factors from `i` on look like `sin^2(x)`.
bool is_raised_before_bracket(const std::vector<Term>& parts, std::size_t i);
/// The two halves of the first thing like `0,5` in a Group.
std::optional<std::pair<const Term*, const Term*>> number_with_comma(const Term& group);
/// Whether a Group is `(0)`.
bool is_zero_bracket(const Term& group);

} // namespace pop::syntax
