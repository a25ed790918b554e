#include "jit/arrange.hpp"

#include "support/lists.hpp"
#include "symbolic/rewrite.hpp"

namespace pop::jit {
namespace {

class Hoister {
public:
  explicit Hoister(const Layout& states) : states_(states) {}

  Expr operator()(const Expr& e) {
    if (const auto found = known_.find(e); found != known_.end()) return found->second;
    const Expr replaced = replace(e);
    return known_[e] = replaced;
  }

  Hoisted result;

private:
  bool is_fixed(const Expr& e) const { return !states_.is_read_by(e) && !depends_on(e, time_symbol()); }

  Expr replace(const Expr& e) {
    if (e.is_number()) return e;
    // Numbers stay in place, so that the emitter still sees the pair in c - c exp(x).
    const bool has_coefficient = e.is(Kind::Product) && e.arg(0).is_number();
    if (is_fixed(e) && !e.is_condition() && !has_coefficient) {
      result.constants.push_back(e);
      return result.names.emplace_back(symbol('#' + std::to_string(result.names.size())));
    }
    Exprs arguments, fixed;
    for (const Expr& argument : e.args()) {
      if (e.is(Kind::Product) && !argument.is_number() && is_fixed(argument))
        fixed.push_back(argument);
      else
        arguments.push_back((*this)(argument));
    }
    if (!fixed.empty()) arguments.push_back((*this)(product(fixed)));
    return e.is(Kind::Product) ? product(arguments) : e.args().empty() ? e : with_args(e, arguments);
  }

  const Layout& states_;
  std::unordered_map<Expr, Expr> known_;
};

bool is_reciprocal(const Expr& e) { return e.is(Kind::Power) && e.arg(1) == Expr(-1); }

void collect_quotients(const Expr& e, const Expr& multiplier, const Layout& states, std::vector<Quotient>& parts) {
  const auto add = [&](const Expr& coefficient, const Expr& reciprocal) {
    const auto known = std::ranges::find(parts, reciprocal, &Quotient::reciprocal);
    (known != parts.end() ? *known : parts.emplace_back(Quotient{0, reciprocal})).coefficient += coefficient;
  };
  const auto divides = [](const Expr& part) { return !find_all(part, is_reciprocal).empty(); };
  for (const Expr& term : terms_of(e)) {
    Exprs slow, fast;
    for (const Expr& factor : factors_of(term)) (divides(factor) ? slow : fast).push_back(factor);
    // The two terms of 1 - 1/(1 + x) stay together, for the emitter to keep their digits.
    if (slow.size() == 1 && is_reciprocal(slow[0]) && states.is_read_by(product(fast)))
      add(multiplier * product(fast), slow[0]);
    else if (slow.size() == 1 && slow[0].is(Kind::Sum))
      collect_quotients(slow[0], multiplier * product(fast), states, parts);
    else
      add(multiplier * term, 1);
  }
}

} // namespace

Hoisted hoist_constants(const Exprs& formulas, const Layout& states) {
  Hoister hoister(states);
  for (const Expr& formula : formulas) {
    const Expr replaced = hoister(formula);
    hoister.result.formulas.push_back(replaced);
  }
  return hoister.result;
}

Exprs reciprocals_in(const Exprs& formulas) {
  Exprs found;
  for (const Expr& formula : formulas) found = joined(found, find_all(formula, is_reciprocal));
  return found;
}

Expr pull_common_factors(const Expr& e) {
  if (!e.is(Kind::Sum)) return e;
  Exprs common = factors_of(e.arg(0));
  for (const Expr& term : e.args())
    std::erase_if(common,
                  [&](const Expr& factor) { return factor.is_number() || !contains(factors_of(term), factor); });
  Exprs rests;
  for (const Expr& term : e.args()) {
    Exprs factors = factors_of(term);
    std::erase_if(factors, [&](const Expr& factor) { return contains(common, factor); });
    rests.push_back(product(factors));
  }
  return product(common) * sum(rests);
}

std::vector<Quotient> split_quotients(const Expr& e, const Layout& states) {
  std::vector<Quotient> parts{{0, 1}};
  collect_quotients(e, 1, states, parts);
  return parts;
}

} // namespace pop::jit
