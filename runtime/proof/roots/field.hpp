// Polynomials and matrices whose entries are exact constants. Each function may throw Undecided.
#pragma once

#include "proof/roots/constants.hpp"

namespace pop::roots {

/// In a polynomial, entry k multiplies x^k and the last entry is not zero.
struct Field {
  struct Division {
    Exprs quotient, remainder;
  };

  Exprs trimmed(Exprs polynomial) const;
  Division divide(Exprs dividend, const Exprs& divisor) const;
  /// Monic.
  Exprs gcd(Exprs a, Exprs b) const;
  static Exprs derivative(const Exprs& polynomial);
  static Expr value_at(const Exprs& polynomial, const Expr& x);

  /// Brings the rows to reduced echelon form, and returns the pivot column of each one that is not zero.
  std::vector<std::size_t> eliminate(ExprMatrix& rows) const;
  std::size_t rank(ExprMatrix rows) const { return eliminate(rows).size(); }
  std::vector<Exprs> null_space(ExprMatrix rows, std::size_t columns) const;

  Constants& constants;
};

} // namespace pop::roots
