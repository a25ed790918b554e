// Formulas and facts as polynomials. Each root, exponential or other function becomes a variable, with facts that its
// true value satisfies. So what holds for the polynomials holds for the formulas, wherever those are defined.
#pragma once

#include "proof/polynomial_sign.hpp"
#include "symbolic/algebra.hpp"

namespace pop::proof {

struct Encoding {
  RationalFunction goal;
  Knowledge known;
  /// Only roots were replaced, so each solution of the polynomial facts is one of the original facts too.
  bool is_exact;
  Bindings meanings; ///< of each placeholder
};

enum class Scope { Connected, Everything };

/// With Scope::Connected, facts that no chain of shared symbols links to the goal are left out.
Encoding encode(const Expr& goal, const Givens& givens, Scope scope);

/// The powers with a symbolic exponent whose base may not be positive. The laws of exponents fail for them.
Exprs doubtful_powers(const Exprs& formulas, const Givens& givens);

} // namespace pop::proof
