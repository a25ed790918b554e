// Solves equations with free parameters by splitting factors and eliminating one unknown at a time. Every solution lies
// in some branch, provided that no quantity in `generic` is zero.
#pragma once

#include "symbolic/rewrite.hpp"

namespace pop::symbolic_equilibria {

struct Branch {
  Exprs open;      ///< the unknowns that are not eliminated
  Exprs equations; ///< what is left for them to satisfy; each equals zero
  Bindings solved; ///< in terms of the open unknowns
  /// Each unknown as it was first solved, in terms of those before it in this list.
  std::vector<std::pair<Expr, Expr>> steps;
  /// For the solved values to be real and of the right sign. Each is real where those before it hold.
  Exprs conditions;
  Exprs nonzero;       ///< what was divided by
  bool forked = false; ///< the equations split into factors on the way, so it holds only some of their solutions
};

class Elimination {
public:
  /// `positive` lists the unknowns that must be so.
  Elimination(Expr assumptions, Exprs positive);

  std::vector<Branch> solve(const Branch& start);
  /// The irreducible factors that can make `e` vanish; nothing if it always does.
  std::optional<Exprs> vanishing_factors(const Expr& e, const Exprs& unknowns);

  Exprs generic;

private:
  struct Step;
  void explore(Branch branch, int depth, std::vector<Branch>& found);
  std::optional<Step> best_step(const Branch& branch) const;
  void take(const Branch& branch, const Step& step, int depth, std::vector<Branch>& found);
  bool is_nonzero(const Expr& e) const;
  void set_aside(const Expr& quantity);

  Exprs positive_;
  Expr facts_;
};

/// Puts closed forms in, and undoes what they invert: (a^(1/p))^p is a. Nothing at a pole.
std::optional<Expr> put_in(const Expr& e, const Bindings& values);

} // namespace pop::symbolic_equilibria
