#include "proof/polynomial_tests.hpp"

#include "proof/linear_program.hpp"
#include "proof/real_roots.hpp"

#include <algorithm>

namespace pop::proof {
namespace {

constexpr long highest_degree = 300;
/// Pairs of a positive and a negative term: the unknowns of the linear program.
constexpr std::size_t most_pairs = 300;

Coefficients univariate(const Polynomial& polynomial, std::size_t variable) {
  Coefficients result;
  for (const Polynomial& part : polynomial.coefficients(variable)) result.push_back(part.leading_coefficient());
  return result;
}

/// Shares the positive terms out among the negative ones, so that each of those is the geometric mean of its shares.
bool can_share(const std::vector<Polynomial::Term>& gains, const std::vector<Polynomial::Term>& losses,
               const std::vector<std::size_t>& variables) {
  const std::size_t pairs = gains.size() * losses.size(), width = pairs + gains.size();
  LinearProgram<Rational> program{{}, {}, std::vector<Rational>(width)};
  const auto new_row = [&](const Rational& right) -> std::vector<Rational>& {
    program.right.push_back(right);
    return program.rows.emplace_back(width);
  };
  for (std::size_t i = 0; i < gains.size(); ++i) {
    std::vector<Rational>& row = new_row(::abs(gains[i].coefficient));
    for (std::size_t j = 0; j <= losses.size(); ++j) row[j * gains.size() + i] = 1;
  }
  for (std::size_t j = 0; j < losses.size(); ++j) {
    const Rational weight = ::abs(losses[j].coefficient);
    std::fill_n(new_row(weight).begin() + j * gains.size(), gains.size(), 1);
    for (const std::size_t variable : variables) {
      std::vector<Rational>& row = new_row(weight * losses[j].exponents[variable]);
      for (std::size_t i = 0; i < gains.size(); ++i) row[j * gains.size() + i] = gains[i].exponents[variable];
    }
  }
  return minimise(program).has_value();
}

} // namespace

Signs by_root_count(const Polynomial& polynomial, const Knowledge& known) {
  const std::vector<std::size_t> support = support_of(polynomial);
  if (support.size() != 1) return is::anything;
  const std::size_t variable = support.front();
  std::vector<std::pair<Coefficients, Signs>> facts{{{0, 1}, known.of_variable(variable)}};
  Polynomial all = polynomial * Polynomial::variable(known.ring(), variable);
  for (const PolynomialFact& fact : known.facts()) {
    if (support_of(fact.polynomial) != support) continue;
    facts.emplace_back(univariate(fact.polynomial, variable), fact.signs);
    all = all * fact.polynomial;
  }
  if (all.degree(variable) > highest_degree) return is::anything;

  const Coefficients goal = univariate(polynomial, variable);
  Signs signs = is::impossible;
  const auto visit = [&](const auto& sign_here) {
    if (std::ranges::all_of(facts,
                            [&](const auto& fact) { return Signs::of(sign_here(fact.first)).within(fact.second); }))
      signs = signs | Signs::of(sign_here(goal));
  };
  const auto visit_rational = [&](const Rational& x) { visit([&](const Coefficients& p) { return value_at(p, x); }); };
  const std::vector<RealRoot> roots = real_roots(univariate(all, variable));
  visit_rational(roots.front().low - 1);
  for (std::size_t i = 0; i < roots.size(); ++i) {
    visit([&](const Coefficients& p) { return roots[i].sign_of(p); });
    visit_rational(i + 1 < roots.size() ? Rational((roots[i].high + roots[i + 1].low) / 2)
                                        : Rational(roots[i].high + 1));
  }
  return signs;
}

Signs by_ranges(const Polynomial& polynomial, const Knowledge& known) {
  constexpr long precision = 128;
  if (known.facts().empty()) return is::anything;
  std::map<std::size_t, Interval> box;
  for (const std::size_t variable : support_of(polynomial)) {
    const auto range = known.range_of(variable);
    if (!range || range->first > range->second) return is::anything;
    box.emplace(variable, Interval::between(range->first, range->second, precision));
  }
  Interval total;
  for (const Polynomial::Term& term : polynomial.terms()) {
    Interval value(term.coefficient, precision);
    for (const auto& [variable, range] : box)
      if (term.exponents[variable] > 0) value = value * pow(range, static_cast<long>(term.exponents[variable]));
    total = total + value;
  }
  return total.is_positive() ? is::positive : total.is_negative() ? is::negative : is::anything;
}

Signs by_means(const Polynomial& polynomial, const Knowledge& known) {
  const std::vector<Polynomial::Term> terms = polynomial.terms();
  // The leading term is a corner of the Newton polytope, so it is the mean of no others.
  const Signs side = known.of_term(terms.front()) | is::zero;
  if (!side.is_one_sided()) return is::anything;
  std::vector<Polynomial::Term> gains, losses;
  Rational surplus = 0;
  bool are_gains_strict = true;
  for (const Polynomial::Term& term : terms) {
    const bool is_gain = known.of_term(term).within(side);
    (is_gain ? gains : losses).push_back(term);
    surplus += (is_gain ? 1 : -1) * ::abs(term.coefficient);
    are_gains_strict = are_gains_strict && !(is_gain && known.of_term(term).zero);
  }
  if (surplus < 0 || gains.size() * losses.size() > most_pairs || !can_share(gains, losses, support_of(polynomial)))
    return is::anything;
  return surplus > 0 && are_gains_strict ? side & is::nonzero : side;
}

} // namespace pop::proof
