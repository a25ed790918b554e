// The normal form of conditions. `and` and `or` keep the order in which their parts were given.
#include "symbolic/node.hpp"

#include <unordered_set>

namespace pop {
namespace {

Expr connect(Kind kind, const Exprs& conditions) {
  Exprs parts;
  std::unordered_set<Expr> seen;
  for (const Expr& condition : conditions)
    for (const Expr& part : condition.is(kind) ? condition.args() : Exprs{condition}) {
      if (kind == Kind::And ? part.is_false() : part.is_true()) return part;
      if (seen.insert(part).second) parts.push_back(part);
    }
  return parts.size() == 1 ? parts[0] : intern({.kind = kind, .args = std::move(parts)});
}

bool holds(int difference, Relation relation) {
  switch (relation) {
  case Relation::Less: return difference < 0;
  case Relation::LessEqual: return difference <= 0;
  case Relation::Equal: return difference == 0;
  default: return difference != 0;
  }
}

} // namespace

Expr truth(bool value) { return intern({.kind = value ? Kind::And : Kind::Or}); }

Expr compare(const Expr& left, Relation relation, const Expr& right) {
  if (left.is_number() && right.is_number()) return truth(holds(cmp(left.number(), right.number()), relation));
  // Larger equal sides stay, since they may not be real.
  if (left == right && left.args().empty()) return truth(holds(0, relation));
  return intern({.kind = Kind::Compare, .tag = static_cast<int>(relation), .args = {left, right}});
}

Expr less(const Expr& a, const Expr& b) { return compare(a, Relation::Less, b); }
Expr less_equal(const Expr& a, const Expr& b) { return compare(a, Relation::LessEqual, b); }
Expr greater(const Expr& a, const Expr& b) { return less(b, a); }
Expr greater_equal(const Expr& a, const Expr& b) { return less_equal(b, a); }
Expr equal(const Expr& a, const Expr& b) { return compare(a, Relation::Equal, b); }
Expr not_equal(const Expr& a, const Expr& b) { return compare(a, Relation::NotEqual, b); }
Expr all_of(const Exprs& conditions) { return connect(Kind::And, conditions); }
Expr any_of(const Exprs& conditions) { return connect(Kind::Or, conditions); }
Expr operator&&(const Expr& a, const Expr& b) { return all_of({a, b}); }
Expr operator||(const Expr& a, const Expr& b) { return any_of({a, b}); }

Expr operator!(const Expr& condition) {
  if (!condition.is_condition()) throw std::logic_error("negation of a value");
  if (!condition.is(Kind::Compare)) {
    Exprs negated;
    for (const Expr& part : condition.args()) negated.push_back(!part);
    return connect(condition.is(Kind::And) ? Kind::Or : Kind::And, negated);
  }
  const Expr &left = condition.arg(0), &right = condition.arg(1);
  switch (condition.relation()) {
  case Relation::Less: return less_equal(right, left);
  case Relation::LessEqual: return less(right, left);
  case Relation::Equal: return not_equal(left, right);
  default: return equal(left, right);
  }
}

Expr if_then_else(const Expr& condition, const Expr& then, const Expr& otherwise) {
  if (condition.is_true() || then == otherwise) return then;
  if (condition.is_false()) return otherwise;
  if (then.is_condition()) return (condition && then) || (!condition && otherwise);
  return intern({.kind = Kind::If, .args = {condition, then, otherwise}});
}

} // namespace pop
