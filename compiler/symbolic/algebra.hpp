// Algebra on expressions as rational functions. Whatever is not rational (exp, ln, a root, `if`) counts as a variable,
// after these identities are applied: exp(a + b) = exp(a) exp(b), x^(p + 1) = x^p x, and (x^(1/q))^q = x.
// Results equal the original wherever that is defined; common factors cancel, so look for poles first.
// Each function may throw OutOfBudget.
#pragma once

#include "symbolic/polynomial.hpp"

namespace pop {

/// In lowest terms.
struct RationalFunction {
  Polynomial numerator, denominator;
};

/// All in one ring, whose first variables are `leading`; `list` is not empty.
std::vector<RationalFunction> rational_functions(const Exprs& list, const Exprs& leading = {});
RationalFunction rational_function(const Expr& e);

struct Fraction {
  Expr numerator, denominator;
};

/// Both parts expanded, and coprime.
Fraction fraction(const Expr& e);
/// Multiplies out products and whole powers of sums. Denominators stay as they are.
Expr expand(const Expr& e);
/// One fraction of irreducible factors. Equal rational functions give the same expression.
Expr factored(const Expr& e);
/// The shortest of several arrangements, for people to read. It also works inside conditions.
Expr simplify(const Expr& e);
/// True only if `e` is zero wherever it is defined. Complete for rational functions.
bool is_identically_zero(const Expr& e);

struct Factors {
  Rational constant;
  /// Irreducible and expanded; those of the denominator have negative exponents.
  std::vector<std::pair<Expr, long>> powers;
};

Factors factorise(const Expr& e);

/// Entry k multiplies variable^k and is free of it; nothing if `e` is no polynomial in the variable. Empty for zero.
std::optional<Exprs> coefficients(const Expr& e, const Expr& variable);
/// Whether the variables occur only through sums, products and whole powers.
bool is_rational_in(const Expr& e, const Exprs& variables);

/// Rewrites with identities that need a sign: (x y)^p = x^p y^p, (x^p)^q = x^(p q), ln(x y) = ln(x) + ln(y),
/// ln(x^p) = p ln(x), exp(p ln(x)) = x^p, abs(x) = x. They apply to the factors that `is_positive` accepts.
Expr split_positive(const Expr& e, const std::function<bool(const Expr&)>& is_positive);

} // namespace pop
