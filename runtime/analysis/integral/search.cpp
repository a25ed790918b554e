// A combination of given functions is an integral when its weights solve a linear system. The families differ in the
// functions that they offer.
#include "analysis/integral/integral.hpp"

#include "analysis/dulac/multipliers.hpp"
#include "proof/sampling.hpp"
#include "proof/steps.hpp"
#include "support/diagnostic.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"

#include <algorithm>

namespace pop::integral {
namespace {

constexpr std::size_t largest_basis = 70;
/// The logarithm of the total joins the basis for this many states, as for cyclic competition.
constexpr std::size_t most_summed = 6;

Exprs logarithms(const Exprs& positive) {
  Exprs result;
  for (const Expr& factor : positive) result.push_back(ln(factor));
  return result;
}

Exprs monomials(const Exprs& factors, int degree) {
  Exprs all, level{1};
  for (int k = 0; k < degree && all.size() <= largest_basis; ++k) {
    for (const Expr& monomial : std::exchange(level, {}))
      for (const Expr& factor : factors) level = joined(level, {monomial * factor});
    all = joined(all, level);
  }
  std::erase(all, Expr(1));
  return all;
}

Expr part_with(const Expr& term, const Exprs& states) {
  Exprs factors = factors_of(term);
  std::erase_if(factors, [&](const Expr& factor) { return !depends_on(factor, states); });
  return product(factors);
}

/// Functions among which an antiderivative of `e` in `x` usually lies.
Exprs primitives(const Expr& e, const Expr& x, const Exprs& states, const Exprs& positive) {
  Exprs found;
  for (const Expr& term : terms_of(expand(e))) {
    const Expr shape = part_with(term, states);
    const Expr swapped = rewrite(shape, [](const Expr& part) {
      if (!part.is(Function::Sin) && !part.is(Function::Cos)) return part;
      return call(part.is(Function::Sin) ? Function::Cos : Function::Sin, part.args());
    });
    found = joined(found, {x * shape, shape, swapped});
    for (const Expr& factor : factors_of(shape)) {
      const auto [base, exponent] = split_power(factor);
      if (base == x && exponent.is_integer() && exponent.number() > 0) found = joined(found, {shape / x});
      if (base.is(Kind::Sum) && depends_on(base, x))
        found = joined(found, {shape * base, factor * base, factor * base * base});
    }
    if (contains(positive, x) && !depends_on(x * shape, x)) found = joined(found, {x * shape * ln(x)});
    if (contains(positive, x) && depends_on(shape, ln(x)))
      found = joined(found, {x * shape * ln(x), x * shape / ln(x)});
  }
  std::erase_if(found, [&](const Expr& shape) { return !depends_on(shape, states); });
  return found;
}

/// Many integrals exist only under an assumed equation between the parameters.
System with_equations_used(System system) {
  system.rates = substitute(system.rates, proof::solve_equations(system.assumptions, true).values);
  return system;
}

class Search {
public:
  Search(const System& system, const Expr& region, const Expr& known)
      : original_(system), system_(with_equations_used(system)), region_(region), known_(known),
        given_(system.assumptions && known && region), positive_(dulac::positive_factors(system_, given_)) {}

  Result run() {
    const Exprs& states = system_.states;
    Exprs positive_states = states, units = states;
    std::erase_if(positive_states, [&](const Expr& x) { return !contains(positive_, x); });
    for (const Expr& x : positive_states) units.push_back(1 / x);
    if (positive_states == states && states.size() > 1 && states.size() <= most_summed)
      positive_ = joined(positive_, {sum(states)});
    const Exprs logs = system_.is_map ? Exprs{} : logarithms(positive_);
    const bool is_found = among(states) || among(joined(states, logarithms(positive_states))) ||
                          among(joined(states, logs)) || among(joined(monomials(states, 2), logs)) ||
                          by_integrating_factor() || among(joined(monomials(units, 2), logs)) ||
                          among(monomials(states, 4));
    if (is_found) return *found_;
    check_budget();
    return {proof::Decision::unknown(
        system_.is_map
            ? phrase("no first integral was found among the combinations of powers and logarithms of the states")
            : phrase("no first integral was found among the combinations of powers and logarithms of the states and of "
                     "the rates' factors, nor by an integrating factor"))};
  }

private:
  Expr change_of(const Expr& e) const {
    if (!system_.is_map) return derivative_along(e, system_.states, system_.rates);
    const proof::Givens givens(given_);
    return split_positive(substitute(e, bindings(system_.states, system_.rates)) - e,
                          [&](const Expr& part) { return givens.evident_signs(part) == proof::is::positive; });
  }

  /// Whether the changes are linearly dependent at one sample of the parameters: if not, no combination works for all.
  /// Elimination on numbers is far cheaper than on formulas.
  bool may_combine(const ExprMatrix& rows, std::size_t columns) const {
    Bindings sample;
    for (const Expr& name : system_.parameters)
      sample[name] = ratio(static_cast<long>(17 + 6 * sample.size() * sample.size()), 13);
    ExprMatrix numbers;
    for (const Exprs& row : rows) numbers.push_back(substitute(row, sample));
    return sample.empty() || !null_space(numbers, columns).empty();
  }

  bool try_basis(const Exprs& basis) {
    Exprs changes;
    for (const Expr& e : basis) changes.push_back(change_of(e));
    const ExprMatrix rows = dulac::coefficient_rows(changes, system_.states);
    if (!may_combine(rows, basis.size())) return false;
    for (const Exprs& weights : null_space(rows, basis.size())) {
      const Expr function = combination(basis, weights);
      if (is_identically_zero(function)) continue;
      Result result = check(original_, function, region_, known_);
      if (!result.decision.is_proved()) continue;
      found_ = std::move(result);
      return true;
    }
    return false;
  }

  /// Without denominators, which could vanish for some parameters, and with a positive first term.
  Expr combination(const Exprs& basis, const Exprs& weights) const {
    Expr scale = 1;
    for (const Expr& weight : weights) {
      const Factors factors = factorise(scale * weight);
      for (const auto& [factor, power] : factors.powers)
        if (power < 0) scale *= pow(factor, -power);
      if (factors.constant.get_den() < 1000) scale *= Rational(factors.constant.get_den());
    }
    const auto first = std::ranges::find_if(weights, [](const Expr& weight) { return !weight.is_zero(); });
    if (proof::sign_of(scale * *first, given_) == proof::Sign::Negative) scale = -scale;
    Exprs terms;
    for (std::size_t i = 0; i < basis.size(); ++i) terms.push_back(simplify(scale * weights[i]) * basis[i]);
    return sum(terms);
  }

  bool among(const Exprs& basis) {
    if (basis.empty() || basis.size() > std::max(largest_basis, 2 * system_.size()) || contains(tried_, basis))
      return false;
    tried_.push_back(basis);
    try {
      return within(seconds_left() / 3, [&] { return try_basis(basis); }).value_or(false);
    } catch (const Error&) {
      return false; // a function of the basis has no value at the next state
    }
  }

  /// If div(R f) = 0, then R f is Hamiltonian. This covers R = 1 and separable equations.
  bool by_integrating_factor() {
    if (system_.is_map || system_.size() != 2) return false;
    const dulac::Multipliers family = dulac::multipliers_of(system_, given_);
    const auto exponents = family.exponents_for(system_.states, false);
    if (!exponents) return false;
    const Expr factor = family.function(*exponents);
    const Exprs& states = system_.states;
    Exprs basis = joined(joined(states, logarithms(positive_)), monomials(states, 2));
    for (std::size_t i = 0; i < 2; ++i)
      for (const Expr& form : {factor * system_.rates[1 - i], factored(factor * system_.rates[1 - i])})
        basis = joined(basis, primitives(form, states[i], states, positive_));
    return among(basis);
  }

  const System& original_;
  System system_;
  Expr region_, known_, given_;
  Exprs positive_;
  std::vector<Exprs> tried_;
  std::optional<Result> found_;
};

} // namespace

Result search(const System& system, const Expr& region, const Expr& known) {
  return proof::or_out_of_time([&] { return Search(system, region, known).run(); });
}

} // namespace pop::integral
