#include "symbolic/polynomial.hpp"

#include "support/budget.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include <flint/fmpq_mpoly.h>
#include <flint/fmpq_mpoly_factor.h>

namespace pop {
namespace {

// FLINT cannot be interrupted, so work that would take more than a few seconds is refused before it starts.
constexpr double max_terms = 1e6;
constexpr double max_term_products = 2e8;
constexpr long max_degree = 20'000;
constexpr long max_factored_degree = 1000;
constexpr std::size_t max_factored_terms = 50'000;

void require(bool affordable) {
  if (!affordable) throw OutOfBudget();
}

struct Fmpq {
  Fmpq() { fmpq_init(value); }
  explicit Fmpq(const Rational& number) : Fmpq() { fmpq_set_mpq(value, number.get_mpq_t()); }
  Fmpq(const Fmpq&) = delete;
  Fmpq& operator=(const Fmpq&) = delete;
  ~Fmpq() { fmpq_clear(value); }
  Rational get() const {
    Rational number;
    fmpq_get_mpq(number.get_mpq_t(), value);
    return number;
  }
  fmpq_t value;
};

/// A bound on the terms of a sum of products of `m` terms of `a` and `n` terms of `b`.
double term_bound(const Polynomial& a, double m, const Polynomial& b, double n) {
  const auto choices = [](double terms, double count) {
    return std::exp(std::lgamma(terms + count) - std::lgamma(count + 1) - std::lgamma(std::max(terms, 1.0)));
  };
  const double sparse = choices(a.term_count(), m) * choices(b.term_count(), n);
  if (sparse < max_terms) return sparse;
  double dense = 1, variables = 0;
  for (std::size_t i = 0; i < a.ring().size(); ++i) {
    const double degree = m * std::max(a.degree(i), 0L) + n * std::max(b.degree(i), 0L);
    dense *= degree + 1;
    variables += degree > 0 ? 1 : 0;
  }
  return std::min({sparse, dense, choices(variables + 1, m * a.total_degree() + n * b.total_degree())});
}

} // namespace

struct Ring::Context {
  explicit Context(Exprs names) : variables(std::move(names)) {
    fmpq_mpoly_ctx_init(flint, std::max<slong>(1, std::ssize(variables)), ORD_LEX);
    for (std::size_t i = 0; i < variables.size(); ++i) indices.emplace(variables[i], i);
  }
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context() { fmpq_mpoly_ctx_clear(flint); }

  Exprs variables;
  std::unordered_map<Expr, std::size_t> indices;
  fmpq_mpoly_ctx_t flint;
};

Ring::Ring(Exprs variables) : context_(std::make_shared<Context>(std::move(variables))) {}
const Exprs& Ring::variables() const { return context_->variables; }

std::optional<std::size_t> Ring::index_of(const Expr& variable) const {
  const auto found = context_->indices.find(variable);
  return found == context_->indices.end() ? std::nullopt : std::optional(found->second);
}

struct Polynomial::Data {
  explicit Data(const Ring& owner) : ring(owner), context(owner.context_->flint) { fmpq_mpoly_init(value, context); }
  Data(const Data&) = delete;
  Data& operator=(const Data&) = delete;
  ~Data() { fmpq_mpoly_clear(value, context); }

  /// The other operand of an operation, once it is known to have the same variables.
  const fmpq_mpoly_struct* operand(const Polynomial& other) const {
    if (other.data_->context != context && other.ring().variables() != ring.variables())
      throw std::logic_error("polynomials of different rings");
    return other.data_->value;
  }

  Ring ring;
  const fmpq_mpoly_ctx_struct* context;
  fmpq_mpoly_t value;
};

template <class Fill>
Polynomial Polynomial::make(const Ring& ring, const Fill& fill) {
  auto data = std::make_shared<Data>(ring);
  fill(data->value, data->context);
  return Polynomial(std::move(data));
}

Polynomial::Polynomial(const Ring& ring, const Rational& constant)
    : Polynomial(
          make(ring, [&](auto* out, auto* context) { fmpq_mpoly_set_fmpq(out, Fmpq(constant).value, context); })) {}

Polynomial Polynomial::variable(const Ring& ring, std::size_t index) {
  return make(ring, [&](auto* out, auto* context) { fmpq_mpoly_gen(out, index, context); });
}

Polynomial Polynomial::from_terms(const Ring& ring, const std::vector<Term>& terms) {
  return make(ring, [&](auto* out, auto* context) {
    for (const Term& term : terms) {
      std::vector<unsigned long> exponents = term.exponents;
      exponents.resize(ring.size() + 1);
      fmpq_mpoly_push_term_fmpq_ui(out, Fmpq(term.coefficient).value, exponents.data(), context);
    }
    fmpq_mpoly_sort_terms(out, context);
    fmpq_mpoly_combine_like_terms(out, context);
  });
}

std::optional<Polynomial> Polynomial::from(const Ring& ring, const Expr& e) {
  check_budget();
  if (const auto index = ring.index_of(e)) return variable(ring, *index);
  if (e.is_number()) return Polynomial(ring, e.number());
  if (e.is(Kind::Power)) {
    const auto base = e.arg(1).is_integer() && e.arg(1).number() > 0 ? from(ring, e.arg(0)) : std::nullopt;
    if (!base) return std::nullopt;
    require(e.arg(1).number() <= max_degree);
    return base->pow(e.arg(1).number().get_num().get_ui());
  }
  if (!e.is(Kind::Sum) && !e.is(Kind::Product)) return std::nullopt;
  std::optional<Polynomial> total;
  for (const Expr& argument : e.args()) {
    const auto part = from(ring, argument);
    if (!part) return std::nullopt;
    if (!total)
      total = part;
    else
      total = e.is(Kind::Sum) ? *total + *part : *total * *part;
  }
  return total;
}

const Ring& Polynomial::ring() const { return data_->ring; }
bool Polynomial::is_zero() const { return term_count() == 0; }
bool Polynomial::is_constant() const { return fmpq_mpoly_is_fmpq(data_->value, data_->context) != 0; }
std::size_t Polynomial::term_count() const { return fmpq_mpoly_length(data_->value, data_->context); }
long Polynomial::degree(std::size_t variable) const {
  return fmpq_mpoly_degree_si(data_->value, variable, data_->context);
}
long Polynomial::total_degree() const { return fmpq_mpoly_total_degree_si(data_->value, data_->context); }

Expr Polynomial::to_expr() const {
  Exprs parts;
  for (const Term& term : terms()) {
    Exprs factors{term.coefficient};
    for (std::size_t i = 0; i < term.exponents.size(); ++i)
      if (term.exponents[i] > 0) factors.push_back(pop::pow(ring().variables()[i], term.exponents[i]));
    parts.push_back(product(factors));
    if (parts.size() % 1024 == 0) check_budget();
  }
  return sum(parts);
}

Rational Polynomial::leading_coefficient() const {
  Fmpq coefficient;
  if (!is_zero()) fmpq_mpoly_get_term_coeff_fmpq(coefficient.value, data_->value, 0, data_->context);
  return coefficient.get();
}

std::vector<Polynomial::Term> Polynomial::terms() const {
  std::vector<Term> all(term_count());
  Fmpq coefficient;
  for (std::size_t i = 0; i < all.size(); ++i) {
    fmpq_mpoly_get_term_coeff_fmpq(coefficient.value, data_->value, i, data_->context);
    all[i].coefficient = coefficient.get();
    all[i].exponents.resize(ring().size());
    if (ring().size() > 0) fmpq_mpoly_get_term_exp_ui(all[i].exponents.data(), data_->value, i, data_->context);
  }
  return all;
}

std::vector<Polynomial> Polynomial::coefficients(std::size_t variable) const {
  std::vector<Polynomial> all;
  const slong index = variable;
  for (long last = degree(variable); std::ssize(all) <= last;) {
    const unsigned long exponent = all.size();
    all.push_back(make(ring(), [&](auto* out, auto* context) {
      fmpq_mpoly_get_coeff_vars_ui(out, data_->value, &index, &exponent, 1, context);
    }));
  }
  return all;
}

Polynomial Polynomial::operator+(const Polynomial& other) const {
  return make(ring(),
              [&](auto* out, auto* context) { fmpq_mpoly_add(out, data_->value, data_->operand(other), context); });
}

Polynomial Polynomial::operator-(const Polynomial& other) const {
  return make(ring(),
              [&](auto* out, auto* context) { fmpq_mpoly_sub(out, data_->value, data_->operand(other), context); });
}

Polynomial Polynomial::operator-() const { return *this * Rational(-1); }

Polynomial Polynomial::operator*(const Polynomial& other) const {
  if (const double products = static_cast<double>(term_count()) * other.term_count(); products > 64) {
    check_budget();
    require(products < max_term_products && term_bound(*this, 1, other, 1) < 20 * max_terms);
  }
  Polynomial result = make(
      ring(), [&](auto* out, auto* context) { fmpq_mpoly_mul(out, data_->value, data_->operand(other), context); });
  require(result.term_count() < max_terms);
  return result;
}

Polynomial Polynomial::operator*(const Rational& scale) const {
  return make(ring(), [&](auto* out, auto* context) {
    fmpq_mpoly_scalar_mul_fmpq(out, data_->value, Fmpq(scale).value, context);
  });
}

bool Polynomial::operator==(const Polynomial& other) const {
  return fmpq_mpoly_equal(data_->value, data_->operand(other), data_->context) != 0;
}

Polynomial Polynomial::pow(unsigned long exponent) const {
  if (exponent == 1) return *this;
  check_budget();
  require(static_cast<double>(exponent) * total_degree() <= max_degree &&
          term_bound(*this, exponent, *this, 0) < max_terms);
  return make(ring(),
              [&](auto* out, auto* context) { require(fmpq_mpoly_pow_ui(out, data_->value, exponent, context) != 0); });
}

Polynomial Polynomial::derivative(std::size_t variable) const {
  return make(ring(), [&](auto* out, auto* context) { fmpq_mpoly_derivative(out, data_->value, variable, context); });
}

Polynomial Polynomial::substitute(std::size_t variable, const Rational& value) const {
  return make(ring(), [&](auto* out, auto* context) {
    require(fmpq_mpoly_evaluate_one_fmpq(out, data_->value, variable, Fmpq(value).value, context) != 0);
  });
}

Polynomial Polynomial::substitute(std::size_t variable, const Polynomial& value) const {
  const std::vector<Polynomial> parts = coefficients(variable);
  Polynomial total(ring(), 0);
  for (auto part = parts.rbegin(); part != parts.rend(); ++part) total = total * value + *part;
  return total;
}

Rational Polynomial::content() const {
  Fmpq content;
  fmpq_mpoly_content(content.value, data_->value, data_->context);
  return content.get();
}

Polynomial Polynomial::primitive() const {
  return is_zero() ? *this : *this * Rational(sgn(leading_coefficient()) / content());
}

std::optional<Polynomial> Polynomial::divide(const Polynomial& divisor) const {
  if (divisor.is_zero()) return std::nullopt;
  bool exact = false;
  Polynomial quotient = make(ring(), [&](auto* out, auto* context) {
    exact = fmpq_mpoly_divides(out, data_->value, data_->operand(divisor), context) != 0;
  });
  return exact ? std::optional(std::move(quotient)) : std::nullopt;
}

Polynomial Polynomial::remainder(const std::vector<Polynomial>& divisors) const {
  check_budget();
  std::vector<std::unique_ptr<Data>> storage;
  std::vector<fmpq_mpoly_struct*> quotients, nonzero;
  for (const Polynomial& divisor : divisors) {
    if (divisor.is_zero()) continue;
    quotients.push_back(storage.emplace_back(std::make_unique<Data>(ring()))->value);
    nonzero.push_back(const_cast<fmpq_mpoly_struct*>(data_->operand(divisor))); // FLINT only reads them.
  }
  if (nonzero.empty()) return *this;
  return make(ring(), [&](auto* out, auto* context) {
    fmpq_mpoly_divrem_ideal(quotients.data(), out, data_->value, nonzero.data(), std::ssize(nonzero), context);
  });
}

Polynomial Polynomial::gcd(const Polynomial& other) const {
  check_budget();
  const auto fill = [&](auto* out, auto* context) {
    require(fmpq_mpoly_gcd(out, data_->value, data_->operand(other), context) != 0);
  };
  return make(ring(), fill).primitive();
}

Polynomial Polynomial::resultant(const Polynomial& other, std::size_t variable) const {
  check_budget();
  if (is_zero() || other.is_zero()) return {ring(), 0};
  require(term_bound(*this, other.degree(variable), other, degree(variable)) < 100 * max_terms);
  return make(ring(), [&](auto* out, auto* context) {
    require(fmpq_mpoly_resultant(out, data_->value, data_->operand(other), variable, context) != 0);
  });
}

Polynomial Polynomial::discriminant(std::size_t variable) const {
  check_budget();
  if (degree(variable) > 1) require(term_bound(*this, 2.0 * degree(variable) - 2, *this, 0) < 100 * max_terms);
  return make(ring(), [&](auto* out, auto* context) {
    require(fmpq_mpoly_discriminant(out, data_->value, variable, context) != 0);
  });
}

Polynomial::Factorisation Polynomial::factor() const {
  check_budget();
  if (is_constant()) return {leading_coefficient(), {}};
  if (total_degree() == 1) return {sgn(leading_coefficient()) * content(), {{primitive(), 1}}};
  require(term_count() == 1 || (total_degree() <= max_factored_degree && term_count() <= max_factored_terms));
  fmpq_mpoly_factor_t found;
  fmpq_mpoly_factor_init(found, data_->context);
  const bool done = fmpq_mpoly_factor(found, data_->value, data_->context) != 0 &&
                    fmpq_mpoly_factor_make_integral(found, data_->context) != 0;
  Factorisation result;
  fmpq_get_mpq(result.constant.get_mpq_t(), found->constant);
  for (slong i = 0; done && i < found->num; ++i) {
    const auto fill = [&](auto* out, auto* context) { fmpq_mpoly_swap(out, found->poly + i, context); };
    result.factors.emplace_back(make(ring(), fill), fmpz_get_si(found->exp + i));
  }
  fmpq_mpoly_factor_clear(found, data_->context);
  require(done);
  return result;
}

} // namespace pop
