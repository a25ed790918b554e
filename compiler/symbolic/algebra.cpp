#include "symbolic/algebra.hpp"

#include "support/budget.hpp"
#include "symbolic/rational_function.hpp"
#include "symbolic/rewrite.hpp"

#include <algorithm>
#include <unordered_map>

namespace pop {
namespace {

constexpr std::size_t max_expanded_terms = 200'000;
constexpr std::size_t max_remembered = 2048;

Expr multiply_out(const Expr& a, const Expr& b) {
  const Exprs left = terms_of(a), right = terms_of(b);
  if (left.size() * right.size() > max_expanded_terms) throw OutOfBudget();
  Exprs terms;
  for (const Expr& x : left) {
    check_budget();
    for (const Expr& y : right) terms.push_back(x * y);
  }
  return sum(terms);
}

bool is_power_of_sum(const Expr& e) {
  return e.is(Kind::Power) && e.arg(1).is_integer() && e.arg(1).number() > 0 && !e.arg(0).args().empty();
}

struct Expansion {
  std::unordered_map<Expr, Expr> memo;

  Expr operator()(const Expr& e) {
    if (!e.is(Kind::Sum) && !e.is(Kind::Product) && !is_power_of_sum(e)) return e;
    if (const auto known = memo.find(e); known != memo.end()) return known->second;
    Expr result = of(e);
    // A product of roots can bring out a new sum.
    if (result != e) result = (*this)(result);
    return memo.emplace(e, std::move(result)).first->second;
  }

  Expr of(const Expr& e) {
    Exprs parts;
    for (const Expr& argument : e.args()) parts.push_back((*this)(argument));
    if (std::ranges::none_of(parts, [](const Expr& part) { return part.is(Kind::Sum); }) || e.is(Kind::Sum))
      return with_args(e, parts);
    Expr result = 1;
    if (e.is(Kind::Power))
      for (Rational count = e.arg(1).number(); count > 0; --count) result = multiply_out(result, parts[0]);
    else
      for (const Expr& part : parts) result = multiply_out(result, part);
    return result;
  }
};

using Test = std::function<bool(const Expr&)>;

/// The factors known to be positive, and the product of the others.
std::pair<Exprs, Expr> positive_factors(const Expr& e, const Test& is_positive) {
  Exprs positive, others;
  for (const Expr& factor : factors_of(e)) {
    if (factor.is_number()) {
      positive.push_back(abs(factor));
      others.emplace_back(sgn(factor.number()));
    } else {
      (factor.is(Function::Exp) || is_positive(split_power(factor).first) ? positive : others).push_back(factor);
    }
  }
  return {positive, product(others)};
}

Expr split_node(const Expr& e, const Test& is_positive) {
  if (e.is(Function::Exp)) {
    Exprs powers, others;
    for (const Expr& term : terms_of(e.arg(0))) {
      const Exprs factors = factors_of(term);
      const auto logarithm = std::ranges::find_if(factors, [](const Expr& factor) { return factor.is(Function::Ln); });
      if (logarithm == factors.end())
        others.push_back(term);
      else
        powers.push_back(pow(logarithm->arg(0), term / *logarithm));
    }
    return product(powers) * exp(sum(others));
  }
  const bool is_real_power = e.is(Kind::Power) && !e.arg(1).is_integer();
  if (!is_real_power && !e.is(Function::Ln) && !e.is(Function::Abs)) return e;
  const auto [positive, rest] = positive_factors(e.arg(0), is_positive);
  if (e.is(Function::Abs)) return product(positive) * abs(rest);
  Exprs parts{is_real_power ? pow(rest, e.arg(1)) : ln(rest)};
  for (const Expr& factor : positive) {
    const auto [base, exponent] = split_power(factor);
    parts.push_back(is_real_power ? pow(base, exponent * e.arg(1)) : exponent * ln(base));
  }
  return is_real_power ? product(parts) : sum(parts);
}

} // namespace

Fraction fraction(const Expr& e) {
  const RationalFunction function = rational_function(e);
  return {function.numerator.to_expr(), function.denominator.to_expr()};
}

Expr expand(const Expr& e) { return Expansion{}(e); }

Factors factorise(const Expr& e) {
  if (e.is_number()) return {e.number(), {}};
  if (e.is(Kind::Symbol)) return {1, {{e, 1}}};
  // Provers and simplifiers ask about the same formulas many times.
  thread_local std::unordered_map<Expr, Factors> remembered;
  if (const auto known = remembered.find(e); known != remembered.end()) return known->second;
  Factors result = factorise(rational_function(e));
  if (remembered.size() >= max_remembered) remembered.clear();
  remembered.emplace(e, result);
  return result;
}

Expr factored(const Expr& e) { return to_expr(factorise(e)); }

bool is_identically_zero(const Expr& e) {
  return e.args().empty() ? e.is_zero() : rational_function(e).numerator.is_zero();
}

std::optional<Exprs> coefficients(const Expr& e, const Expr& variable) {
  const auto [above, below] = rational_functions({e}, {variable})[0];
  const Exprs& variables = above.ring().variables();
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const bool occurs = below.degree(i) > 0 || (i > 0 && above.degree(i) > 0);
    if (occurs && depends_on(variables[i], variable)) return std::nullopt;
  }
  Exprs result;
  for (const Polynomial& coefficient : above.coefficients(0)) {
    const RationalFunction part = lowest_terms(coefficient, below);
    result.push_back(part.numerator.to_expr() / part.denominator.to_expr());
  }
  return result;
}

bool is_rational_in(const Expr& e, const Exprs& variables) {
  const auto breaks_it = [&](const Expr& part) {
    if (part.args().empty() || part.is(Kind::Sum) || part.is(Kind::Product)) return false;
    return !(part.is(Kind::Power) && part.arg(1).is_integer()) && depends_on(part, variables);
  };
  return find_all(e, breaks_it).empty();
}

Expr split_positive(const Expr& e, const Test& is_positive) {
  return rewrite(e, [&](const Expr& part) { return split_node(part, is_positive); });
}

} // namespace pop
