// Walks over an expression. Each visits a shared node once.
#pragma once

#include "symbolic/expr.hpp"

#include <functional>

namespace pop {

using Bindings = std::map<Expr, Expr>;

Bindings bindings(const Exprs& names, const Exprs& values);

/// Replaces symbols, or whole subexpressions, all at once. Only the taken branch of a settled `if` is built.
/// Throws Error ("division-by-zero") at a pole.
Expr substitute(const Expr& e, const Bindings& values);
Exprs substitute(const Exprs& list, const Bindings& values);
/// Nothing at a pole, or where a logarithm or root of a rational number is not real.
std::optional<Expr> try_substitute(const Expr& e, const Bindings& values);

/// Rebuilds from the leaves up, passing each rebuilt node through `rule`.
Expr rewrite(const Expr& e, const std::function<Expr(const Expr&)>& rule);
/// The distinct subexpressions that pass the test, each after those inside it.
Exprs find_all(const Expr& e, const std::function<bool(const Expr&)>& test);
/// In the order of their names. A loop's index is not among them.
Exprs symbols_in(const Expr& e);
Exprs symbols_in(const Exprs& list);
bool depends_on(const Expr& e, const Expr& part);
bool depends_on(const Expr& e, const Exprs& parts);

/// Writes out each sum and product over a known range.
Expr unroll(const Expr& e);

} // namespace pop
