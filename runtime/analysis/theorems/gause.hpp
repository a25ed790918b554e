// x' = x g(x) - y h(x), y' = y q(x). Usually q = μ h - d; the theorems, but for Sugie's, hold for any increasing q.
#pragma once

#include "analysis/theorems/checking.hpp"

namespace pop::theorems {

struct Gause {
  Expr x, y, g, h, q;
  Expr nullcline; ///< ρ = x g/h
  /// Both are set only when proved to exist, with the balance below the capacity.
  std::optional<Zero> capacity, balance;
  Expr given; ///< the assumptions, and the facts of those two
};

/// In the order of their dates, as far as the aim requires.
std::vector<Theorem> gause_theorems(const Gause& system, const std::vector<Hypothesis>& standing, Aim aim);

} // namespace pop::theorems
