// Polynomials in several variables over the rationals, on FLINT.
// Products and powers check the budget, and throw OutOfBudget rather than build a result that is too large.
#pragma once

#include "symbolic/expr.hpp"

namespace pop {

/// The variables of a family of polynomials: symbols, or any expressions taken as independent.
/// Terms are ordered lexicographically, the first variable weighing most. Copies are the same ring.
class Ring {
public:
  explicit Ring(Exprs variables);
  const Exprs& variables() const;
  std::size_t size() const { return variables().size(); }
  std::optional<std::size_t> index_of(const Expr& variable) const;

private:
  friend class Polynomial;
  struct Context;
  std::shared_ptr<const Context> context_;
};

/// Immutable and cheap to copy. Both operands of an operation belong to one ring.
class Polynomial {
public:
  struct Term {
    Rational coefficient;
    std::vector<unsigned long> exponents;
  };
  struct Factorisation {
    Rational constant;
    /// Irreducible, with coprime whole coefficients and a positive leading one; and their multiplicities.
    std::vector<std::pair<Polynomial, long>> factors;
  };

  Polynomial(const Ring& ring, const Rational& constant);
  static Polynomial variable(const Ring& ring, std::size_t index);
  static Polynomial from_terms(const Ring& ring, const std::vector<Term>& terms);
  /// Nothing unless `e` is built from the ring's variables and rationals by sums, products and whole powers.
  static std::optional<Polynomial> from(const Ring& ring, const Expr& e);

  const Ring& ring() const;
  Expr to_expr() const;
  bool is_zero() const;
  bool is_constant() const;
  /// Of the leading term; 0 for the zero polynomial.
  Rational leading_coefficient() const;
  std::size_t term_count() const;
  /// The leading term first.
  std::vector<Term> terms() const;
  /// -1 for the zero polynomial.
  long degree(std::size_t variable) const;
  long total_degree() const;
  /// Entry k multiplies variable^k.
  std::vector<Polynomial> coefficients(std::size_t variable) const;

  Polynomial operator+(const Polynomial& other) const;
  Polynomial operator-(const Polynomial& other) const;
  Polynomial operator-() const;
  Polynomial operator*(const Polynomial& other) const;
  Polynomial operator*(const Rational& scale) const;
  bool operator==(const Polynomial& other) const;
  Polynomial pow(unsigned long exponent) const;
  Polynomial derivative(std::size_t variable) const;
  Polynomial substitute(std::size_t variable, const Rational& value) const;
  Polynomial substitute(std::size_t variable, const Polynomial& value) const;
  /// The positive rational that leaves coprime whole coefficients.
  Rational content() const;
  /// Coprime whole coefficients, the leading one positive.
  Polynomial primitive() const;

  /// The quotient, if the division is exact.
  std::optional<Polynomial> divide(const Polynomial& divisor) const;
  /// What is left when no leading term of a divisor divides any term.
  Polynomial remainder(const std::vector<Polynomial>& divisors) const;
  /// Primitive.
  Polynomial gcd(const Polynomial& other) const;
  Polynomial resultant(const Polynomial& other, std::size_t variable) const;
  Polynomial discriminant(std::size_t variable) const;
  Factorisation factor() const;

private:
  struct Data;
  explicit Polynomial(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  template <class Fill>
  static Polynomial make(const Ring& ring, const Fill& fill);
  std::shared_ptr<const Data> data_;
};

} // namespace pop
