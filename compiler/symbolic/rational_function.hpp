// Arithmetic on quotients of polynomials of one ring. Results are in lowest terms, with a primitive denominator.
#pragma once

#include "symbolic/algebra.hpp"

namespace pop {

/// Throws Error ("division-by-zero") for a zero denominator.
RationalFunction lowest_terms(const Polynomial& numerator, const Polynomial& denominator);
RationalFunction whole(const Polynomial& polynomial);

RationalFunction operator+(const RationalFunction& a, const RationalFunction& b);
RationalFunction operator-(const RationalFunction& a, const RationalFunction& b);
RationalFunction operator*(const RationalFunction& a, const RationalFunction& b);
RationalFunction operator/(const RationalFunction& a, const RationalFunction& b);
RationalFunction pow(const RationalFunction& base, long exponent);

Factors factorise(const RationalFunction& function);
Expr to_expr(const Factors& factors);

} // namespace pop
