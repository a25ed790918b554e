#include "analysis/dulac/multipliers.hpp"

#include "proof/cases.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"

namespace pop::dulac {
namespace {

constexpr std::size_t most_factors = 6, largest_factor = 40;

/// Each rate, and its coefficients as a polynomial in a state: the response h(x) is a factor of the one of y.
Exprs sources_of_factors(const System& system) {
  Exprs sources = joined(system.states, system.rates);
  for (const Expr& rate : system.rates)
    for (const Expr& state : system.states)
      if (const auto parts = coefficients(rate, state)) sources = joined(sources, *parts);
  return sources;
}

} // namespace

Expr Multipliers::function(const Exprs& exponents) const {
  Exprs powers;
  for (std::size_t i = 0; i < bases.size(); ++i) powers.push_back(pow(bases[i], simplify(exponents[i])));
  return product(powers);
}

Expr Multipliers::divergence_over_function(const Exprs& exponents) const {
  Exprs terms{parts.front()};
  for (std::size_t i = 0; i < bases.size(); ++i) terms.push_back(exponents[i] * parts[i + 1]);
  return sum(terms);
}

std::optional<Exprs> Multipliers::exponents_for(const Exprs& states, bool any_constant) const {
  Exprs columns = parts;
  columns.insert(columns.begin() + 1, any_constant ? 1 : 0);
  ExprMatrix matrix;
  Exprs right;
  for (const Exprs& row : coefficient_rows(columns, states)) {
    matrix.emplace_back(row.begin() + 1, row.end());
    right.push_back(-row.front());
  }
  auto solution = matrix.empty() ? Exprs(parts.size()) : solve_linear(matrix, right);
  if (solution) solution->erase(solution->begin());
  return solution;
}

Exprs positive_factors(const System& system, const Expr& given) {
  Exprs found, seen;
  for (const Expr& source : sources_of_factors(system))
    for (const auto& [factor, power] : factorise(source).powers) {
      const Expr base = split_power(factor).first;
      if (found.size() >= most_factors + system.size() || contains(seen, base)) continue;
      seen.push_back(base);
      if (!depends_on(base, system.states) || base.size() > largest_factor || base.is(Function::Exp) ||
          proof::first_switch(base))
        continue;
      const proof::Sign sign = proof::sign_of(base, given);
      if (sign == proof::Sign::Positive) found.push_back(base);
      if (sign == proof::Sign::Negative) found.push_back(expand(-base));
    }
  return found;
}

Multipliers multipliers_of(const System& system, const Expr& given) {
  Multipliers family{positive_factors(system, given), {0}};
  for (std::size_t i = 0; i < system.size(); ++i) {
    family.bases.push_back(exp(system.states[i]));
    family.parts.front() += derivative(system.rates[i], system.states[i]);
  }
  for (const Expr& base : family.bases)
    family.parts.push_back(factored(derivative_along(base, system.states, system.rates) / base));
  return family;
}

ExprMatrix coefficient_rows(const Exprs& functions, const Exprs& states) {
  const std::vector<RationalFunction> fractions = rational_functions(functions);
  const Ring& ring = fractions.front().numerator.ring();
  Polynomial common(ring, 1);
  for (const RationalFunction& each : fractions)
    common = common * each.denominator.divide(common.gcd(each.denominator)).value();
  std::vector<bool> varies;
  for (const Expr& variable : ring.variables()) varies.push_back(depends_on(variable, states));

  std::map<std::vector<unsigned long>, Exprs> rows;
  for (std::size_t j = 0; j < fractions.size(); ++j)
    for (Polynomial::Term& term : (fractions[j].numerator * common.divide(fractions[j].denominator).value()).terms()) {
      Exprs factors{term.coefficient};
      for (std::size_t i = 0; i < ring.size(); ++i)
        if (!varies[i]) factors.push_back(pow(ring.variables()[i], std::exchange(term.exponents[i], 0)));
      rows.try_emplace(term.exponents, functions.size()).first->second[j] += product(factors);
    }
  ExprMatrix matrix;
  for (auto& [monomial, row] : rows) matrix.push_back(std::move(row));
  return matrix;
}

} // namespace pop::dulac
