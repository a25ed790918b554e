#include "symbolic/layout.hpp"

#include "symbolic/evaluate.hpp"
#include "symbolic/rewrite.hpp"

#include <algorithm>
#include <cctype>
#include <tuple>

namespace pop::layout {
namespace {

constexpr unsigned long max_decimal_places = 24;

bool is_negative(const Expr& e) { return split_coefficient(e).first < 0; }

/// From 1; 0 for what is no state.
long state_number(const Expr& e, const States& states) {
  if (e.name().empty()) return 0;
  const auto found = std::ranges::find(states, e.name());
  if (found != states.end()) return found - states.begin() + 1;
  return e.name() == "t" ? std::ssize(states) + 1 : 0;
}

/// With no list of states, every symbol counts.
double degree(const Expr& e, const States* states) {
  if (e.is(Kind::Symbol)) return states == nullptr || state_number(e, *states) > 0 ? 1 : 0;
  if (e.is(Kind::Power))
    return degree(e.arg(0), states) * (e.arg(1).is_number() ? std::max(0.0, evaluate(e.arg(1))) : 1);
  double total = 0;
  for (const Expr& part : e.args())
    total = e.is(Kind::Product) ? total + degree(part, states) : std::max(total, degree(part, states));
  return total;
}

long first_state(const Expr& e, const States& states) {
  long first = state_number(e, states);
  for (const Expr& part : e.args())
    if (const long inner = first_state(part, states); inner > 0 && (first == 0 || inner < first)) first = inner;
  return first;
}

/// Greek, then lower case, then capitals: `β S`, `r K`, `q E`.
int letter_rank(const std::string& name) {
  const auto first = static_cast<unsigned char>(name[0]);
  if (first >= 0x80) return 0;
  return std::islower(first) ? 1 : 2;
}

std::pair<int, long> factor_rank(const Expr& factor, const States& states) {
  if (factor.is_number()) return {0, 0};
  const auto [base, exponent] = split_power(factor);
  const long state = first_state(factor, states);
  if (base.is(Kind::Pi) || (base.is_number() && exponent.is_number())) return {1, 0};
  if (base.is(Kind::Symbol) && state_number(exponent, states) == 0) {
    if (state > 0) return {5, state};
    return base.name().starts_with("eq(") ? std::pair(3, 0) : std::pair(2, letter_rank(base.name()));
  }
  if (base.is(Kind::Sum) && exponent.is_integer()) return {state > 0 ? 6 : 4, state};
  return {7, state};
}

template <class Key>
void sort_by(Exprs& list, const Key& key) {
  std::vector<std::pair<decltype(key(list[0])), std::size_t>> keys;
  for (std::size_t i = 0; i < list.size(); ++i) keys.emplace_back(key(list[i]), i);
  std::sort(keys.begin(), keys.end());
  Exprs sorted;
  for (const auto& entry : keys) sorted.push_back(list[entry.second]);
  list = std::move(sorted);
}

bool is_long_polynomial(const Expr& sum) {
  const auto is_monomial = [](const Expr& term) {
    const auto [base, exponent] = split_power(split_coefficient(term).second);
    return base.args().empty() && exponent.is_integer() && exponent.number() > 0;
  };
  return sum.args().size() > 2 && std::ranges::all_of(sum.args(), is_monomial) && symbols_in(sum).size() == 1;
}

} // namespace

std::optional<std::string> as_decimal(const Rational& number) {
  Integer rest = number.get_den(), scale;
  const unsigned long twos = mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), Integer(2).get_mpz_t());
  const unsigned long fives = mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), Integer(5).get_mpz_t());
  const unsigned long places = std::max(twos, fives);
  if (rest != 1 || fives == 0 || places > max_decimal_places) return std::nullopt;
  mpz_ui_pow_ui(scale.get_mpz_t(), 10, places);
  std::string digits = Integer(number.get_num() * scale / number.get_den()).get_str();
  if (digits.size() <= places) digits.insert(0, places + 1 - digits.size(), '0');
  return digits.insert(digits.size() - places, ".");
}

Quotient as_quotient(const Expr& term, const States& states) {
  const auto [coefficient, rest] = split_coefficient(term);
  const Rational size = ::abs(coefficient);
  Quotient result{coefficient < 0};
  if ((size.get_num() != 1 || rest.is_one()) && as_decimal(size)) {
    result.above.emplace_back(size);
  } else {
    if (size.get_num() != 1) result.above.emplace_back(Rational(size.get_num()));
    if (size.get_den() != 1) result.below.emplace_back(Rational(size.get_den()));
  }
  for (const Expr& factor : rest.is_one() ? Exprs{} : factors_of(rest)) {
    if (factor.is(Kind::Power) && is_negative(factor.arg(1)))
      result.below.push_back(pow(factor.arg(0), -factor.arg(1)));
    else
      result.above.push_back(factor);
  }
  for (Exprs* side : {&result.above, &result.below})
    if (side->size() > 1)
      sort_by(*side, [&](const Expr& factor) {
        return std::pair(factor_rank(factor, states), split_power(factor).first.name());
      });
  return result;
}

Exprs ordered_terms(const Expr& sum, const States& states) {
  Exprs terms = sum.args();
  if (is_long_polynomial(sum)) {
    sort_by(terms, [](const Expr& term) { return -degree(term, nullptr); });
    if (is_negative(terms[0])) std::ranges::reverse(terms);
    return terms;
  }
  sort_by(terms, [&](const Expr& term) {
    const bool has_root = std::ranges::any_of(factors_of(term), [](const Expr& factor) {
      return factor.is(Kind::Call) || (factor.is(Kind::Power) && !factor.arg(1).is_integer());
    });
    return std::tuple(has_root, degree(term, &states), first_state(term, states), is_negative(term),
                      degree(term, nullptr));
  });
  const auto positive = std::ranges::find_if_not(terms, is_negative);
  if (positive != terms.end()) std::rotate(terms.begin(), positive, positive + 1);
  return terms;
}

bool reads_backwards(const Expr& comparison, const States& states) {
  const auto subject_first = [&](const Expr& side) {
    return std::tuple(side.is_constant(), first_state(side, states) == 0, side.size());
  };
  const bool ordered = comparison.relation() == Relation::Less || comparison.relation() == Relation::LessEqual;
  const Expr &left = comparison.arg(0), &right = comparison.arg(1);
  if (subject_first(left) == subject_first(right)) return ordered && !left.is_constant() && order(right, left) < 0;
  return ordered && subject_first(right) < subject_first(left);
}

} // namespace pop::layout
