// The signs of a polynomial under polynomial facts, by exact algebra. The answer always contains the true signs.
#pragma once

#include "proof/knowledge.hpp"

namespace pop::proof {

/// A step that a rearranged formula does not show by itself.
struct Remark {
  enum class Method { Given, RootCount, Ranges, Means, Discriminant, Bounds, Conjugate, Equations };
  Method method;
  Expr subject;
  Signs signs;
};

/// In the symbols placeholder(i), which stand for the variables of the ring.
struct Account {
  Expr shown; ///< the polynomial, rearranged so that its sign shows
  std::vector<Remark> remarks;

  Account with(const Bindings& values) const;
};

struct Finding {
  Signs signs;
  std::function<Account()> account; ///< written only for a proof that is kept
};

Expr placeholder(std::size_t index);

/// It stops at the first one-sided answer, unless `strict` asks it to exclude zero too. It takes at most `steps` steps.
Finding signs_of(const Polynomial& polynomial, const Knowledge& known, bool strict, int steps);

} // namespace pop::proof
