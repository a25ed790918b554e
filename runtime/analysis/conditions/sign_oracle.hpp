// Decides whether several quantities can be positive together. Samples rule out hopeless questions cheaply; only the
// prover ever answers "impossible".
#pragma once

#include "symbolic/evaluate.hpp"

#include <bitset>
#include <map>

namespace pop::conditions {

/// The condition that each of these quantities is positive.
using Cube = Exprs;

/// The quantity of the opposite sign, term by term, so that doing it twice gives the same expression.
Expr opposite(const Expr& quantity);

class SignOracle {
public:
  explicit SignOracle(Expr given);

  const Expr& given() const { return given_; }
  /// True only if it is proved that no point of `given` makes the whole cube positive.
  bool impossible(const Cube& cube);
  /// 1 or -1 if the quantity never has the other sign within the cube; else 0.
  int sign_within(const Cube& cube, const Expr& quantity);

private:
  static constexpr std::size_t sample_count = 384;
  using Mask = std::bitset<sample_count>;

  Mask where(const Expr& condition);
  void draw(const Expr& symbol);
  bool prove_impossible(const Cube& cube, bool with_solver) const;

  Expr given_;
  bool has_equations_ = false;
  std::vector<Values> samples_{sample_count};
  Mask allowed_;
  std::map<Expr, Mask> masks_;
  std::map<Expr, bool> answers_;
};

} // namespace pop::conditions
