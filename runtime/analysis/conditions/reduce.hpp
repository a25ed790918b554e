// Conditions on parameters as a lecturer would write them: factored, with no part that the others or the assumptions
// settle. Each step is proved. The result agrees with the original except on thresholds, where a side is zero.
#pragma once

#include "analysis/conditions/cases.hpp"

namespace pop::conditions {

class Reducer {
public:
  /// An inequality is solved for one of the `subjects` where that keeps it short.
  explicit Reducer(const Expr& given, Exprs subjects = {}) : oracle_(given), subjects_(std::move(subjects)) {}

  /// The result need only be right where `context`, an earlier result, holds. A condition too hard to reduce in its
  /// share of the budget comes back much as it was given.
  Expr reduce(const Expr& condition, const Expr& context = truth(true));

private:
  Expr by_cases(const Expr& condition, const Expr& context, SquareRoots roots);
  Expr by_factors(const Expr& condition, const Expr& context) const;
  Expr written(const Cases& cases, const Cube& around);
  Expr inequality(const Expr& quantity, const Cube& around);

  SignOracle oracle_;
  Exprs subjects_;
};

/// A product with the sign of `e`, less the factors whose sign `given` fixes.
Expr without_known_signs(const Expr& e, const Expr& given);
/// `e = 0` or `e > 0` with the negative terms moved across.
Expr balanced(const Expr& e, Relation relation);
/// A test for solve_for() and split_positive().
std::function<bool(const Expr&)> positive_under(const Expr& given);

} // namespace pop::conditions
