// Signs by outward-rounded intervals: the region is cut into boxes until the sign shows on each.
#pragma once

#include "proof/signs.hpp"

namespace pop::proof {

/// Rational bounds on a formula without symbols, which agree to about 25 digits.
std::optional<std::pair<Rational, Rational>> narrow_enclosure(const Expr& constant);

/// The symbols that `given` confines to so narrow an interval that they name one number, and its middle.
Bindings pinned_symbols(const Expr& given);

/// Whether intervals show the formula to be defined throughout `given`.
bool has_value(const Expr& e, const Expr& given);

/// A point at which a function of one variable vanishes, with its derivatives below that order.
struct Contact {
  Expr point;
  long order;
  Signs side; ///< of the variable less the point, throughout the region
};

/// Whether `e`, which is defined throughout `given`, has the signs there. With one variable, the ends at 0 and at
/// infinity are settled by a dominant term, and the contacts by Taylor's theorem.
bool holds_by_bisection(const Expr& e, Signs allowed, const Expr& given, const std::vector<Contact>& contacts);

} // namespace pop::proof
