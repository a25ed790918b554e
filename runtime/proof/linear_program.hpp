// Linear programs in standard form, by the simplex method.
#pragma once

#include "symbolic/expr.hpp"

namespace pop::proof {

/// Minimise cost · x subject to rows · x = right and x >= 0.
template <class Number>
struct LinearProgram {
  std::vector<std::vector<Number>> rows;
  std::vector<Number> right, cost;
};

template <class Number>
struct Optimum {
  std::vector<Number> point;
  /// A solution of the dual: maximise right · y subject to y · rows <= cost.
  std::vector<Number> dual;
};

/// Nothing if there is no solution, or no least cost. Number is Rational, which is exact, or double.
template <class Number>
std::optional<Optimum<Number>> minimise(const LinearProgram<Number>& program);

} // namespace pop::proof
