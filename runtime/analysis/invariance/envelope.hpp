// Upper bounds on a rate that are sums of monomials in states that are not negative.
#pragma once

#include "symbolic/rewrite.hpp"

namespace pop::invariance {

/// From the part of each term that depends on the states, to the sum of its coefficients.
using Shapes = std::map<Expr, Expr>;

Shapes shapes_of(const Expr& e, const Exprs& states, const Expr& given);

/// The exponent of each state, if the shape is a product of their powers and of nothing else.
std::optional<Exprs> exponents_of(const Expr& shape, const Exprs& states);

/// A bound on `e` throughout `given`. Its shapes are monomials, or x ln(x) with a negative coefficient. Each state in
/// `ceilings` is known to be at most its value there; that is used except in the powers of one of the `members`.
std::optional<Shapes> envelope_of(const Expr& e, const Exprs& states, const Exprs& members, const Bindings& ceilings,
                                  const Expr& given);

} // namespace pop::invariance
