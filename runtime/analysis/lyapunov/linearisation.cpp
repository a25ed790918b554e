#include "analysis/lyapunov/linearisation.hpp"

#include "analysis/lyapunov/premises.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"

namespace pop::lyapunov {
namespace {

using proof::Decision;
using proof::Effort;
using proof::Regularity;

/// Routh-Hurwitz and Jury, for one or two states.
Expr stability_condition(const Frame& frame, const ExprMatrix& matrix) {
  const Expr sum = trace(matrix), product = determinant(matrix);
  if (frame.size() == 1) return frame.system.is_map ? less(-1, sum) && less(sum, 1) : less(sum, 0);
  if (!frame.system.is_map) return less(sum, 0) && greater(product, 0);
  return less(product, 1) && greater(factored(1 - sum + product), 0) && greater(factored(1 + sum + product), 0);
}

} // namespace

Decision prove_locally_stable(const Question& question, const Frame& frame) {
  const Expr position = only_at(frame.states(), frame.centre);
  const Exprs rates = substitute(frame.system.rates, frame.replaced);
  Decision failure = Decision::unknown(phrase("the equilibrium is not proved to be asymptotically stable"));
  Premises premises;
  // The classification of a point with numbers is exact, and goes beyond the linearisation.
  if (const auto& point = question.equilibrium.numeric) {
    if (point->stability != equilibria::Stability::AsymptoticallyStable ||
        !premises.take(frame.prove_regular(rates, Regularity::Defined, position)))
      return failure;
    return premises.summarise(point->hyperbolic
                                  ? phrase("the equilibrium is asymptotically stable, by its eigenvalues")
                                  : phrase("the equilibrium is asymptotically stable, by its nonlinear terms"));
  }
  if (!premises.take(frame.prove_regular(rates, Regularity::Smooth, position))) return failure;
  std::optional<Expr> condition = question.equilibrium.stable;
  if (!(condition && premises.take(frame.prove(frame.put(*condition), truth(true), Effort::Algebra)))) {
    if (frame.size() <= 2) {
      ExprMatrix matrix = jacobian(frame.rates, frame.states());
      for (Exprs& row : matrix) row = substitute(row, bindings(frame.states(), frame.centre));
      condition = stability_condition(frame, matrix);
    }
    if (!condition || !premises.take(frame.prove(frame.put(*condition)))) return failure;
  }
  return premises.summarise(phrase("the equilibrium is asymptotically stable, by its eigenvalues"));
}

} // namespace pop::lyapunov
