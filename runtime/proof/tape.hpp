// Formulas in floating point, with an estimate of their rounding error. This guides searches and proves nothing.
#pragma once

#include "symbolic/expr.hpp"

#include <unordered_map>

namespace pop::proof {

using Point = std::vector<double>;

struct Estimate {
  /// NaN where undefined. For a condition it is a margin, positive where the condition holds.
  double value = 0;
  /// The rounding error is about this times the machine's precision.
  double scale = 0;

  /// 0 when rounding may hide it, or the value is not finite.
  int sign() const;
};

class Tape {
public:
  /// A symbol that is no input is NaN.
  Tape(const Exprs& outputs, const Exprs& inputs);
  std::vector<Estimate> operator()(const Point& point) const;

private:
  struct Step {
    Expr node;
    std::vector<std::size_t> arguments;
    double constant = 0;
  };
  std::size_t record(const Expr& e, std::unordered_map<Expr, std::size_t>& slots);
  static Estimate run(const Step& step, const std::vector<Estimate>& slots);

  std::size_t inputs_;
  std::vector<Step> steps_;
  std::vector<std::size_t> outputs_;
};

} // namespace pop::proof
