#include "proof/knowledge.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

namespace pop::proof {
namespace {

/// Beyond this many terms a fact is kept as it is: what it implies is not worth the time.
constexpr std::size_t largest_source = 24;
/// Factoring cannot be interrupted, and past this degree it may take minutes in several variables.
constexpr long highest_factored = 48;

/// A polynomial in floating point.
class Approximation {
public:
  explicit Approximation(const Polynomial& polynomial) {
    for (const Polynomial::Term& term : polynomial.terms()) {
      coefficients_.push_back(term.coefficient.get_d());
      for (std::size_t i = 0; i < term.exponents.size(); ++i) factors_.insert(factors_.end(), term.exponents[i], i);
      ends_.push_back(factors_.size());
    }
  }

  /// Zero when rounding hides the sign.
  double at(const std::vector<double>& point) const {
    double total = 0, scale = 0;
    for (std::size_t k = 0, next = 0; k < ends_.size(); ++k) {
      double term = coefficients_[k];
      while (next < ends_[k]) term *= point[factors_[next++]];
      total += term;
      scale += std::abs(term);
    }
    return std::abs(total) > 1e-7 * scale ? total : 0;
  }

private:
  std::vector<double> coefficients_;
  std::vector<std::size_t> factors_, ends_;
};

bool allows(Signs signs, double value) { return (value > 0 && signs.positive) || (value < 0 && signs.negative); }

/// An equation leading · variable^degree + rest = 0, which gives the variable at a sample.
struct Binomial {
  std::size_t variable, degree;
  Approximation leading, rest;
};

std::optional<Binomial> as_binomial(const Polynomial& equation, const std::set<std::size_t>& taken) {
  for (const std::size_t variable : support_of(equation)) {
    if (taken.contains(variable)) continue;
    const std::vector<Polynomial> parts = equation.coefficients(variable);
    if (std::all_of(parts.begin() + 1, parts.end() - 1, [](const Polynomial& part) { return part.is_zero(); }))
      return Binomial{variable, parts.size() - 1, Approximation(parts.back()), Approximation(parts.front())};
  }
  return std::nullopt;
}

} // namespace

Polynomial::Factorisation factorised(const Polynomial& polynomial) {
  const Polynomial primitive = polynomial.primitive();
  const auto whole = [&]() -> Polynomial::Factorisation {
    return {polynomial.leading_coefficient() / primitive.leading_coefficient(), {{primitive, 1}}};
  };
  if (polynomial.total_degree() > highest_factored && polynomial.term_count() > 8 && support_of(polynomial).size() > 1)
    return whole();
  // If a v + b has a single term for a or b, then any factor free of v is a monomial.
  const std::vector<Polynomial::Term> terms = polynomial.terms();
  bool has_lone_term = false;
  for (std::size_t i = 0; i < polynomial.ring().size(); ++i) {
    std::size_t present = 0, degrees = 0;
    for (const Polynomial::Term& term : terms) {
      present += term.exponents[i] > 0 ? 1 : 0;
      degrees += term.exponents[i];
    }
    if (present == terms.size()) return polynomial.factor();
    has_lone_term =
        has_lone_term || (present > 0 && present == degrees && (present == 1 || present + 1 == terms.size()));
  }
  return has_lone_term ? whole() : polynomial.factor();
}

std::vector<std::size_t> support_of(const Polynomial& polynomial) {
  std::vector<std::size_t> support;
  for (std::size_t i = 0; i < polynomial.ring().size(); ++i)
    if (polynomial.degree(i) > 0) support.push_back(i);
  return support;
}

Polynomial Replacement::apply(const Polynomial& polynomial) const {
  if (polynomial.degree(variable) <= 0) return polynomial;
  const std::vector<Polynomial> parts = polynomial.coefficients(variable);
  Polynomial result = parts.back(), scale(polynomial.ring(), 1);
  for (std::size_t k = parts.size() - 1; k-- > 0;) {
    scale = scale * denominator;
    result = result * numerator + parts[k] * scale;
  }
  return result;
}

Signs Replacement::multiplier(const Polynomial& polynomial) const {
  return denominator_signs.pow(std::max(0L, polynomial.degree(variable)));
}

Knowledge::Knowledge(Ring ring, std::vector<Signs> variables)
    : ring_(std::move(ring)), variables_(std::move(variables)),
      contradictory_(std::ranges::any_of(variables_, &Signs::is_empty)) {}

Polynomial Knowledge::simplified(Polynomial polynomial) const {
  for (std::size_t i = 0; i < variables_.size(); ++i)
    if (variables_[i] == is::zero && polynomial.degree(i) > 0) polynomial = polynomial.substitute(i, Rational(0));
  return polynomial;
}

Signs Knowledge::of_term(const Polynomial::Term& term) const {
  Signs signs = Signs::of(term.coefficient);
  for (std::size_t i = 0; i < variables_.size(); ++i)
    if (term.exponents[i] > 0) signs = signs * variables_[i].pow(static_cast<long>(term.exponents[i]));
  return signs;
}

Signs Knowledge::by_terms(const Polynomial& polynomial) const {
  Signs signs = is::zero;
  for (const Polynomial::Term& term : polynomial.terms())
    if (signs != is::anything) signs = signs + of_term(term);
  return signs;
}

Signs Knowledge::at_a_glance(const Polynomial& polynomial) const {
  Signs signs = by_terms(polynomial);
  if (signs.is_strict() || facts_.empty() || polynomial.is_zero()) return signs;
  const Polynomial primitive = polynomial.primitive();
  for (const PolynomialFact& fact : facts_)
    if (fact.polynomial == primitive) signs = signs & (fact.signs * Signs::of(polynomial.leading_coefficient()));
  return signs;
}

std::optional<std::pair<Rational, Rational>> Knowledge::range_of(std::size_t variable) const {
  std::optional<Rational> lower, upper;
  if (!variables_[variable].negative) lower = 0;
  if (!variables_[variable].positive) upper = 0;
  for (const PolynomialFact& fact : facts_) {
    if (fact.polynomial.term_count() != 2 || fact.polynomial.degree(variable) != 1) continue;
    const std::vector<Polynomial> parts = fact.polynomial.coefficients(variable);
    if (!parts[0].is_constant() || !parts[1].is_constant()) continue;
    const Rational root = -parts[0].leading_coefficient() / parts[1].leading_coefficient();
    if (!fact.signs.negative && (!lower || root > *lower)) lower = root;
    if (!fact.signs.positive && (!upper || root < *upper)) upper = root;
  }
  if (!lower || !upper) return std::nullopt;
  return std::pair(*lower, *upper);
}

bool Knowledge::is_constant(std::size_t variable) const {
  const auto range = range_of(variable);
  return range && (range->second - range->first) * 1'000'000'000 < ::abs(range->second);
}

void Knowledge::assume(PolynomialFact fact) {
  samples_.reset();
  fact.polynomial = simplified(fact.polynomial);
  const Signs known = at_a_glance(fact.polynomial);
  if ((known & fact.signs).is_empty()) contradictory_ = true;
  if (contradictory_ || known.within(fact.signs)) return;
  fact.signs = fact.signs & known;

  const Polynomial::Factorisation factorisation = factorised(fact.polynomial);
  const bool is_nonzero = !fact.signs.zero;
  fact.signs = fact.signs * Signs::of(factorisation.constant);
  Polynomial rest(ring_, 1);
  for (const auto& [factor, power] : factorisation.factors) {
    Signs signs = at_a_glance(factor);
    if (is_nonzero && signs.zero && (factorisation.factors.size() > 1 || power > 1)) {
      record({factor, is::nonzero & signs});
      signs = signs & is::nonzero;
    }
    if (signs.pow(power).is_strict())
      fact.signs = fact.signs * signs.pow(power);
    else
      rest = rest * factor.pow(power % 2 == 0 && fact.signs != is::zero ? 2 : 1);
  }
  fact.polynomial = rest;
  record(std::move(fact));
}

void Knowledge::record(PolynomialFact fact) {
  const Signs known = at_a_glance(fact.polynomial);
  fact.signs = fact.signs & known;
  if (fact.signs.is_empty()) contradictory_ = true;
  if (contradictory_ || known == fact.signs) return;
  if (fact.polynomial.term_count() == 1 && fact.polynomial.total_degree() == 1) {
    variables_[support_of(fact.polynomial).front()] = fact.signs;
    // The new sign may simplify the facts that came before it.
    for (PolynomialFact& earlier : std::exchange(facts_, {})) assume(std::move(earlier));
    return;
  }
  const auto same = std::ranges::find(facts_, fact.polynomial, &PolynomialFact::polynomial);
  if (same != facts_.end()) facts_.erase(same);
  facts_.push_back(fact);
  if (fact.signs.is_one_sided() && fact.polynomial.term_count() <= largest_source) derive_from(fact);
}

/// If the other powers of a variable pull the wrong way, one coefficient carries the sign: k (c - d) - b d > 0 needs c
/// > d.
void Knowledge::derive_from(const PolynomialFact& fact) {
  for (const std::size_t variable : support_of(fact.polynomial)) {
    if (!variables_[variable].is_one_sided()) continue;
    const std::vector<Polynomial> parts = fact.polynomial.coefficients(variable);
    Signs remainder = fact.signs;
    std::vector<std::size_t> open;
    for (std::size_t k = 0; k < parts.size(); ++k) {
      const Signs signs = at_a_glance(parts[k]);
      if (signs.is_one_sided())
        remainder = remainder + -(signs * variables_[variable].pow(static_cast<long>(k)));
      else
        open.push_back(k);
    }
    if (open.size() != 1 || !remainder.is_one_sided()) continue;
    const Signs power = variables_[variable].pow(static_cast<long>(open.front()));
    if (power.zero && remainder.zero) continue;
    assume({parts[open.front()], remainder * (power & is::nonzero)});
  }
}

Knowledge Knowledge::after(const Replacement& change, const PolynomialFact* used) const {
  Knowledge next(ring_, variables_);
  next.variables_[change.variable] = change.new_signs;
  const auto is_touched = [&](const PolynomialFact& fact) { return fact.polynomial.degree(change.variable) > 0; };
  for (const PolynomialFact& fact : facts_)
    if (!is_touched(fact)) next.facts_.push_back(fact);
  next.assume({change.numerator, variables_[change.variable] * change.denominator_signs, change.variable});
  for (const PolynomialFact& fact : facts_)
    if (&fact != used && is_touched(fact))
      next.assume({change.apply(fact.polynomial), fact.signs * change.multiplier(fact.polynomial), fact.came_from});
  return next;
}

std::vector<std::vector<double>> Knowledge::draw_samples() const {
  std::vector<Binomial> equations;
  std::vector<std::pair<Approximation, Signs>> inequalities;
  std::set<std::size_t> taken;
  std::map<std::size_t, std::pair<double, double>> ranges;
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    const auto range = range_of(i);
    if (!range) continue;
    ranges[i] = {range->first.get_d(), range->second.get_d()};
    if (is_constant(i)) taken.insert(i);
  }
  const std::set<std::size_t> constants = taken;
  for (const PolynomialFact& fact : facts_) {
    if (std::ranges::includes(constants, support_of(fact.polynomial))) continue;
    if (fact.signs != is::zero) {
      inequalities.emplace_back(Approximation(fact.polynomial), fact.signs);
      continue;
    }
    auto equation = as_binomial(fact.polynomial, taken);
    if (!equation) return {};
    equations.push_back(std::move(*equation));
    for (const std::size_t variable : support_of(fact.polynomial)) taken.insert(variable);
  }

  std::minstd_rand random(1);
  std::vector<std::vector<double>> samples;
  std::vector<double> point(variables_.size());
  const auto uniform = [&] { return 2 * static_cast<double>(random()) / std::minstd_rand::max() - 1; };
  const auto solves = [&](const Binomial& equation) {
    const double power = -equation.rest.at(point) / equation.leading.at(point);
    double& value = point[equation.variable];
    value = equation.degree == 1 ? power : std::pow(power, 1 / static_cast<double>(equation.degree));
    return std::isfinite(value) && allows(variables_[equation.variable], value);
  };
  for (int attempt = 0; attempt < 400 && samples.size() < 32; ++attempt) {
    for (std::size_t i = 0; i < point.size(); ++i) {
      const bool is_negative = variables_[i].negative && (!variables_[i].positive || uniform() < 0);
      point[i] = variables_[i] == is::zero ? 0 : (is_negative ? -1 : 1) * std::exp((1 + attempt % 4 * 2) * uniform());
    }
    for (const auto& [i, range] : ranges) point[i] = std::lerp(range.first, range.second, std::abs(uniform()));
    if (std::ranges::all_of(equations, solves) &&
        std::ranges::all_of(inequalities, [&](const auto& fact) { return allows(fact.second, fact.first.at(point)); }))
      samples.push_back(point);
  }
  return samples;
}

Signs Knowledge::sampled(const Polynomial& polynomial) const {
  if (!samples_) samples_ = draw_samples();
  Signs seen = is::impossible;
  if (samples_->empty()) return seen;
  const Approximation approximation(polynomial);
  for (const std::vector<double>& point : *samples_) {
    const double value = approximation.at(point);
    seen = seen | Signs{value < 0, false, value > 0};
    if (!seen.is_one_sided()) break;
  }
  return seen;
}

} // namespace pop::proof
