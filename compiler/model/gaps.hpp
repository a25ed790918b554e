// Building a formula can fill a gap: x/x is 1, and exp(ln(x)) is x. An equation welcomes that, but a comparison is
// false where a side is not real, so a claim must keep what the formula as written required.
#pragma once

#include "symbolic/expr.hpp"

namespace pop::model {

class Gaps {
public:
  void note_power(const Expr& base, const Expr& exponent);
  /// A call of a built-in function, by its name in the script.
  void note_call(const std::string& function, const Exprs& arguments, const Expr& result);
  /// All that `e` requires outside the branches of an `if`.
  void note_all(const Expr& e);

  void add(const Expr& condition) { require({}, condition); }

  /// What was noted, and `built` no longer requires by itself.
  Expr filled_in(const Expr& built) const;

private:
  struct Requirement {
    Expr base, condition;
  };

  void note_divisor(const Expr& divisor);
  void require(const Expr& base, const Expr& condition);

  std::vector<Requirement> noted_;
  Exprs symbolically_raised_;
};

} // namespace pop::model
