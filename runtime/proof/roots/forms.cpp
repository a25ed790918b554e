#include "proof/roots/forms.hpp"

#include "support/budget.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/rational_function.hpp"

#include <algorithm>
#include <cmath>

namespace pop::roots {
namespace {

// Past these sizes factoring takes seconds, and interval search is the better method.
constexpr std::size_t max_terms = 4000, max_sparse_terms = 30;
constexpr long max_degree = 600;
constexpr double max_steps = 200, steps_shown = 10;

/// Hides kernels behind symbols, so that algebra leaves them as they are written.
class Mask {
public:
  Expr hide(const Expr& e) {
    if (e.args().empty()) return e;
    if (const auto known = hidden_.find(e); known != hidden_.end()) return known->second;
    Expr result = compute(e);
    return hidden_.emplace(e, std::move(result)).first->second;
  }

  Expr reveal(const Expr& e) const { return originals_.empty() ? e : expand(substitute(e, originals_)); }

private:
  Expr compute(const Expr& e) {
    if (!is_kernel(e)) {
      Exprs arguments;
      for (const Expr& argument : e.args()) arguments.push_back(hide(argument));
      return with_args(e, arguments);
    }
    if (e.is(Kind::Power) && e.arg(1).is_number() && e.arg(0).is(Kind::Symbol))
      if (const Expr whole = call(Function::Floor, {e.arg(1)}); !whole.is_zero())
        return pow(e.arg(0), whole) * hide(pow(e.arg(0), e.arg(1) - whole));
    Expr name = symbol("kernel#" + std::to_string(originals_.size()));
    originals_.emplace(name, e);
    return name;
  }

  std::unordered_map<Expr, Expr> hidden_;
  Bindings originals_;
};

void add_factors(const Expr& e, Exprs& factors, bool irreducible) {
  if ((e.is_number() && !e.is_zero()) || e.is(Function::Exp)) return;
  if (e.is(Kind::Product)) {
    for (const Expr& part : e.args()) add_factors(part, factors, irreducible);
  } else if (e.is(Kind::Power) && proof::enclose(e.arg(1)).sign()) {
    if (proof::enclose(e.arg(1)).is_positive()) add_factors(e.arg(0), factors, false);
  } else if (e.is(Kind::Sum) && is_linear(e)) {
    factors.push_back(sum({0, e / split_coefficient(e.args().back()).first}));
  } else if (!e.is(Kind::Sum) || irreducible) {
    factors.push_back(e);
  } else {
    Mask mask;
    const Polynomial numerator = rational_function(mask.hide(e)).numerator;
    if (numerator.is_zero()) return factors.push_back(0);
    const bool is_high = numerator.total_degree() > max_degree;
    if (numerator.term_count() > (is_high ? max_sparse_terms : max_terms)) throw OutOfBudget();
    if (is_high) return factors.push_back(mask.reveal(numerator.to_expr()));
    for (const auto& [factor, count] : numerator.factor().factors)
      add_factors(mask.reveal(factor.to_expr()), factors, true);
  }
}

std::vector<Piece> steps_of(const Expr& argument, const proof::Box& box, bool& covered) {
  const proof::Interval range = proof::enclose(argument, box);
  double low = std::floor(range.lower()), high = std::floor(range.upper());
  if (high - low > max_steps || std::max(-low, high) > 1e15) {
    covered = false;
    low = std::clamp(-steps_shown, low, std::max(low, high - 2 * steps_shown));
    high = low + 2 * steps_shown;
  }
  std::vector<Piece> pieces;
  for (long step = 0; step <= high - low && std::abs(low) <= 1e15; ++step) {
    const Expr level = exactly(low) + step;
    pieces.push_back({less_equal(level, argument) && less(argument, level + 1), level});
  }
  return pieces;
}

Expr needed_by(const Expr& e) {
  const Expr& u = e.arg(0);
  if (e.is(Kind::Power)) {
    const Expr& exponent = e.arg(1);
    if (exponent.is_integer()) return exponent.number() < 0 ? not_equal(u, 0) : truth(true);
    if (const auto sign = proof::enclose(exponent).sign()) return sign > 0 ? greater_equal(u, 0) : greater(u, 0);
    return greater(u, 0) || (equal(u, 0) && greater(exponent, 0));
  }
  switch (e.function()) {
  case Function::Ln: return greater(u, 0);
  case Function::Tan: return not_equal(call(Function::Cos, {u}), 0);
  case Function::Asin:
  case Function::Acos: return less_equal(-1, u) && less_equal(u, 1);
  case Function::Acosh: return greater_equal(u, 1);
  case Function::Atanh: return less(-1, u) && less(u, 1);
  default: return truth(true);
  }
}

} // namespace

bool is_switch(const Expr& e) {
  static constexpr std::array switches{Function::Min,  Function::Max,   Function::Abs,
                                       Function::Sign, Function::Floor, Function::Mod};
  return e.is(Kind::If) || (e.is(Kind::Call) && std::ranges::find(switches, e.function()) != switches.end());
}

std::optional<Expr> outer_switch(const Exprs& formulas) {
  std::optional<Expr> outer;
  for (const Expr& e : formulas)
    for (const Expr& found : find_all(e, is_switch))
      if (!outer || found.depth() > outer->depth()) outer = found;
  return outer;
}

std::vector<Piece> pieces_of(const Expr& a_switch, const proof::Box& box, bool& covered) {
  const Expr &a = a_switch.arg(0), &b = a_switch.args().back();
  if (a_switch.is(Kind::If)) return {{a, a_switch.arg(1)}, {!a, b}};
  switch (a_switch.function()) {
  case Function::Min: return {{less_equal(a, b), a}, {less(b, a), b}};
  case Function::Max: return {{less_equal(b, a), a}, {less(a, b), b}};
  case Function::Abs: return {{less_equal(0, a), a}, {less(a, 0), -a}};
  case Function::Sign: return {{less(0, a), 1}, {less(a, 0), -1}, {equal(a, 0), 0}};
  case Function::Mod: return {{not_equal(b, 0), a - b * call(Function::Floor, {a / b})}};
  default: return steps_of(a, box, covered);
  }
}

proof::Box narrowed_by(const Exprs& equations, proof::Box box) {
  for (const Expr& e : equations)
    for (const Expr& term : terms_of(e)) {
      const auto [coefficient, x] = split_coefficient(term);
      if (!x.is(Kind::Symbol)) continue;
      const proof::Interval range = intersect(proof::enclose(x, box), proof::enclose((term - e) / coefficient, box));
      if (!range.is_empty()) box.insert_or_assign(x, range);
    }
  return box;
}

Expr where_defined(const Expr& e) {
  Exprs parts;
  for (const Expr& part : find_all(e, [](const Expr& inner) { return inner.is(Kind::Power) || inner.is(Kind::Call); }))
    parts.push_back(needed_by(part));
  return all_of(parts);
}

Expr closure_of(const Expr& condition) {
  if (!condition.is(Kind::Compare)) {
    Exprs parts;
    for (const Expr& part : condition.args()) parts.push_back(closure_of(part));
    return with_args(condition, parts);
  }
  if (condition.relation() == Relation::NotEqual) return truth(true);
  return condition.relation() == Relation::Less ? less_equal(condition.arg(0), condition.arg(1)) : condition;
}

bool is_kernel(const Expr& e) {
  return e.is(Kind::Call) || e.is(Kind::If) || (e.is(Kind::Power) && !e.arg(1).is_integer());
}

Exprs kernels_in(const Exprs& formulas, const Exprs& variables) {
  Exprs kernels;
  for (const Expr& e : formulas)
    for (const Expr& kernel : find_all(e, is_kernel))
      if (depends_on(kernel, variables) && std::ranges::find(kernels, kernel) == kernels.end())
        kernels.push_back(kernel);
  return kernels;
}

bool is_linear(const Expr& e) {
  return std::ranges::all_of(terms_of(e), [](const Expr& term) {
    const bool scaled = term.is(Kind::Product) && term.args().size() == 2 && term.arg(0).is_number();
    return term.is_number() || (scaled ? term.arg(1) : term).is(Kind::Symbol);
  });
}

Exprs vanishing_factors(const Expr& e) {
  Exprs factors;
  add_factors(e, factors, false);
  std::sort(factors.begin(), factors.end(),
            [](const Expr& a, const Expr& b) { return a.size() != b.size() ? a.size() < b.size() : order(a, b) < 0; });
  factors.erase(std::unique(factors.begin(), factors.end()), factors.end());
  return factors;
}

std::optional<Exprs> powers_of(const Expr& e, const Expr& x) {
  std::vector<Exprs> terms;
  for (const Expr& term : terms_of(e)) {
    std::size_t degree = 0;
    Exprs others;
    for (const Expr& factor : factors_of(term)) {
      const auto [base, exponent] = split_power(factor);
      if (base == x && exponent.is_integer() && exponent.number() > 0 && exponent.number() <= max_degree)
        degree = exponent.number().get_num().get_ui();
      else if (depends_on(factor, x))
        return std::nullopt;
      else
        others.push_back(factor);
    }
    if (terms.size() <= degree) terms.resize(degree + 1);
    terms[degree].push_back(product(others));
  }
  Exprs result;
  for (const Exprs& group : terms) result.push_back(sum(group));
  return result;
}

Expr pseudo_remainder(const Exprs& a, const Exprs& b, const Expr& x) {
  Mask mask;
  Exprs all;
  for (const Exprs* polynomial : {&a, &b})
    for (const Expr& coefficient : *polynomial) all.push_back(mask.hide(coefficient));
  const std::vector<RationalFunction> converted = rational_functions(all);
  const std::span divisor = std::span(converted).subspan(a.size());
  std::vector<RationalFunction> rest(converted.begin(), converted.begin() + std::ssize(a));
  while (rest.size() >= divisor.size()) {
    const RationalFunction top = rest.back();
    rest.pop_back();
    if (top.numerator.is_zero()) continue;
    if (top.numerator.term_count() > max_terms) throw OutOfBudget();
    for (RationalFunction& coefficient : rest) coefficient = coefficient * divisor.back();
    const std::size_t shift = rest.size() + 1 - divisor.size();
    for (std::size_t k = 0; k + 1 < divisor.size(); ++k) rest[shift + k] = rest[shift + k] - top * divisor[k];
  }
  Exprs terms;
  for (const auto& [above, below] : rest) terms.push_back(above.to_expr() / below.to_expr() * pow(x, terms.size()));
  return mask.reveal(sum(terms));
}

} // namespace pop::roots
