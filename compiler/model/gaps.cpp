#include "model/gaps.hpp"

#include "support/lists.hpp"

#include <unordered_set>

namespace pop::model {

void Gaps::require(const Expr& base, const Expr& condition) {
  if (!condition.is_true()) noted_.push_back({base, condition});
}

void Gaps::note_divisor(const Expr& divisor) {
  if (divisor.is(Function::Exp) || divisor.is_constant()) return;
  if (divisor.is(Kind::Power)) return note_divisor(divisor.arg(0));
  if (!divisor.is(Kind::Product)) return require(divisor, not_equal(divisor, 0));
  for (const Expr& factor : divisor.args()) note_divisor(factor);
}

void Gaps::note_power(const Expr& base, const Expr& exponent) {
  if (base.is(Function::Exp) || (base.is_number() && base.number() > 0)) return;
  if (!exponent.is_number()) {
    symbolically_raised_.push_back(base);
    const Expr whole = equal(call(Function::Floor, {exponent}), exponent);
    return require(base, (greater_equal(base, 0) || whole) && (not_equal(base, 0) || greater_equal(exponent, 0)));
  }
  if (!exponent.is_integer()) require(base, greater_equal(base, 0));
  if (exponent.number() >= 0) return;
  note_divisor(base);
}

void Gaps::note_call(const std::string& function, const Exprs& arguments, const Expr& result) {
  const Expr& x = arguments[0];
  if (function == "sqrt")
    note_power(x, ratio(1, 2));
  else if (function == "ln" || function == "log")
    require(x, greater(x, 0));
  else if (function != "exp")
    note_all(result);
}

void Gaps::note_all(const Expr& e) {
  std::unordered_set<Expr> seen;
  for (Exprs pending{e}; !pending.empty();) {
    const Expr part = pending.back();
    pending.pop_back();
    if (!seen.insert(part).second || part.is(Kind::If) || part.is(Kind::SumOver) || part.is(Kind::ProductOver))
      continue;
    pending.insert(pending.end(), part.args().begin(), part.args().end());
    if (part.is(Kind::Power)) note_power(part.arg(0), part.arg(1));
    if (!part.is(Kind::Call)) continue;
    const Expr& x = part.args().back();
    switch (part.function()) {
    case Function::Ln: require(x, greater(x, 0)); break;
    case Function::Mod: require(x, not_equal(x, 0)); break;
    case Function::Tan: require(x, not_equal(call(Function::Cos, {x}), 0)); break;
    case Function::Asin:
    case Function::Acos: require(x, less_equal(x * x, 1)); break;
    case Function::Acosh: require(x, greater_equal(x, 1)); break;
    case Function::Atanh: require(x, less(x * x, 1)); break;
    default: break;
    }
  }
}

Expr Gaps::filled_in(const Expr& built) const {
  if (noted_.empty()) return truth(true);
  Gaps kept;
  kept.note_all(built);
  std::unordered_set<Expr> conditions;
  for (const Requirement& still : kept.noted_) conditions.insert(still.condition);
  Exprs lost;
  for (const Requirement& wanted : noted_)
    if (!conditions.contains(wanted.condition) && !contains(kept.symbolically_raised_, wanted.base))
      lost.push_back(wanted.condition);
  return all_of(lost);
}

} // namespace pop::model
