// Looks for the shortest arrangement of a formula: as given, factored, or collected on one of its variables.
#include "symbolic/simplify.hpp"
#include "support/budget.hpp"
#include "symbolic/layout.hpp"
#include "symbolic/rational_function.hpp"
#include "symbolic/rewrite.hpp"

#include <algorithm>
#include <unordered_map>

namespace pop {
namespace {

/// Collecting tries every variable at every level. Longer polynomials, and later tries, take the commonest one alone.
constexpr std::size_t max_searched_terms = 24;
constexpr int max_searches = 60;
constexpr std::size_t max_collected_terms = 400;
constexpr std::size_t max_simplified_size = 20'000;

bool is_negative(const Expr& e) { return split_coefficient(e).first < 0; }

bool is_reciprocal(const Expr& e) { return e.is(Kind::Power) && is_negative(e.arg(1)); }

Expr shorter(const Expr& a, const Expr& b) { return written_length(b) < written_length(a) ? b : a; }

Expr negated_terms(const Expr& e) {
  Exprs terms;
  for (const Expr& term : terms_of(e)) terms.push_back(-term);
  return sum(terms);
}

/// Turns a difference round to absorb a leading minus: -(x - 1) y is (1 - x) y.
Expr absorb_sign(const Expr& e) {
  if (!e.is(Kind::Product) || !is_negative(e)) return e;
  Expr best = e;
  for (std::size_t i = 1; i < e.args().size(); ++i) {
    const auto [base, exponent] = split_power(e.arg(i));
    if (!base.is(Kind::Sum) || !exponent.is_integer() || mpz_even_p(exponent.number().get_num_mpz_t())) continue;
    if (std::ranges::none_of(base.args(), is_negative)) continue;
    Exprs factors = e.args();
    factors[0] = -factors[0];
    factors[i] = pow(negated_terms(base), exponent);
    const Expr turned = product(factors);
    // A difference in the denominator is left as it is when the numerator has one.
    if (best == e || (exponent.number() > 0 && written_length(turned) <= written_length(best))) best = turned;
  }
  return best;
}

/// (a b - x)/(a c - 1) is usually written (x - a b)/(1 - a c): with the simplest terms positive.
Expr with_simple_terms_positive(const Expr& e) {
  Exprs factors = factors_of(e);
  int turned = 0;
  for (Expr& factor : factors) {
    const auto [base, exponent] = split_power(factor);
    if (!base.is(Kind::Sum) || base.args().size() != 2 || abs(exponent) != 1) continue;
    const auto weight = [](const Expr& term) { return term.is_number() ? 0 : split_coefficient(term).second.size(); };
    const auto [simple, other] = std::ranges::minmax(base.args(), {}, weight);
    if (weight(simple) == weight(other) || !is_negative(simple) || is_negative(other)) continue;
    factor = pow(negated_terms(base), exponent);
    ++turned;
  }
  return turned == 2 && std::ranges::any_of(factors, is_reciprocal) ? product(factors) : e;
}

class Simplifier {
public:
  Expr operator()(const Expr& e) {
    if (e.args().empty() || e.size() > max_simplified_size) return e;
    if (const auto known = memo_.find(e); known != memo_.end()) return known->second;
    Exprs arguments;
    for (const Expr& argument : e.args()) arguments.push_back((*this)(argument));
    Expr best = absorb_sign(with_args(e, arguments));
    if (may_shorten(best)) best = within(1.0, [&] { return rearranged(best); }).value_or(best);
    return memo_.emplace(e, with_simple_terms_positive(best)).first->second;
  }

private:
  static bool may_shorten(const Expr& e) {
    const auto has_sum = [](const Expr& factor) { return split_power(factor).first.is(Kind::Sum); };
    return e.is(Kind::Sum) || (e.is(Kind::Product) && std::ranges::any_of(e.args(), has_sum));
  }

  Expr rearranged(const Expr& e) {
    searches_left_ = max_searches;
    const RationalFunction function = rational_function(e);
    Expr best = shorter(e, absorb_sign(tidy(function.numerator) / tidy(function.denominator)));
    if (function.numerator.term_count() <= max_searched_terms) best = shorter(best, absorb_sign(collected(function)));
    return best;
  }

  Expr tidy(const Polynomial& polynomial) {
    if (polynomial.term_count() < 2) return polynomial.to_expr();
    const auto [constant, factors] = polynomial.factor();
    Exprs parts{constant};
    for (const auto& [factor, count] : factors) parts.push_back(pow(irreducible(factor), count));
    const Expr in_factors = product(parts), flat = polynomial.to_expr();
    return written_length(flat) + 2 < written_length(in_factors) ? flat : in_factors;
  }

  Expr irreducible(const Polynomial& polynomial) {
    Expr flat = polynomial.to_expr();
    if (polynomial.term_count() < 3 || polynomial.term_count() > max_collected_terms) return flat;
    if (const auto known = arranged_.find(flat); known != arranged_.end()) return known->second;
    return arranged_[flat] = shorter(flat, collected(whole(polynomial)));
  }

  /// As a sum over the powers of one variable, each coefficient factored.
  Expr collected(const RationalFunction& function) {
    const Polynomial& polynomial = function.numerator;
    std::optional<Expr> best;
    for (const std::size_t variable : candidates(polynomial)) {
      Exprs terms;
      long power = 0;
      for (const Polynomial& coefficient : polynomial.coefficients(variable)) {
        const RationalFunction part = lowest_terms(coefficient, function.denominator);
        terms.push_back(tidy(part.numerator) / tidy(part.denominator) *
                        pow(polynomial.ring().variables()[variable], power++));
      }
      best = best ? shorter(*best, sum(terms)) : sum(terms);
    }
    return best ? *best : polynomial.to_expr() / function.denominator.to_expr();
  }

  std::vector<std::size_t> candidates(const Polynomial& polynomial) {
    std::vector<std::size_t> uses(polynomial.ring().size()), variables;
    for (const Polynomial::Term& term : polynomial.terms())
      for (std::size_t i = 0; i < uses.size(); ++i) uses[i] += term.exponents[i] > 0 ? 1 : 0;
    for (std::size_t i = 0; i < uses.size(); ++i)
      if (uses[i] > 0) variables.push_back(i);
    if (variables.empty() || (polynomial.term_count() <= max_searched_terms && searches_left_-- > 0)) return variables;
    return {static_cast<std::size_t>(std::ranges::max_element(uses) - uses.begin())};
  }

  std::unordered_map<Expr, Expr> memo_, arranged_;
  int searches_left_ = max_searches;
};

std::size_t digits(const Rational& number) {
  const auto decimal = layout::as_decimal(::abs(number));
  const std::size_t as_fraction = mpz_sizeinbase(number.get_num_mpz_t(), 10) +
                                  (number.get_den() == 1 ? 0 : 1 + mpz_sizeinbase(number.get_den_mpz_t(), 10));
  return decimal ? std::min(decimal->size(), as_fraction) : as_fraction;
}

} // namespace

std::size_t written_length(const Expr& e) {
  if (e.size() > max_simplified_size) return 4 * e.size();
  if (e.is_number()) return 2 + digits(e.number());
  if (e.args().empty()) return 4;
  std::size_t length = 0;
  for (const Expr& argument : e.args()) length += written_length(argument);
  if (e.is(Kind::Sum)) return length + 2 * e.args().size() + (std::ranges::all_of(e.args(), is_negative) ? 2 : 0);
  if (e.is(Kind::Product)) return e.arg(0) == Expr(-1) ? length - 3 : length;
  // A fraction below a fraction bar is hard to read.
  if (is_reciprocal(e) && e.arg(0).is(Kind::Sum))
    length += 8 * std::ranges::count_if(e.arg(0).args(),
                                        [](const Expr& term) { return !find_all(term, is_reciprocal).empty(); });
  if (e.is(Kind::Power) && e.arg(1).is_integer()) return e.arg(1) == Expr(-1) ? length - 2 : length - 1;
  return length + 4;
}

Expr simplify(const Expr& e) { return Simplifier()(e); }

} // namespace pop
