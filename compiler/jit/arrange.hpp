// The same rates, arranged to take fewer operations or less waiting. Values differ by roundings only.
#pragma once

#include "jit/layout.hpp"

namespace pop::jit {

/// Formulas with each part that is constant during a run replaced by a symbol, to be computed once for the run.
struct Hoisted {
  Exprs formulas;
  Exprs names, constants;
};
Hoisted hoist_constants(const Exprs& formulas, const Layout& states);

/// Each 1/x, after those inside it.
Exprs reciprocals_in(const Exprs& formulas);

/// x f + x g becomes x (f + g).
Expr pull_common_factors(const Expr& e);

/// A formula as a sum of coefficient · reciprocal. A division is slow, and the coefficients are ready when it ends.
/// The first reciprocal is 1.
struct Quotient {
  Expr coefficient, reciprocal;
};
std::vector<Quotient> split_quotients(const Expr& e, const Layout& states);

} // namespace pop::jit
