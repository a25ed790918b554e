// Formulas and conditions over a box.
#include "proof/balls.hpp"

namespace pop::proof {
namespace {

using Ball = Owned<arb_struct, arb_init, arb_clear>;

std::optional<bool> compare_with_zero(const Interval& difference, Relation relation) {
  const bool zero = difference.is_nonnegative() && difference.is_nonpositive();
  bool always = false, never = false;
  switch (relation) {
  case Relation::Less:
    std::tie(always, never) = std::pair(difference.is_negative(), difference.is_nonnegative());
    break;
  case Relation::LessEqual:
    std::tie(always, never) = std::pair(difference.is_nonpositive(), difference.is_positive());
    break;
  case Relation::Equal: std::tie(always, never) = std::pair(zero, Ends::nonzero(difference)); break;
  case Relation::NotEqual: std::tie(always, never) = std::pair(Ends::nonzero(difference), zero); break;
  }
  if (never) return false;
  return always && difference.is_defined() ? std::optional(true) : std::nullopt;
}

/// The values of a symbol that stands in that relation to `bound`, on its left or on its right.
Interval allowed(const Interval& bound, Relation relation, bool on_left) {
  Interval result = bound;
  Ends::nonzero(result) = false;
  if (relation == Relation::Equal || bound.is_empty()) return result;
  if (on_left || relation == Relation::NotEqual) arf_neg_inf(Ends::low(result));
  if (!on_left || relation == Relation::NotEqual) arf_pos_inf(Ends::high(result));
  return relation != Relation::LessEqual && bound.sign() == 0 ? result.without_zero() : result;
}

} // namespace

Encloser::Encloser(Box box, long precision) : known_(std::move(box)), precision_(precision) {
  for (auto& [name, range] : known_)
    if (range.precision() < precision) range = range.with_precision(precision);
}

const Interval& Encloser::operator()(const Expr& e) {
  if (const auto known = known_.find(e); known != known_.end()) return known->second;
  Interval result = compute(e);
  return known_.emplace(e, std::move(result)).first->second;
}

Interval Encloser::compute(const Expr& e) {
  Encloser& of = *this;
  switch (e.kind()) {
  case Kind::Number: return Interval(e.number(), precision_);
  case Kind::Pi: {
    Ball ball;
    arb_const_pi(ball, precision_);
    return Ends::from_ball(ball, precision_);
  }
  case Kind::Symbol: return Interval::whole().with_precision(precision_);
  case Kind::Sum:
  case Kind::Product: {
    Interval total = of(e.arg(0));
    for (std::size_t i = 1; i < e.args().size(); ++i)
      total = e.is(Kind::Sum) ? total + of(e.arg(i)) : total * of(e.arg(i));
    return total;
  }
  case Kind::Power:
    if (e.arg(1).is_integer() && e.arg(1).number().get_num().fits_sint_p())
      return pow(of(e.arg(0)), e.arg(1).number().get_num().get_si());
    return pow(of(e.arg(0)), of(e.arg(1)));
  case Kind::Call: return apply(e.function(), of(e.arg(0)), e.args().size() > 1 ? of(e.arg(1)) : Interval());
  case Kind::If: {
    const std::optional<bool> taken = holds(e.arg(0));
    return taken ? of(e.arg(*taken ? 1 : 2)) : hull(of(e.arg(1)), of(e.arg(2)));
  }
  default: return Ends::unknown();
  }
}

std::optional<bool> Encloser::holds(const Expr& condition) {
  if (condition.is(Kind::Compare))
    return compare_with_zero((*this)(condition.arg(0)) - (*this)(condition.arg(1)), condition.relation());
  const bool deciding = condition.is(Kind::Or);
  std::optional<bool> result = !deciding;
  for (const Expr& part : condition.args()) {
    const std::optional<bool> value = holds(part);
    if (value == deciding) return deciding;
    if (!value) result.reset();
  }
  return result;
}

Interval enclose(const Expr& e, const Box& box, long precision) { return Encloser(box, precision)(e); }

Box box_of(const Expr& condition, long precision) {
  Box box;
  Encloser constants({}, precision);
  for (const Expr& part : conjuncts_of(condition))
    for (std::size_t side = 0; side < 2 && part.is(Kind::Compare); ++side) {
      if (!part.arg(side).is(Kind::Symbol) || !part.arg(1 - side).is_constant()) continue;
      const Interval range = allowed(constants(part.arg(1 - side)), part.relation(), side == 0);
      const auto [entry, added] = box.emplace(part.arg(side), range);
      if (!added) entry->second = intersect(entry->second, range);
    }
  return box;
}

} // namespace pop::proof
