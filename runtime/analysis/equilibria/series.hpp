// Power series in z and its conjugate, cut off at a total degree, with exact complex coefficients.
#pragma once

#include "proof/roots/constants.hpp"

namespace pop::equilibria {

/// real + imaginary · iω. Counting in units of iω keeps the square root ω out of the arithmetic.
struct Complex {
  Expr real, imaginary;

  Complex conjugate() const { return {real, -imaginary}; }
};

using Degrees = std::pair<int, int>; ///< of z, and of its conjugate
using PowerSeries = std::map<Degrees, Complex>;

struct SeriesAlgebra {
  Complex times(const Complex& a, const Complex& b) const;
  PowerSeries times(const PowerSeries& a, const PowerSeries& b) const;
  /// total += scale · term
  void add(PowerSeries& total, const PowerSeries& term, const Complex& scale = {1}) const;
  /// Taylor's series of a formula. `known` gives the series of its symbols, whose constant terms are real, and keeps
  /// those of its parts. Throws Undecided if the formula is not smooth enough.
  PowerSeries expand(const Expr& e, std::unordered_map<Expr, PowerSeries>& known) const;

  roots::Constants& constants;
  Expr omega_squared;
  int order;
};

} // namespace pop::equilibria
