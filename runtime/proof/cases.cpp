#include "proof/cases.hpp"

#include <unordered_map>
#include <unordered_set>

namespace pop::proof {
namespace {

std::optional<Switch> as_switch(const Expr& e) {
  if (e.is(Kind::If)) return Switch{e, {{e.arg(0), e.arg(1)}, {!e.arg(0), e.arg(2)}}};
  if (!e.is(Kind::Call)) return std::nullopt;
  const Expr &u = e.arg(0), &v = e.args().back();
  switch (e.function()) {
  case Function::Abs: return Switch{e, {{greater_equal(u, 0), u}, {less(u, 0), -u}}};
  case Function::Sign: return Switch{e, {{greater(u, 0), 1}, {less(u, 0), -1}, {equal(u, 0), 0}}};
  case Function::Min: return Switch{e, {{less(u, v), u}, {less_equal(v, u), v}}};
  case Function::Max: return Switch{e, {{less(v, u), u}, {less_equal(u, v), v}}};
  default: return std::nullopt;
  }
}

std::optional<Switch> find_switch(const Expr& e, std::unordered_set<Expr>& seen) {
  if (e.args().empty() || !seen.insert(e).second) return std::nullopt;
  for (const Expr& argument : e.is(Kind::If) ? Exprs{e.arg(0)} : e.args())
    if (auto inner = find_switch(argument, seen)) return inner;
  return as_switch(e);
}

class Collector {
public:
  Collector(Regularity wanted, const Exprs& variables) : wanted_(wanted), variables_(variables) {}

  void visit(const Expr& e, const Expr& guard) {
    if (e.args().empty() || !visited_[guard].insert(e).second) return;
    if (e.is(Kind::If)) {
      visit(e.arg(0), guard);
      visit(e.arg(1), guard && e.arg(0));
      visit(e.arg(2), guard && !e.arg(0));
      return;
    }
    for (const Expr& argument : e.args()) visit(argument, guard);
    if (!e.is(Kind::Power) && !e.is(Kind::Call)) return;
    for (const Expr& condition : conjuncts_of(e.is(Kind::Power) ? of_power(e) : of_call(e)))
      if (required_[guard].insert(condition).second) found.push_back({guard, condition});
  }

  std::vector<Requirement> found;

private:
  bool needs(Regularity level, const Expr& e) const { return wanted_ >= level && depends_on(e, variables_); }

  Expr of_power(const Expr& e) const {
    const Expr &base = e.arg(0), &exponent = e.arg(1);
    if (exponent.is_integer()) return exponent.number() < 0 ? not_equal(base, 0) : truth(true);
    const Expr allows_zero = needs(Regularity::Lipschitz, base) ? greater_equal(exponent, 1) : greater(exponent, 0);
    if (allows_zero.is_true()) return greater_equal(base, 0);
    if (needs(Regularity::Lipschitz, exponent)) return greater(base, 0);
    return greater(base, 0) || (greater_equal(base, 0) && allows_zero);
  }

  Expr of_call(const Expr& e) const {
    const Expr& u = e.arg(0);
    const auto below = needs(Regularity::Lipschitz, e) ? less : less_equal;
    Expr has_no_jump = truth(!needs(Regularity::Continuous, e));
    switch (e.function()) {
    case Function::Ln: return greater(u, 0);
    case Function::Tan: return not_equal(call(Function::Cos, {u}), 0);
    case Function::Asin:
    case Function::Acos: return below(-1, u) && below(u, 1);
    case Function::Atanh: return less(-1, u) && less(u, 1);
    case Function::Acosh: return below(1, u);
    case Function::Floor: return has_no_jump;
    case Function::Mod: return not_equal(e.arg(1), 0) && has_no_jump;
    default: return truth(true);
    }
  }

  Regularity wanted_;
  const Exprs& variables_;
  std::unordered_map<Expr, std::unordered_set<Expr>> visited_, required_; ///< by guard
};

} // namespace

std::optional<Switch> first_switch(const Expr& e) {
  std::unordered_set<Expr> seen;
  return find_switch(e, seen);
}

bool is_piecewise(const Expr& e) {
  return !find_all(e, [](const Expr& part) {
            return as_switch(part) || part.is(Function::Floor) || part.is(Function::Mod);
          }).empty();
}

std::vector<Requirement> requirements(const Expr& e, Regularity wanted, const Exprs& variables) {
  Collector collector(wanted, variables);
  collector.visit(e, truth(true));
  return std::move(collector.found);
}

Expr closure_of(const Expr& condition) {
  if (condition.is(Kind::Compare)) {
    if (condition.relation() == Relation::NotEqual) return truth(true);
    return condition.relation() == Relation::Less ? less_equal(condition.arg(0), condition.arg(1)) : condition;
  }
  Exprs parts;
  for (const Expr& part : condition.args()) parts.push_back(closure_of(part));
  return with_args(condition, parts);
}

} // namespace pop::proof
