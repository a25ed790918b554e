// The shape of an equation: its switches, where it is defined, and its factors.
// A kernel is a part that is not rational, such as exp(x) or x^(1/2).
#pragma once

#include "proof/interval.hpp"
#include "symbolic/rewrite.hpp"

namespace pop::roots {

/// `if`, `min`, `max`, `abs`, `sign`, `floor` or `mod`.
bool is_switch(const Expr& e);
/// One that is inside no other.
std::optional<Expr> outer_switch(const Exprs& formulas);

struct Piece {
  Expr condition, value;
};

/// Disjoint cases that cover the box. For `floor` over too wide a range they do not, and `covered` becomes false.
std::vector<Piece> pieces_of(const Expr& a_switch, const proof::Box& box, bool& covered);

/// An equation c x + g = 0 keeps x within the range of -g/c.
proof::Box narrowed_by(const Exprs& equations, proof::Box box);

/// The condition under which a formula with no `if` is defined.
Expr where_defined(const Expr& e);
/// With `<=` for `<`, and without `!=`.
Expr closure_of(const Expr& condition);

bool is_kernel(const Expr& e);
Exprs kernels_in(const Exprs& formulas, const Exprs& variables);
/// A sum of rational multiples of symbols and a rational.
bool is_linear(const Expr& e);
/// Where `e` is defined, it is zero exactly when one of these is. They are expanded, and up to a high degree
/// irreducible as polynomials in the symbols and kernels. Throws OutOfBudget if they are too large to work with.
Exprs vanishing_factors(const Expr& e);
/// Of an expanded formula: entry k multiplies x^k. Nothing if x occurs in a kernel.
std::optional<Exprs> powers_of(const Expr& e, const Expr& x);
/// What is left of `a`, times a power of the leading coefficient of `b`, on division by `b`.
Expr pseudo_remainder(const Exprs& a, const Exprs& b, const Expr& x);

} // namespace pop::roots
