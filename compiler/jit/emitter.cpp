#include "jit/emitter.hpp"

#include "support/diagnostic.hpp"
#include "support/lists.hpp"
#include "symbolic/evaluate.hpp"

#include <numbers>

namespace pop::jit {
namespace {

using Predicate = llvm::CmpInst::Predicate;

/// Up to here repeated squaring is faster than pow, and about as accurate.
constexpr long largest_unrolled_power = 64;

bool is_negative(const Expr& e) { return e.is_number() && e.number() < 0; }

bool is_one_plus(const Expr& e) { return e.is(Kind::Sum) && e.arg(0).is_one(); }

/// exp(z) and (1 + z)^k, which are near 1 for a small z. A whole k > 0 is left to plain multiplication.
bool tends_to_one(const Expr& e) {
  if (e.is(Function::Exp)) return !e.is_constant();
  return e.is(Kind::Power) && is_one_plus(e.arg(0)) && !(e.arg(1).is_integer() && e.arg(1).number() > 0);
}

/// Terms c exp(z) whose coefficients cancel another term of the sum. Each is computed as c (exp(z) - 1), or a response
/// such as Ivlev's would vanish below z = 1e-16.
struct Cancellation {
  Expr constant;
  std::vector<std::pair<Expr, Expr>> terms;
};

std::vector<Cancellation> cancellations(const Expr& total) {
  std::map<Expr, std::vector<std::pair<Expr, Expr>>> alike;
  for (const Expr& term : total.args())
    for (const Expr& factor : factors_of(term)) {
      if (!tends_to_one(factor)) continue;
      Exprs others = factors_of(term);
      std::erase(others, factor);
      alike[split_coefficient(product(others)).second].emplace_back(product(others), factor);
    }
  std::vector<Cancellation> found;
  Exprs free = total.args();
  const auto take = [&](const std::vector<std::pair<Expr, Expr>>& terms) {
    Exprs needed{0};
    for (const auto& [coefficient, power] : terms) {
      needed[0] -= coefficient;
      needed.push_back(coefficient * power);
    }
    if (!std::ranges::all_of(needed, [&](const Expr& term) { return contains(free, term); })) return false;
    std::erase_if(free, [&](const Expr& term) { return contains(needed, term); });
    found.push_back({needed[0], terms});
    return true;
  };
  for (const auto& [shape, terms] : alike)
    if (!take(terms))
      for (const auto& term : terms) take({term});
  return found;
}

Predicate predicate_of(Relation relation) {
  switch (relation) {
  case Relation::Less: return Predicate::FCMP_OLT;
  case Relation::LessEqual: return Predicate::FCMP_OLE;
  case Relation::Equal: return Predicate::FCMP_OEQ;
  default: return Predicate::FCMP_ONE;
  }
}

} // namespace

Value Emitter::value(const Expr& e) {
  if (const auto found = known_.find(e); found != known_.end()) return found->second;
  const Value result = compute(e);
  return known_[e] = result;
}

Value Emitter::outside(const Expr& e) { fail("needs-value", phrase("{} has no value", e)); }

Value Emitter::compute(const Expr& e) {
  if (e.is_condition()) return builder_.CreateSelect(holds(e), arithmetic_.constant(1), arithmetic_.constant(0));
  switch (e.kind()) {
  case Kind::Number: return arithmetic_.constant(to_double(e.number()));
  case Kind::Pi: return arithmetic_.constant(std::numbers::pi);
  case Kind::Sum: return sum_of(e);
  case Kind::Product: return product_of(e.args());
  case Kind::Power: return power_of(e.arg(0), e.arg(1));
  case Kind::Call: return call_of(e);
  case Kind::If: return builder_.CreateSelect(holds(e.arg(0)), value(e.arg(1)), value(e.arg(2)));
  default: return outside(e);
  }
}

Value Emitter::holds(const Expr& condition) {
  if (condition.is(Kind::Compare))
    return arithmetic_.compare(predicate_of(condition.relation()), value(condition.arg(0)), value(condition.arg(1)));
  const bool all = condition.is(Kind::And);
  Value result = arithmetic_.compare(Predicate::FCMP_OEQ, arithmetic_.constant(all ? 1 : 0), arithmetic_.constant(1));
  for (const Expr& part : condition.args())
    result = all ? builder_.CreateAnd(holds(part), result) : builder_.CreateOr(holds(part), result);
  return result;
}

Value Emitter::sum_of(const Expr& e) {
  std::unordered_map<Expr, Value> paired;
  for (const Cancellation& group : cancellations(e)) {
    paired[group.constant] = nullptr;
    for (const auto& [coefficient, power] : group.terms)
      paired[coefficient * power] = arithmetic_.multiply(value(coefficient), less_one(power));
  }
  Value total = nullptr;
  for (const Expr& term : e.args()) {
    const auto found = paired.find(term);
    const Value part = found != paired.end() ? found->second : value(term);
    if (part != nullptr) total = total != nullptr ? arithmetic_.add(total, part) : part;
  }
  return total;
}

Value Emitter::less_one(const Expr& power) {
  if (power.is(Function::Exp)) return arithmetic_.call("expm1", {value(power.arg(0))});
  const Value small = value(power.arg(0) - 1), base = value(power.arg(0));
  if (power.arg(1) == Expr(-1)) return arithmetic_.negate(arithmetic_.divide(small, base));
  const Value logarithm = arithmetic_.multiply(value(power.arg(1)), arithmetic_.call("log1p", {small}));
  return builder_.CreateSelect(arithmetic_.compare(Predicate::FCMP_OGT, base, arithmetic_.constant(0)),
                               arithmetic_.call("expm1", {logarithm}),
                               arithmetic_.add(value(power), arithmetic_.constant(-1)));
}

Value Emitter::product_of(const Exprs& factors) {
  const bool divides = division_ == Division::Exact;
  const bool negative = is_negative(factors[0]);
  Value above = nullptr, below = nullptr;
  const auto times = [&](Value& total, Value factor) {
    total = total != nullptr ? arithmetic_.multiply(total, factor) : factor;
  };
  Exprs reciprocals;
  for (const Expr& factor : factors) {
    if (factor.is_number()) {
      const Rational size = ::abs(factor.number());
      const bool by_division = divides && size.get_num() == 1 && mpz_popcount(size.get_den_mpz_t()) > 1 && size > 1e-15;
      if (size != 1) times(by_division ? below : above, value(by_division ? Rational(1 / size) : size));
    } else if (factor.is(Kind::Power) && is_negative(factor.arg(1))) {
      reciprocals.push_back(factor);
    } else {
      times(above, value(factor));
    }
  }
  // Last, since a division takes longest to arrive.
  for (const Expr& factor : reciprocals) {
    if (divides)
      times(below, value(pow(factor.arg(0), -factor.arg(1))));
    else
      times(above, value(factor));
  }
  if (above == nullptr) above = arithmetic_.constant(1);
  const Value size = below != nullptr ? arithmetic_.divide(above, below) : above;
  return negative ? arithmetic_.negate(size) : size;
}

Value Emitter::power_of(const Expr& base, const Expr& exponent) {
  if (!exponent.is_number() || exponent.number().get_den() > 2 || ::abs(exponent.number()) > largest_unrolled_power)
    return arithmetic_.call("pow", {value(base), value(exponent)});
  if (is_negative(exponent)) return arithmetic_.divide(arithmetic_.constant(1), value(pow(base, -exponent)));
  const unsigned long numerator = exponent.number().get_num().get_ui();
  if (exponent.is_integer()) return whole_power(value(base), numerator);
  if (numerator == 1) return arithmetic_.call("sqrt", {value(base)});
  return arithmetic_.multiply(whole_power(value(base), numerator / 2), value(sqrt(base)));
}

Value Emitter::whole_power(Value base, unsigned long exponent) {
  if (exponent == 1) return base;
  const Value half = whole_power(base, exponent / 2), square = arithmetic_.multiply(half, half);
  return exponent % 2 == 0 ? square : arithmetic_.multiply(square, base);
}

Value Emitter::extreme(Predicate first_wins, Value a, Value b) {
  const Value undefined = arithmetic_.compare(Predicate::FCMP_UNO, a, arithmetic_.constant(0));
  return builder_.CreateSelect(builder_.CreateOr(undefined, arithmetic_.compare(first_wins, a, b)), a, b);
}

Value Emitter::call_of(const Expr& e) {
  if (e.is(Function::Ln) && is_one_plus(e.arg(0))) return arithmetic_.call("log1p", {value(e.arg(0) - 1)});
  const Value x = value(e.arg(0));
  const auto where = [&](Predicate side, Value then, Value otherwise) {
    return builder_.CreateSelect(arithmetic_.compare(side, x, arithmetic_.constant(0)), then, otherwise);
  };
  switch (e.function()) {
  case Function::Ln: return arithmetic_.call("log", {x});
  case Function::Abs: return where(Predicate::FCMP_OLT, arithmetic_.negate(x), x);
  case Function::Sign:
    return where(Predicate::FCMP_OLT, arithmetic_.constant(-1), where(Predicate::FCMP_OGT, arithmetic_.constant(1), x));
  case Function::Min: return extreme(Predicate::FCMP_OLT, x, value(e.arg(1)));
  case Function::Max: return extreme(Predicate::FCMP_OGT, x, value(e.arg(1)));
  case Function::Mod: {
    const Value period = value(e.arg(1));
    return arithmetic_.subtract(
        x, arithmetic_.multiply(period, arithmetic_.call("floor", {arithmetic_.divide(x, period)})));
  }
  default: return arithmetic_.call(std::string(name_of(e.function())), {x});
  }
}

} // namespace pop::jit
