#include "symbolic/integrate.hpp"

#include "support/lists.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"
#include "symbolic/rewrite.hpp"

#include <map>

namespace pop {
namespace {

constexpr std::size_t max_candidates = 150;

/// The monomials in the variables that move with `v`, to one degree more than the integrand has.
Exprs monomials(const RationalFunction& f, const Expr& v) {
  const Exprs& variables = f.numerator.ring().variables();
  Exprs all{1};
  for (std::size_t i = 0; i < variables.size() && all.size() <= max_candidates; ++i) {
    if (!depends_on(variables[i], v)) continue;
    const bool repeats = variables[i].is(Function::Exp) || variables[i].is(Kind::Power);
    const long degree = std::max(f.numerator.degree(i), f.denominator.degree(i)) + (repeats ? 0 : 1);
    const Exprs before = all;
    for (long power = 1; power <= degree; ++power)
      for (const Expr& monomial : before) all.push_back(monomial * pow(variables[i], power));
  }
  return all;
}

/// A logarithm for each factor of the denominator, and what a quadratic one needs besides.
Exprs logarithms(const Expr& denominator, const Expr& v) {
  Exprs all;
  for (const auto& [factor, count] : factorise(denominator).powers) {
    if (!depends_on(factor, v) || factor.is(Function::Exp)) continue;
    all.push_back(ln(factor));
    const auto c = coefficients(factor, v);
    if (!c || c->size() != 3) continue;
    const Expr discriminant = factored((*c)[1] * (*c)[1] - 4 * (*c)[0] * (*c)[2]), slope = derivative(factor, v);
    if (split_coefficient(discriminant).first < 0)
      all.push_back(call(Function::Atan, {slope / sqrt(-discriminant)}));
    else
      all.push_back(ln((slope - sqrt(discriminant)) / (slope + sqrt(discriminant))));
  }
  return all;
}

/// The constants with which the functions add up to `target`.
std::optional<Exprs> combination(const Exprs& functions, const Expr& target, const Expr& v) {
  Exprs all = functions;
  all.push_back(target);
  const std::vector<RationalFunction> parts = rational_functions(all);
  const Ring& ring = parts[0].numerator.ring();
  Polynomial common = parts[0].denominator;
  for (const RationalFunction& part : parts)
    common = common * part.denominator.divide(common.gcd(part.denominator)).value();
  std::map<std::vector<unsigned long>, Exprs> rows;
  for (std::size_t column = 0; column < parts.size(); ++column)
    for (Polynomial::Term term : (parts[column].numerator * common.divide(parts[column].denominator).value()).terms()) {
      std::vector<unsigned long> moving(ring.size());
      for (std::size_t i = 0; i < ring.size(); ++i)
        if (depends_on(ring.variables()[i], v)) std::swap(moving[i], term.exponents[i]);
      rows.try_emplace(moving, parts.size()).first->second[column] += Polynomial::from_terms(ring, {term}).to_expr();
    }
  ExprMatrix matrix;
  Exprs right;
  for (const auto& [monomial, row] : rows) {
    matrix.emplace_back(row.begin(), row.end() - 1);
    right.push_back(row.back());
  }
  return solve_linear(matrix, right);
}

std::optional<Expr> by_ansatz(const Expr& e, const Expr& v, const Expr& start) {
  Exprs leading{v};
  for (const Expr& wave :
       find_all(e, [](const Expr& part) { return part.is(Function::Sin) || part.is(Function::Cos); }))
    leading = joined(leading, {call(Function::Sin, wave.args()), call(Function::Cos, wave.args())});
  RationalFunction f = rational_functions({e}, leading)[0];
  const Expr denominator = f.denominator.to_expr();
  // A sine brings its cosine to the same degree.
  for (std::size_t i = 1; i < leading.size(); ++i)
    if (f.numerator.degree(i) > 1)
      f.numerator = f.numerator * Polynomial::variable(f.numerator.ring(), i % 2 == 1 ? i + 1 : i - 1);
  Exprs candidates = logarithms(denominator, v), slopes;
  for (const Expr& monomial : monomials(f, v)) candidates.push_back(monomial / denominator);
  if (candidates.size() > max_candidates) return std::nullopt;
  for (const Expr& candidate : candidates) slopes.push_back(derivative(candidate, v));
  const auto weights = combination(slopes, e, v);
  if (!weights) return std::nullopt;

  Exprs logs, others;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if ((*weights)[i].is_zero()) continue;
    if (!candidates[i].is(Function::Ln)) {
      others.push_back((*weights)[i] * candidates[i]);
      continue;
    }
    // The argument keeps its sign on the interval, so the logarithm of the ratio is real whatever that sign is.
    const auto first = try_substitute(candidates[i].arg(0), {{v, start}});
    if (!first || is_identically_zero(*first)) return std::nullopt;
    logs.push_back((*weights)[i] * ln(candidates[i].arg(0) / *first));
  }
  const Expr rest = simplify(sum(others));
  const auto first = try_substitute(rest, {{v, start}});
  return first ? std::optional(sum(logs) + rest - *first) : std::nullopt;
}

} // namespace

std::optional<Expr> integral_from(const Expr& e, const Expr& variable, const Expr& start) {
  if (!depends_on(e, variable)) return e * (variable - start);
  const Exprs terms = terms_of(expand(e));
  Exprs parts;
  for (const Expr& term : terms.size() > 1 ? terms : Exprs{})
    if (const auto part = integral_from(term, variable, start)) parts.push_back(*part);
  return parts.size() == terms.size() ? sum(parts) : by_ansatz(e, variable, start);
}

} // namespace pop
