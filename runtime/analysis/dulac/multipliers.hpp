// Products of powers, B = F1^a1 F2^a2 …, as multipliers of a flow f. The quantity div(B f)/B is linear in the
// exponents.
#pragma once

#include "model/system.hpp"
#include "symbolic/derivative.hpp"

namespace pop::dulac {

struct Multipliers {
  Exprs bases; ///< positive throughout the region
  /// div f, then the logarithmic derivative of each base along orbits.
  Exprs parts;

  Expr function(const Exprs& exponents) const;
  Expr divergence_over_function(const Exprs& exponents) const;
  /// Exponents that make it zero, or any constant, for generic values of the parameters.
  std::optional<Exprs> exponents_for(const Exprs& states, bool any_constant) const;
};

/// The states, and the factors of the rates and of their terms, that keep one sign, each made positive.
Exprs positive_factors(const System& system, const Expr& given);
/// The bases are those factors, and last the exponential of each state.
Multipliers multipliers_of(const System& system, const Expr& given);

/// Over a common denominator, one row for each product of powers of the states, with its coefficient in each function.
/// A combination of the functions, with weights free of the states, vanishes if it does so in every row.
ExprMatrix coefficient_rows(const Exprs& functions, const Exprs& states);

} // namespace pop::dulac
