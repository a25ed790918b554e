// The steps from an equilibrium to its stability, as they are done by hand.
#pragma once

#include "analysis/equilibria/equilibria.hpp"

namespace pop::equilibria {

struct Number {
  double value = 0;
  std::optional<Expr> exact;
};

/// A Routh-Hurwitz or Jury condition. It holds when its quantity is positive.
struct Test {
  Phrase name;
  Number quantity;
  std::optional<int> sign;
};

/// States that act on one another. The Jacobian is block triangular, so each block has its own eigenvalues.
struct Block {
  std::vector<std::size_t> states;
  std::vector<Number> characteristic; ///< 1, c1, …, cn
  std::vector<Test> tests;
};

struct Working {
  std::vector<std::vector<Number>> jacobian; ///< empty where there is none
  std::vector<Block> blocks;                 ///< empty if they are too large to work out
  Number trace, determinant;                 ///< known when the blocks are
};

Working working_of(const Equilibrium& equilibrium);

/// For a point with no closed form: the coordinate that is a root of a polynomial, and an interval that isolates it.
struct DefiningRoot {
  std::size_t state;
  Expr polynomial, bounds;
};

std::optional<DefiningRoot> defining_root(const Equilibrium& equilibrium);

} // namespace pop::equilibria
