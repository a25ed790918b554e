#include "analysis/invariance/envelope.hpp"

#include "proof/signs.hpp"
#include "proof/steps.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>

namespace pop::invariance {
namespace {

using proof::is_evident;

constexpr std::size_t most_choices = 64;

class Enveloper {
public:
  Enveloper(const Exprs& states, const Bindings& ceilings, const Expr& given)
      : states_(states), ceilings_(ceilings), given_(given) {}

  std::optional<Expr> bound(const Expr& coefficient, const Expr& shape, bool has_member) const {
    Exprs present = states_;
    std::erase_if(present, [&](const Expr& x) { return !depends_on(shape, x); });
    Expr term = coefficient * shape;
    const bool is_loss = holds(less_equal(coefficient, 0));
    if (present.empty() || (has_member && present.size() == 1 && is_monomial(shape))) return term;
    if (is_loss && present.size() == 1 && shape == present[0] * ln(present[0])) return term;
    if (holds(less_equal(term, 0))) return of_loss(term, present);
    if (is_loss) return std::nullopt;
    const auto gain = of_gain(shape);
    if (!gain) return std::nullopt;
    // The bound on the shape is not negative, so a coefficient of unknown sign may be replaced by its size.
    const bool is_exact =
        *gain == shape && std::ranges::none_of(present, [&](const Expr& x) { return ceilings_.contains(x); });
    return (is_exact || holds(greater_equal(coefficient, 0)) ? coefficient : abs(coefficient)) *
           substitute(*gain, ceilings_);
  }

private:
  bool holds(const Expr& claim) const { return is_evident(claim, given_); }

  bool is_monomial(const Expr& shape) const {
    const auto exponents = exponents_of(shape, states_);
    for (std::size_t i = 0; exponents && i < states_.size(); ++i)
      if (!(*exponents)[i].is_zero() && !holds(greater((*exponents)[i], 0) && greater_equal(states_[i], 0)))
        return false;
    return exponents.has_value();
  }

  /// A loss like -y²/x is weakest where x is greatest. Any other is kept if it is a monomial, and else dropped.
  Expr of_loss(Expr term, const Exprs& present) const {
    for (const auto& [x, ceiling] : ceilings_) {
      if (present.size() < 2 || !depends_on(term, x)) continue;
      // The slope must keep its sign all the way up to the ceiling, whatever else is known of x.
      Exprs facts = conjuncts_of(given_);
      std::erase_if(facts, [&x = x](const Expr& fact) { return depends_on(fact, x); });
      if (!holds(greater(x, 0)) && !holds(greater_equal(x, 0))) continue;
      const Expr upward = all_of(facts) && (holds(greater(x, 0)) ? greater(x, 0) : greater_equal(x, 0));
      if (proof::prove_regular({term}, {x}, proof::Regularity::Smooth, upward).is_proved() &&
          is_evident(greater_equal(derivative(term, x), 0), upward))
        term = substitute(term, {{x, ceiling}});
    }
    const Shapes shapes = shapes_of(term, states_, given_);
    return shapes.size() == 1 && is_monomial(shapes.begin()->first) ? term : Expr(0);
  }

  /// Formulas that are at least the factor, which is not negative; none if nothing is known of it.
  Exprs bounds_on(const Expr& factor) const {
    const auto [base, exponent] = split_power(factor);
    if (contains(states_, base) || !depends_on(factor, states_)) return {factor};
    Exprs bounds;
    if (factor.is(Function::Tanh) || factor.is(Function::Atan)) bounds.emplace_back(2);
    if (factor.is(Function::Min))
      for (const Expr& side : factor.args()) bounds.push_back(side);
    const auto is_no_loss = [&](const Expr& part) { return holds(greater_equal(part, 0)); };
    if (holds(less(exponent, 0)) && std::ranges::all_of(terms_of(expand(base)), is_no_loss))
      for (const Expr& part : terms_of(expand(base)))
        if (holds(greater(part, 0))) bounds.push_back(pow(part, exponent));
    return bounds;
  }

  /// x^a exp(-b x) is at most (a/(b e))^a, and the other terms of the exponent that are not positive can be dropped.
  std::optional<Expr> without_exponential(const Expr& monomial, const Expr& exponent) const {
    Expr result = monomial;
    for (const auto& [shape, coefficient] : shapes_of(exponent, states_, given_)) {
      if (shape.is_one()) {
        result *= exp(coefficient);
        continue;
      }
      if (!holds(less_equal(coefficient * shape, 0))) {
        const auto gain = holds(greater_equal(coefficient, 0)) ? of_gain(shape) : std::nullopt;
        if (!gain || depends_on(substitute(*gain, ceilings_), states_)) return std::nullopt;
        result *= exp(coefficient * substitute(*gain, ceilings_));
      }
      if (!contains(states_, shape) || !holds(less(coefficient, 0))) continue;
      const Expr power = factored(shape * derivative(monomial, shape) / monomial);
      if (holds(greater(power, 0))) result *= pow(power / (-coefficient * exp(Expr(1)) * shape), power);
    }
    return split_positive(result, [&](const Expr& e) { return contains(states_, e) || holds(greater(e, 0)); });
  }

  /// A bound a x^p with p >= 0 gives the constant a where x <= 1, and likewise beyond 1.
  struct Ends {
    const Enveloper& owner;
    std::optional<Expr> state, below_one, above_one;

    void note(const std::pair<const Expr, Expr>& bound) {
      const auto [x, exponent] = split_power(bound.first);
      if (!contains(owner.states_, x) || !owner.holds(greater_equal(x, 0))) return;
      if (state && *state != x) return;
      state = x;
      if (owner.holds(greater_equal(exponent, 0))) below_one = bound.second;
      if (owner.holds(less_equal(exponent, 0))) above_one = bound.second;
    }
  };

  /// The monomial of least degree that is found to bound the shape.
  std::optional<Expr> of_gain(const Expr& shape) const {
    Exprs choices{1};
    Expr exponent;
    for (const Expr& factor : factors_of(shape)) {
      if (!holds(greater_equal(factor, 0))) return std::nullopt;
      if (factor.is(Function::Exp)) {
        exponent = factor.arg(0);
        continue;
      }
      for (const Expr& choice : std::exchange(choices, {}))
        for (const Expr& bound : bounds_on(factor))
          if (choices.size() < most_choices) choices.push_back(choice * bound);
    }
    std::optional<Expr> best;
    double least = 0;
    Ends ends{*this};
    for (const Expr& choice : choices) {
      const auto bound = without_exponential(choice, exponent);
      const Shapes shapes = bound ? shapes_of(*bound, states_, given_) : Shapes{};
      if (shapes.size() == 1) ends.note(*shapes.begin());
      if (shapes.size() != 1 || !is_monomial(shapes.begin()->first)) continue;
      const Expr degree = sum(*exponents_of(substitute(shapes.begin()->first, ones()), states_));
      const double size = degree.is_number() ? evaluate(degree) : 100;
      if (best && size >= least) continue;
      best = bound;
      least = size;
    }
    return least > 0 && ends.below_one && ends.above_one ? *ends.below_one + *ends.above_one : best;
  }

  Bindings ones() const {
    Bindings values;
    for (const auto& [x, ceiling] : ceilings_) values[x] = 1;
    return values;
  }

  const Exprs& states_;
  const Bindings& ceilings_;
  const Expr& given_;
};

} // namespace

Shapes shapes_of(const Expr& e, const Exprs& states, const Expr& given) {
  const proof::Givens givens(given);
  Shapes shapes;
  const Expr split =
      split_positive(e, [&](const Expr& part) { return givens.evident_signs(part) == proof::is::positive; });
  for (const Expr& term : terms_of(expand(split))) {
    Exprs varying, constant;
    for (const Expr& factor : factors_of(term)) (depends_on(factor, states) ? varying : constant).push_back(factor);
    shapes[product(varying)] += product(constant);
  }
  for (auto& [shape, coefficient] : shapes) coefficient = simplify(coefficient);
  std::erase_if(shapes, [](const auto& entry) { return entry.second.is_zero(); });
  return shapes;
}

std::optional<Exprs> exponents_of(const Expr& shape, const Exprs& states) {
  Exprs exponents(states.size());
  for (const Expr& factor : shape.is_one() ? Exprs{} : factors_of(shape)) {
    const auto [base, exponent] = split_power(factor);
    const auto state = std::ranges::find(states, base);
    if (state == states.end() || depends_on(exponent, states)) return std::nullopt;
    exponents[state - states.begin()] = exponent;
  }
  return exponents;
}

std::optional<Shapes> envelope_of(const Expr& e, const Exprs& states, const Exprs& members, const Bindings& ceilings,
                                  const Expr& given) {
  const Enveloper enveloper(states, ceilings, given);
  Exprs bounds;
  for (const auto& [shape, coefficient] : shapes_of(e, states, given)) {
    const auto bound = enveloper.bound(coefficient, shape, depends_on(shape, members));
    if (!bound) return std::nullopt;
    bounds.push_back(*bound);
  }
  return shapes_of(sum(bounds), states, given);
}

} // namespace pop::invariance
