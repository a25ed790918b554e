// Where a formula is piecewise, and where it is defined.
#pragma once

#include "proof/prover.hpp"

namespace pop::proof {

/// An `if`, `abs`, `sign`, `min` or `max`. Wherever it is defined, exactly one of its cases holds.
struct Switch {
  struct Case {
    Expr condition, value;
  };
  Expr node;
  std::vector<Case> cases;
};

/// A switch whose conditions hold no other, and which no `if` guards.
std::optional<Switch> first_switch(const Expr& e);

/// It has a switch, `floor` or `mod`, so its derivative does not tell how much it changes.
bool is_piecewise(const Expr& e);

/// `condition` must hold at each point where `guard` does.
struct Requirement {
  Expr guard, condition;
};

/// Together they make the formula defined, and each of its pieces that regular in the variables. The formulas in each
/// requirement are defined if those before it hold. The jumps of `floor` and `mod` give a requirement that is false.
std::vector<Requirement> requirements(const Expr& e, Regularity wanted = Regularity::Defined,
                                      const Exprs& variables = {});

/// The condition with each strict inequality made weak, and each `!=` dropped.
Expr closure_of(const Expr& condition);

} // namespace pop::proof
