#include "proof/polynomial_sign.hpp"

#include "proof/polynomial_tests.hpp"
#include "support/budget.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::proof {
namespace {

using Method = Remark::Method;

constexpr std::size_t most_terms = 3000;
/// Changes of variable tried at one point of the search.
constexpr std::size_t most_choices = 4;

Expr written(const Polynomial& polynomial) {
  Exprs terms;
  for (const Polynomial::Term& term : polynomial.terms()) {
    Exprs factors{term.coefficient};
    for (std::size_t i = 0; i < term.exponents.size(); ++i)
      if (term.exponents[i] > 0) factors.push_back(pow(placeholder(i), term.exponents[i]));
    terms.push_back(product(factors));
  }
  return sum(terms);
}

Finding plainly(const Polynomial& polynomial, Signs signs) {
  return {signs, [=] { return Account{written(polynomial), {}}; }};
}

Finding remarked(const Polynomial& polynomial, Signs signs, Method method) {
  return {signs, [=] { return Account{written(polynomial), {{method, written(polynomial), signs}}}; }};
}

/// The finding whose formula is built from those of the parts.
Finding joined(Signs signs, std::vector<Finding> parts, std::function<Expr(const Exprs&)> join) {
  return {signs, [parts = std::move(parts), join = std::move(join)] {
            Account whole;
            Exprs formulas;
            for (const Finding& part : parts) {
              const Account account = part.account();
              formulas.push_back(account.shown);
              whole.remarks.insert(whole.remarks.end(), account.remarks.begin(), account.remarks.end());
            }
            whole.shown = join(formulas);
            return whole;
          }};
}

/// A fact slope · variable + rest, to be solved for the variable.
struct Choice {
  const PolynomialFact* fact;
  std::size_t variable;
  Polynomial slope, rest;
  Signs slope_signs;
  bool is_far_bound; ///< it bounds the variable on the side away from zero
  std::size_t cost;
};

std::vector<Choice> choices_for(const Polynomial& goal, const Knowledge& known) {
  std::vector<Choice> choices;
  for (const PolynomialFact& fact : known.facts()) {
    const std::vector<std::size_t> support = support_of(fact.polynomial);
    const auto in_goal = [&](std::size_t variable) { return goal.degree(variable) > 0; };
    if (!fact.signs.is_one_sided() || std::ranges::none_of(support, in_goal)) continue;
    const bool is_equation = fact.signs == is::zero;
    // The bounds on a constant serve interval arithmetic; as a change of variable they only bring in long numbers.
    if (!is_equation && support.size() == 1 && known.is_constant(support.front())) continue;
    for (const std::size_t variable : support) {
      if (fact.polynomial.degree(variable) != 1 || (!is_equation && !in_goal(variable))) continue;
      const std::vector<Polynomial> parts = fact.polynomial.coefficients(variable);
      const Signs slope = known.at_a_glance(parts[1]), own = known.of_variable(variable);
      if (!slope.is_strict()) continue;
      const bool is_far = !is_equation && own.is_one_sided() && !(fact.signs * slope + own).is_one_sided();
      if (!is_equation && !is_far && fact.came_from == variable) continue;
      // Nothing is lost when the variable's own sign follows from the new formula for it.
      const bool is_lossless = ((fact.signs + -known.at_a_glance(parts[0])) * slope).within(own);
      const std::size_t rank = (is_equation ? 0 : 2) + (is_lossless ? 0 : is_far ? 2 : 1) + (in_goal(variable) ? 0 : 5);
      const std::size_t size = (parts[0].term_count() + 2 * parts[1].term_count()) * goal.degree(variable);
      choices.push_back({&fact, variable, parts[1], parts[0], slope, is_far, 1000 * rank + size});
    }
  }
  std::ranges::stable_sort(choices, {}, &Choice::cost);
  if (choices.size() > most_choices) choices.erase(choices.begin() + most_choices, choices.end());
  return choices;
}

/// The polynomial with powers of the variable lowered by the equation, times a power of its leading coefficient.
Polynomial pseudo_remainder(Polynomial polynomial, const Polynomial& equation, std::size_t variable, long& power) {
  const long degree = equation.degree(variable);
  const Polynomial leading = equation.coefficients(variable).back();
  for (power = 0; polynomial.degree(variable) >= degree; ++power) {
    const Polynomial shift =
        Polynomial::variable(polynomial.ring(), variable).pow(polynomial.degree(variable) - degree);
    polynomial = polynomial * leading - equation * polynomial.coefficients(variable).back() * shift;
  }
  return polynomial;
}

class Search {
public:
  explicit Search(int steps) : steps_(steps) {}

  Finding of(const Polynomial& original, const Knowledge& known, bool strict) {
    const Polynomial polynomial = known.simplified(original);
    if (known.is_contradictory()) return plainly(polynomial, is::impossible);
    Goal goal{polynomial, known, strict, plainly(polynomial, known.by_terms(polynomial))};
    if (!goal.best.signs.is_strict()) goal.offer(remarked(polynomial, known.at_a_glance(polynomial), Method::Given));
    if (goal.is_met() || steps_ <= 0 || polynomial.term_count() > most_terms) return goal.best;
    check_budget();
    --steps_;
    if (goal.offer(remarked(polynomial, by_ranges(polynomial, known), Method::Ranges))) return goal.best;
    const Polynomial::Factorisation factorisation = factorised(polynomial);
    if (factorisation.factors.size() == 1 && factorisation.factors.front().second == 1)
      attack(goal);
    else if (!goal.offer(by_factors(factorisation, goal)))
      count_roots(goal);
    return goal.best;
  }

private:
  struct Goal {
    const Polynomial& polynomial;
    const Knowledge& known;
    bool strict;
    Finding best;

    bool is_met() const {
      return best.signs == is::zero || (strict ? best.signs.is_strict() : best.signs.is_one_sided());
    }
    /// Keeps the finding if it says more, and tells whether the search can stop.
    bool offer(Finding finding) {
      finding.signs = finding.signs & best.signs;
      if (finding.signs != best.signs) best = std::move(finding);
      return is_met();
    }
  };

  static bool count_roots(Goal& goal) {
    return goal.offer(remarked(goal.polynomial, by_root_count(goal.polynomial, goal.known),
                               goal.polynomial.total_degree() == 1 ? Method::Bounds : Method::RootCount));
  }

  Finding by_factors(const Polynomial::Factorisation& factorisation, const Goal& goal) {
    Signs signs = Signs::of(factorisation.constant);
    std::vector<Finding> parts;
    std::vector<long> powers;
    for (const auto& [factor, power] : factorisation.factors) {
      const bool is_square = power % 2 == 0 && !goal.strict;
      parts.push_back(is_square ? plainly(factor, goal.known.at_a_glance(factor))
                                : of(factor, goal.known, goal.strict));
      powers.push_back(power);
      signs = signs * parts.back().signs.pow(power);
    }
    return joined(signs, std::move(parts), [powers, constant = factorisation.constant](Exprs factors) {
      for (std::size_t i = 0; i < powers.size(); ++i) factors[i] = pow(factors[i], powers[i]);
      return constant * product(factors);
    });
  }

  /// For an irreducible polynomial.
  void attack(Goal& goal) {
    if (!goal.known.sampled(goal.polynomial).is_one_sided()) return;
    std::vector<std::size_t> variables = support_of(goal.polynomial);
    if (variables.size() == 1 && (goal.offer(by_square(variables.front(), goal)) || count_roots(goal))) return;
    std::ranges::stable_sort(variables, {}, [&](std::size_t variable) { return goal.polynomial.degree(variable); });
    const std::vector<Choice> choices = choices_for(goal.polynomial, goal.known);
    // A rule may spend only part of what is left, so that a dead end does not starve the others.
    const auto sparing = [&](const auto& rule) {
      const int reserve = steps_ / 3;
      steps_ -= reserve;
      const bool is_met = goal.offer(rule());
      steps_ += reserve;
      return is_met || steps_ <= 0;
    };
    const auto changes = [&](bool equations) {
      return std::ranges::any_of(choices, [&](const Choice& choice) {
        const bool is_early = choice.fact->signs == is::zero && goal.polynomial.degree(choice.variable) > 0;
        return is_early == equations && sparing([&] { return by_change(choice, goal); });
      });
    };
    const auto each_variable = [&](Finding (Search::*rule)(std::size_t, const Goal&)) {
      return std::ranges::any_of(variables,
                                 [&](std::size_t v) { return sparing([&] { return (this->*rule)(v, goal); }); });
    };
    if (changes(true) || each_variable(&Search::by_reduction) || each_variable(&Search::by_powers)) return;
    if (each_variable(&Search::by_square) || changes(false)) return;
    goal.offer(remarked(goal.polynomial, by_means(goal.polynomial, goal.known), Method::Means));
  }

  /// Every power of the variable has a coefficient that pulls the same way.
  Finding by_powers(std::size_t variable, const Goal& goal) {
    const std::vector<Polynomial> coefficients = goal.polynomial.coefficients(variable);
    const auto power = [&](std::size_t k) { return goal.known.of_variable(variable).pow(static_cast<long>(k)); };
    Signs seen = is::impossible;
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      if (coefficients[k].is_zero()) continue;
      seen = seen | (goal.known.sampled(coefficients[k]) * power(k));
      if (!seen.is_one_sided() || !power(k).is_one_sided()) return {};
    }
    Signs signs = is::zero;
    std::vector<Finding> parts;
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      parts.push_back(of(coefficients[k], goal.known, goal.strict && signs.zero && !power(k).zero));
      signs = signs + parts.back().signs * power(k);
      if (!signs.is_one_sided()) return {};
    }
    return joined(signs, std::move(parts), [variable](const Exprs& shown) {
      Exprs terms;
      for (std::size_t k = 0; k < shown.size(); ++k)
        for (const Expr& term : terms_of(shown[k])) terms.push_back(term * pow(placeholder(variable), k));
      return sum(terms);
    });
  }

  /// a v² + b v + c = a (v + b/(2 a))² + (4 a c - b²)/(4 a).
  Finding by_square(std::size_t variable, const Goal& goal) {
    if (goal.polynomial.degree(variable) != 2 || goal.polynomial.term_count() > 200) return {};
    const std::vector<Polynomial> parts = goal.polynomial.coefficients(variable);
    const Polynomial gap = parts[2] * parts[0] * 4 - parts[1] * parts[1];
    if (goal.known.sampled(gap).negative) return {};
    const Finding leading = of(parts[2], goal.known, true);
    if (!leading.signs.is_one_sided()) return {};
    const Finding rest = of(gap, goal.known, goal.strict);
    if (rest.signs.negative) return {};
    // Where the leading coefficient vanishes, so does b, and the constant term has the last word.
    if (leading.signs.zero && rest.signs.zero)
      return remarked(goal.polynomial, leading.signs | of(parts[0], goal.known, false).signs, Method::Discriminant);
    const Signs signs = (leading.signs & is::nonzero) * (rest.signs + is::nonnegative);
    return joined(signs, {leading, rest}, [parts, variable](const Exprs& shown) {
      const Expr shift = factored(written(parts[1]) / (2 * written(parts[2])));
      return shown[0] * pow(placeholder(variable) + shift, 2) + shown[1] / (4 * shown[0]);
    });
  }

  /// Lowers the degree by an equation, and compares the two parts of p + q sqrt(u) by their squares.
  Finding by_reduction(std::size_t variable, const Goal& goal) {
    for (const PolynomialFact& fact : goal.known.facts()) {
      if (fact.signs != is::zero || fact.polynomial.degree(variable) < 2) continue;
      const std::vector<Polynomial> equation = fact.polynomial.coefficients(variable);
      const Signs leading = goal.known.at_a_glance(equation.back());
      if (!leading.is_strict()) continue;
      // Lowering one variable can raise another, so only the one of highest degree, or a root, is lowered.
      const bool is_root =
          equation.size() == 3 && equation[1].is_zero() && goal.known.of_variable(variable).is_one_sided();
      if (!is_root && fact.polynomial.degree(variable) < fact.polynomial.total_degree()) continue;
      long power = 0;
      const Polynomial reduced = pseudo_remainder(goal.polynomial, fact.polynomial, variable, power);
      if (power > 0)
        return remarked(goal.polynomial, of(reduced, goal.known, goal.strict).signs * leading.pow(power),
                        Method::Equations);
      if (is_root) return by_conjugate(variable, equation, leading, goal);
    }
    return {};
  }

  Finding by_conjugate(std::size_t root, const std::vector<Polynomial>& equation, Signs leading, const Goal& goal) {
    const std::vector<Polynomial> parts = goal.polynomial.coefficients(root);
    const Polynomial norm = parts[0] * parts[0] * equation[2] + parts[1] * parts[1] * equation[0];
    const Signs excess = of(norm, goal.known, goal.strict).signs * leading;
    if (!excess.is_one_sided()) return {};
    const Signs larger = excess.negative ? of(parts[1], goal.known, true).signs * goal.known.of_variable(root)
                                         : of(parts[0], goal.known, true).signs;
    return remarked(goal.polynomial, excess.zero ? larger | is::zero : larger & is::nonzero, Method::Conjugate);
  }

  Finding changed(const Replacement& change, const Knowledge& known, const PolynomialFact* used, const Goal& goal) {
    --steps_;
    Finding inner = of(change.apply(goal.polynomial), known.after(change, used), goal.strict);
    inner.signs = inner.signs * change.multiplier(goal.polynomial);
    return inner;
  }

  /// The value of the fact becomes a variable, in place of one in which the fact is linear.
  Finding by_change(const Choice& choice, const Goal& goal) {
    if (choice.is_far_bound) return by_segment(choice, goal);
    const Ring& ring = goal.known.ring();
    const Signs signs = choice.fact->signs;
    const Polynomial slack = signs == is::zero ? Polynomial(ring, 0) : Polynomial::variable(ring, choice.variable);
    const Finding inner = changed({choice.variable, slack - choice.rest, choice.slope, choice.slope_signs, signs},
                                  goal.known, choice.fact, goal);
    return {inner.signs,
            [inner, choice, signs, fact = choice.fact->polynomial, degree = goal.polynomial.degree(choice.variable)] {
              Account account = inner.account().with({{placeholder(choice.variable), written(fact)}});
              account.shown = account.shown / pow(written(choice.slope), degree);
              account.remarks.push_back({Method::Given, written(fact), signs});
              return account;
            }};
  }

  /// A variable between 0 and a bound b is b/(1 + s) for some s >= 0, unless it is 0.
  Finding by_segment(const Choice& choice, const Goal& goal) {
    const Ring& ring = goal.known.ring();
    const Polynomial variable = Polynomial::variable(ring, choice.variable), one(ring, 1);
    const Signs own = goal.known.of_variable(choice.variable);
    Signs signs = is::impossible;
    if (own.zero)
      signs = changed({choice.variable, one * 0, one, is::positive, is::zero}, goal.known, nullptr, goal).signs;
    if (!signs.is_one_sided()) return {};
    const Signs stretch = choice.fact->signs.zero ? is::nonnegative : is::positive;
    const Replacement change{choice.variable, -choice.rest, choice.slope * (one + variable), choice.slope_signs,
                             stretch};
    Knowledge away = goal.known;
    away.narrow(choice.variable, is::nonzero);
    const PolynomialFact* used = &away.facts()[choice.fact - goal.known.facts().data()];
    return remarked(goal.polynomial, signs | changed(change, away, used, goal).signs, Method::Bounds);
  }

  int steps_;
};

} // namespace

Expr placeholder(std::size_t index) { return symbol("#" + std::to_string(index)); }

Account Account::with(const Bindings& values) const {
  Account account{substitute(shown, values), remarks};
  for (Remark& remark : account.remarks) remark.subject = substitute(remark.subject, values);
  return account;
}

Finding signs_of(const Polynomial& polynomial, const Knowledge& known, bool strict, int steps) {
  return Search(steps).of(polynomial, known, strict);
}

} // namespace pop::proof
