#include "analysis/symbolic_equilibria/face_limit.hpp"

#include "analysis/conditions/reduce.hpp"
#include "proof/prover.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

#include <algorithm>

namespace pop::symbolic_equilibria {
namespace {

/// coefficient · ε^power · (−ln ε)^logs, as ε falls to 0.
struct Leading {
  Expr coefficient, power = 0, logs = 0;
};

using Found = std::optional<Leading>;

class Asymptotics {
public:
  Asymptotics(Expr small, Expr given) : small_(std::move(small)), given_(std::move(given)) {}

  Found leading(const Expr& e) {
    if (!depends_on(e, small_)) return Leading{e};
    if (e == small_) return Leading{1, 1};
    if (e.is(Kind::Sum)) return of_sum(e);
    if (e.is(Kind::Product)) return of_product(e);
    if (e.is(Kind::Power) && !depends_on(e.arg(1), small_)) {
      const Found base = leading(e.arg(0));
      if (!base || base->coefficient.is_zero()) return std::nullopt;
      return Leading{pow(base->coefficient, e.arg(1)), base->power * e.arg(1), base->logs * e.arg(1)};
    }
    return e.is(Kind::Call) && e.args().size() == 1 ? of_call(e) : std::nullopt;
  }

  Limit limit(const Expr& e) {
    if (e.is(Kind::Sum)) {
      Exprs terms;
      for (const Expr& term : e.args())
        if (const auto part = limit(term).value) terms.push_back(*part);
      if (terms.size() == e.args().size()) return {sum(terms)};
    }
    const Found found = leading(e);
    if (found && found->coefficient.is_zero()) return {Expr()};
    const auto size = found ? smaller_than(*found, {1}) : std::nullopt;
    if (!size) return {std::nullopt, false};
    if (*size < 0) return {};
    return {*size > 0 ? Expr() : found->coefficient};
  }

private:
  /// 1 if `a` is negligible beside `b`, -1 for the reverse, and 0 if they are of one order.
  std::optional<int> smaller_than(const Leading& a, const Leading& b) const {
    for (const Expr& difference : {a.power - b.power, b.logs - a.logs}) {
      if (is_identically_zero(difference)) continue;
      const proof::Sign sign = proof::sign_of(difference, given_);
      if (sign != proof::Sign::Positive && sign != proof::Sign::Negative) return std::nullopt;
      return sign == proof::Sign::Positive ? 1 : -1;
    }
    return 0;
  }

  Found of_product(const Expr& e) {
    Leading total{1};
    for (const Expr& factor : e.args()) {
      const Found part = leading(factor);
      if (!part) return std::nullopt;
      total = {total.coefficient * part->coefficient, total.power + part->power, total.logs + part->logs};
    }
    return total;
  }

  Found of_sum(const Expr& e) {
    Found largest;
    for (const Expr& term : e.args()) {
      const Found part = leading(term);
      const auto size = part && largest ? smaller_than(*part, *largest) : std::optional(-1);
      if (!part || !size) return std::nullopt;
      if (*size < 0) largest = part;
      if (*size == 0) largest->coefficient += part->coefficient;
    }
    if (!is_identically_zero(largest->coefficient)) return largest;
    return smaller_than(*largest, {1}).value_or(-1) >= 0 ? by_derivative(e) : std::nullopt;
  }

  Found of_call(const Expr& e) {
    const Found inner = leading(e.arg(0));
    if (!inner || e.is(Function::Floor) || e.is(Function::Sign)) return std::nullopt;
    if (e.is(Function::Ln) && !inner->power.is_zero()) return Leading{-inner->power, 0, 1};
    const auto argument = limit(e.arg(0)).value;
    const auto value = argument ? try_substitute(e, {{e.arg(0), *argument}}) : std::nullopt;
    if (!value) return std::nullopt;
    return is_identically_zero(*value) ? by_derivative(e) : Leading{*value};
  }

  /// L'Hôpital's rule, for a formula that tends to 0.
  Found by_derivative(const Expr& e) {
    if (derivatives_left_-- <= 0) return std::nullopt;
    const Found slope = leading(derivative(e, small_));
    if (!slope || proof::sign_of(slope->power + 1, given_) != proof::Sign::Positive) return std::nullopt;
    return Leading{slope->coefficient / (slope->power + 1), slope->power + 1, slope->logs};
  }

  Expr small_, given_;
  int derivatives_left_ = 12;
};

/// Along every ray into the corner at once: the limit must not depend on the ray.
Limit limit_along_rays(const Expr& e, const Exprs& absent, Expr given) {
  const Expr small = symbol("small distance");
  Bindings ray;
  for (const Expr& state : absent) {
    ray[state] = absent.size() == 1 ? small : small * state;
    given = given && greater(state, 0);
  }
  Limit limit = Asymptotics(small, given).limit(substitute(e, ray));
  if (limit.value && depends_on(*limit.value, absent)) limit.value = factored(*limit.value);
  return limit.value && depends_on(*limit.value, absent) ? Limit{} : limit;
}

} // namespace

Limit limit_on_face(const Expr& e, const Exprs& absent, const Expr& given) {
  Exprs involved;
  std::ranges::copy_if(absent, std::back_inserter(involved), [&](const Expr& state) { return depends_on(e, state); });
  // 0^p hides the sign of p, so such powers take the long way.
  const auto is_free_power = [&](const Expr& part) {
    return part.is(Kind::Power) && !part.arg(1).is_number() && depends_on(part.arg(0), involved);
  };
  if (find_all(e, is_free_power).empty())
    if (const auto direct = try_substitute(e, bindings(involved, Exprs(involved.size())))) return {direct};
  // Rays miss the approach along a face, where y²/x is unbounded.
  for (const Expr& state : involved.size() > 1 ? involved : Exprs{}) {
    Expr inside = given;
    for (const Expr& other : involved) inside = inside && greater(other, 0);
    if (const Limit side = limit_along_rays(e, {state}, inside); !side.value) return side;
  }
  return limit_along_rays(e, involved, given);
}

std::optional<Expr> sign_near_zero(const Expr& e, const Expr& state, const Expr& given) {
  const Found found = Asymptotics(state, given).leading(e);
  return found ? std::optional(found->coefficient) : std::nullopt;
}

} // namespace pop::symbolic_equilibria
