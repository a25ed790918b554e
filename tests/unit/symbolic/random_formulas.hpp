// Seeded formulas in x, y and z that are smooth and real wherever the three are positive.
#pragma once

#include "symbolic/evaluate.hpp"

#include <random>

namespace pop::testing {

class RandomFormulas {
public:
  explicit RandomFormulas(unsigned seed) : generator_(seed) {}

  Expr any(int depth) {
    if (depth == 0) return positive(0);
    switch (pick(6)) {
    case 0: return any(depth - 1) - any(depth - 1);
    case 1: return any(depth - 1) * any(depth - 1);
    case 2: return any(depth - 1) / positive(depth - 1);
    case 3: return ln(positive(depth - 1));
    case 4: return call(smooth_[pick(smooth_.size())], {any(depth - 1)});
    default: return positive(depth);
    }
  }

  Values point() {
    Values values;
    for (const Expr& variable : variables) values[variable] = std::uniform_real_distribution(0.3, 2.0)(generator_);
    return values;
  }

  Exprs variables{symbol("x"), symbol("y"), symbol("z")};

private:
  Expr positive(int depth) {
    if (depth == 0) return pick(4) == 0 ? ratio(1 + pick(9), 1 + pick(5)) : variables[pick(3)];
    switch (pick(7)) {
    case 0: return positive(depth - 1) * positive(depth - 1);
    case 1: return positive(depth - 1) / positive(depth - 1);
    case 2: return pow(positive(depth - 1), ratio(pick(7) - 3, 1 + pick(3)));
    case 3: return pow(positive(depth - 1), variables[pick(3)] - pick(2));
    case 4: return exp(any(0) - any(0));
    default: return positive(depth - 1) + positive(depth - 1);
    }
  }

  long pick(std::size_t count) { return static_cast<long>(generator_() % count); }

  std::vector<Function> smooth_{Function::Sin, Function::Cos, Function::Tanh, Function::Atan};
  std::mt19937 generator_;
};

} // namespace pop::testing
