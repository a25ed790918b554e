// The IR for a formula. Each shared node is computed once, and 1 - exp(x) and ln(1 + x) keep their digits for small x.
#pragma once

#include "jit/arithmetic.hpp"

#include <unordered_map>

namespace pop::jit {

class Emitter {
public:
  /// Division is exact by default, so that N/K is 1 at N = K. Shared reciprocals are faster and differ by a rounding.
  enum class Division { Exact, SharedReciprocal };

  explicit Emitter(const Arithmetic& arithmetic, Division division = Division::Exact)
      : arithmetic_(arithmetic), builder_(arithmetic.builder), division_(division) {}
  virtual ~Emitter() = default;

  void bind(const Expr& e, Value value) { known_[e] = value; }
  /// A condition gives 1 or 0.
  Value value(const Expr& e);

protected:
  /// For a symbol that is not bound, an Element or a loop.
  virtual Value outside(const Expr& e);

  const Arithmetic& arithmetic_;
  Builder& builder_;
  std::unordered_map<Expr, Value> known_;

private:
  Value compute(const Expr& e);
  Value holds(const Expr& condition);
  Value sum_of(const Expr& e);
  Value less_one(const Expr& power);
  Value product_of(const Exprs& factors);
  Value power_of(const Expr& base, const Expr& exponent);
  Value whole_power(Value base, unsigned long exponent);
  Value call_of(const Expr& e);
  Value extreme(llvm::CmpInst::Predicate first_wins, Value a, Value b);

  Division division_;
};

} // namespace pop::jit
