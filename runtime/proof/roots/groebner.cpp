#include "proof/roots/groebner.hpp"

#include "proof/balls.hpp"
#include "support/budget.hpp"
#include "symbolic/polynomial.hpp"

#include <algorithm>
#include <deque>

#include <flint/fmpq_mat.h>
#include <flint/fmpq_mpoly.h>

namespace pop::roots {
namespace {

using Monomial = std::vector<ulong>;
using Element = fmpq_mpoly_struct*;

// FLINT cannot be interrupted, and past these sizes one of its steps takes seconds.
constexpr std::size_t max_solutions = 130;
constexpr long max_coefficient_bits = 40'000;

bool divides(const Monomial& a, const Monomial& b) { return std::ranges::equal(a, b, std::less_equal()); }
ulong degree_of(const Monomial& m) { return std::accumulate(m.begin(), m.end(), 0UL); }

Monomial common_multiple(Monomial a, const Monomial& b) {
  std::ranges::transform(a, b, a.begin(), std::ranges::max);
  return a;
}

/// An ideal, in the graded reverse lexicographic order. It owns every polynomial that it makes.
class Ideal {
public:
  explicit Ideal(std::size_t variables) : size_(variables) { fmpq_mpoly_ctx_init(context_, variables, ORD_DEGREVLEX); }
  Ideal(const Ideal&) = delete;
  Ideal& operator=(const Ideal&) = delete;
  ~Ideal() {
    for (fmpq_mpoly_struct& polynomial : store_) fmpq_mpoly_clear(&polynomial, context_);
    fmpq_mpoly_ctx_clear(context_);
  }

  Element make(const std::vector<Polynomial::Term>& terms = {}) {
    Element result = &store_.emplace_back();
    fmpq_mpoly_init(result, context_);
    for (const auto& [coefficient, exponents] : terms)
      fmpq_mpoly_set_coeff_fmpq_ui(result, proof::Quotient(coefficient), exponents.data(), context_);
    return result;
  }

  Element variable(std::size_t index) {
    Element result = make();
    fmpq_mpoly_gen(result, index, context_);
    return result;
  }

  /// The normal form of a · b + c.
  Element combine(Element a, Element b, const Rational& c = 0) {
    Element result = make();
    fmpq_mpoly_mul(result, a, b, context_);
    fmpq_mpoly_add_fmpq(result, result, proof::Quotient(c), context_);
    return reduce(result);
  }

  /// Buchberger's algorithm, with his two criteria, taking the pair of lowest degree first.
  void include(const std::vector<Element>& generators) {
    for (Element generator : generators) add(generator);
    while (!pairs_.empty()) {
      const auto [degree, i, j] = *pairs_.begin();
      pairs_.erase(pairs_.begin());
      const Monomial multiple = common_multiple(leads_[i], leads_[j]);
      if (degree == degree_of(leads_[i]) + degree_of(leads_[j]) || is_chained(i, j, multiple)) continue;
      Element difference = raised(i, multiple), other = raised(j, multiple);
      fmpq_mpoly_sub(difference, difference, other, context_);
      fmpq_mpoly_zero(other, context_);
      add(difference);
    }
  }

  /// The monomials that span the quotient ring, one for each solution with its multiplicity; nothing if they are
  /// infinitely many.
  std::optional<std::vector<Monomial>> standard_monomials() const {
    for (std::size_t v = 0; v < size_; ++v)
      if (std::ranges::none_of(leads_, [&](const Monomial& lead) { return lead[v] == degree_of(lead); }))
        return std::nullopt;
    std::vector<Monomial> found;
    std::set<Monomial> pending{Monomial(size_)};
    for (; !pending.empty(); pending.erase(pending.begin())) {
      const Monomial& m = *pending.begin();
      if (std::ranges::any_of(leads_, [&](const Monomial& lead) { return divides(lead, m); })) continue;
      found.push_back(m);
      if (found.size() > max_solutions) throw OutOfBudget();
      for (std::size_t v = 0; v < size_; ++v) {
        Monomial next = m;
        ++next[v];
        pending.insert(next);
      }
    }
    return found;
  }

  /// Writes t^k, for the least k that allows it, and then each of `others`, in the lower powers of t. The first
  /// result is thus the minimal polynomial of t; the others mean something only if k is the dimension.
  std::vector<proof::Coefficients> in_powers_of(Element t, const std::vector<Element>& others,
                                                const std::vector<Monomial>& basis) {
    const long n = std::ssize(basis);
    std::vector<Element> columns{make({{1, Monomial(size_)}})};
    for (long k = 0; k < n; ++k) columns.push_back(combine(columns.back(), t));
    for (Element other : others) columns.push_back(combine(other, columns[0]));
    fmpq_mat_t matrix;
    fmpq_mat_init(matrix, n, std::ssize(columns));
    for (long i = 0; i < n; ++i)
      for (long j = 0; j < std::ssize(columns); ++j)
        fmpq_mpoly_get_coeff_fmpq_ui(fmpq_mat_entry(matrix, i, j), columns[j], basis[i].data(), context_);
    fmpq_mat_rref(matrix, matrix);
    long rank = 0;
    while (rank < n && fmpq_is_one(fmpq_mat_entry(matrix, rank, rank)) != 0) ++rank;
    std::vector<proof::Coefficients> result;
    for (long k = 0; k <= std::ssize(others); ++k) {
      proof::Coefficients& polynomial = result.emplace_back(rank);
      for (long i = 0; i < rank; ++i)
        fmpq_get_mpq(polynomial[i].get_mpq_t(), fmpq_mat_entry(matrix, i, k == 0 ? rank : n + k));
    }
    fmpq_mat_clear(matrix);
    result[0].emplace_back(-1);
    return result;
  }

private:
  Element reduce(Element polynomial) {
    check_budget();
    if (reducers_.empty()) return polynomial;
    while (quotients_.size() < reducers_.size()) quotients_.push_back(make());
    Element rest = make();
    fmpq_mpoly_divrem_ideal(quotients_.data(), rest, polynomial, reducers_.data(), std::ssize(reducers_), context_);
    fmpq_mpoly_swap(polynomial, rest, context_);
    fmpq_mpoly_clear(rest, context_);
    store_.pop_back();
    if (std::abs(fmpz_mpoly_max_bits(polynomial->zpoly)) > max_coefficient_bits) throw OutOfBudget();
    return polynomial;
  }

  void add(Element polynomial) {
    if (fmpq_mpoly_is_zero(reduce(polynomial), context_) != 0) return;
    fmpq_mpoly_make_monic(polynomial, polynomial, context_);
    Monomial lead(size_);
    fmpq_mpoly_get_term_exp_ui(lead.data(), polynomial, 0, context_);
    for (std::size_t i = 0; i < leads_.size(); ++i) {
      pairs_.emplace(degree_of(common_multiple(leads_[i], lead)), i, leads_.size());
      if (divides(lead, leads_[i])) std::erase(reducers_, basis_[i]);
    }
    basis_.push_back(polynomial);
    leads_.push_back(lead);
    // Reducing the others by the newcomer keeps the coefficients short.
    for (Element other : std::vector(reducers_)) {
      std::ranges::replace(reducers_, other, polynomial);
      std::ranges::replace(reducers_, polynomial, reduce(other));
    }
    reducers_.push_back(polynomial);
  }

  bool is_chained(std::size_t i, std::size_t j, const Monomial& multiple) const {
    const auto is_done = [&](std::size_t a, std::size_t b) {
      return !pairs_.contains({degree_of(common_multiple(leads_[a], leads_[b])), std::min(a, b), std::max(a, b)});
    };
    for (std::size_t k = 0; k < leads_.size(); ++k)
      if (k != i && k != j && divides(leads_[k], multiple) && is_done(i, k) && is_done(j, k)) return true;
    return false;
  }

  Element raised(std::size_t index, Monomial target) {
    std::ranges::transform(target, leads_[index], target.begin(), std::minus());
    Element result = make({{1, target}});
    fmpq_mpoly_mul(result, result, basis_[index], context_);
    return result;
  }

  std::size_t size_;
  fmpq_mpoly_ctx_t context_;
  std::deque<fmpq_mpoly_struct> store_;
  std::vector<Element> basis_, reducers_, quotients_;
  std::vector<Monomial> leads_;
  std::set<std::tuple<ulong, std::size_t, std::size_t>> pairs_;
};

Polynomial in_ring(const proof::Coefficients& coefficients) {
  const Expr t = symbol("primitive element");
  return Polynomial::from(Ring({t}), proof::polynomial_in(coefficients, t)).value();
}

proof::Coefficients coefficients_of(const Polynomial& polynomial) {
  return proof::rational_coefficients(polynomial.to_expr(), polynomial.ring().variables()[0]).value();
}

proof::Coefficients without_repeats(const proof::Coefficients& coefficients) {
  const Polynomial polynomial = in_ring(coefficients);
  return coefficients_of(polynomial.divide(polynomial.gcd(polynomial.derivative(0))).value());
}

/// Times the derivative of the polynomial, the coordinates have far shorter coefficients (Rouillier).
Parametrisation shortened(const std::vector<proof::Coefficients>& shape) {
  const Polynomial polynomial = in_ring(shape[0]).primitive();
  Parametrisation result{coefficients_of(polynomial)};
  for (const proof::Coefficients& coordinate : std::span(shape).subspan(1)) {
    const Polynomial value = Polynomial::from(polynomial.ring(), in_ring(coordinate).to_expr()).value();
    result.numerators.push_back(
        proof::quotient_modulo(coefficients_of(value * polynomial.derivative(0)), {1}, result.polynomial).value());
  }
  return result;
}

} // namespace

std::optional<Parametrisation> parametrise(const Exprs& equations, const Exprs& unknowns) {
  const Ring ring(unknowns);
  Ideal ideal(unknowns.size());
  std::vector<Element> generators, variables;
  for (const Expr& e : equations) {
    const auto polynomial = Polynomial::from(ring, e);
    if (!polynomial) return std::nullopt;
    generators.push_back(ideal.make(polynomial->terms()));
  }
  for (std::size_t v = 0; v < unknowns.size(); ++v) variables.push_back(ideal.variable(v));
  ideal.include(generators);
  // Some x1 + k x2 + k² x3 + … takes a different value at each solution.
  for (long k = 0;; ++k) {
    const auto basis = ideal.standard_monomials();
    if (!basis) return std::nullopt;
    if (basis->empty()) return Parametrisation{{1}};
    Exprs terms;
    for (const Expr& x : unknowns) terms.push_back(pow(Expr(k), terms.size()) * x);
    const auto shape = ideal.in_powers_of(ideal.make(Polynomial::from(ring, sum(terms))->terms()), variables, *basis);
    if (without_repeats(shape[0]).size() == basis->size() + 1) return shortened(shape);
    if (k != 1) continue;
    // With the square-free part of each unknown's own polynomial, every solution is simple (Seidenberg).
    generators.clear();
    for (std::size_t v = 0; v < unknowns.size(); ++v) {
      const Expr simple =
          proof::polynomial_in(without_repeats(ideal.in_powers_of(variables[v], {}, *basis)[0]), unknowns[v]);
      generators.push_back(ideal.make(Polynomial::from(ring, simple)->terms()));
    }
    ideal.include(generators);
  }
}

} // namespace pop::roots
