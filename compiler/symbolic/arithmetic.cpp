// The normal form of sums, products and powers.
#include "symbolic/node.hpp"

#include "support/diagnostic.hpp"

#include <algorithm>

namespace pop {
namespace {

/// About 300,000 digits: far past any model, and still quick to multiply and to print.
constexpr std::size_t max_number_bits = std::size_t{1} << 20;

std::size_t bits(const Rational& number) {
  return std::max(mpz_sizeinbase(number.get_num_mpz_t(), 2), mpz_sizeinbase(number.get_den_mpz_t(), 2));
}

[[noreturn]] void number_too_large() {
  fail("too-large", phrase("an exact number would have more than {} binary digits", max_number_bits));
}

Rational checked(Rational number) {
  if (bits(number) > max_number_bits) number_too_large();
  return number;
}

Expr raw_power(const Expr& base, const Expr& exponent) {
  return intern({.kind = Kind::Power, .args = {base, exponent}});
}

/// `rest` has no coefficient of its own.
Expr scaled(const Rational& coefficient, const Expr& rest) {
  if (coefficient == 1) return rest;
  Exprs factors = factors_of(rest);
  factors.insert(factors.begin(), coefficient);
  return intern({.kind = Kind::Product, .args = std::move(factors)});
}

Rational whole_power(const Rational& base, const Integer& exponent) {
  if (base == -1) return mpz_odd_p(exponent.get_mpz_t()) ? -1 : 1;
  const Integer count = ::abs(exponent);
  if (count * (bits(base) - 1) > max_number_bits) number_too_large();
  Rational result;
  mpz_pow_ui(result.get_num_mpz_t(), base.get_num_mpz_t(), count.get_ui());
  mpz_pow_ui(result.get_den_mpz_t(), base.get_den_mpz_t(), count.get_ui());
  return checked(exponent < 0 ? Rational(1 / result) : result);
}

/// Divides `radicand` by the perfect powers that are cheap to find, and returns the root of what it took.
Integer extract_root(Integer& radicand, unsigned long degree) {
  Integer outside = 1, power, root;
  for (unsigned long trial = 2; trial < 200 && degree <= 16; trial += trial == 2 ? 1 : 2) {
    mpz_ui_pow_ui(power.get_mpz_t(), trial, degree);
    if (power > radicand) break;
    mpz_ui_pow_ui(root.get_mpz_t(), trial, mpz_remove(radicand.get_mpz_t(), radicand.get_mpz_t(), power.get_mpz_t()));
    outside *= root;
  }
  if (mpz_root(root.get_mpz_t(), radicand.get_mpz_t(), degree) == 0) return outside;
  radicand = 1;
  return outside * root;
}

/// A rational times a root whose exponent lies between 0 and 1; a square root has a whole radicand.
Expr numeric_power(const Rational& base, const Rational& exponent) {
  if (base == 0 && exponent < 0) fail("division-by-zero", phrase("division by zero"));
  if (base == 0) return 0;
  if (exponent.get_den() == 1) return whole_power(base, exponent.get_num());
  if (base < 0 || !exponent.get_den().fits_uint_p()) return raw_power(base, exponent);
  Integer whole, rest;
  mpz_fdiv_qr(whole.get_mpz_t(), rest.get_mpz_t(), exponent.get_num_mpz_t(), exponent.get_den_mpz_t());
  const unsigned long degree = exponent.get_den().get_ui();
  Integer above = base.get_num(), below = base.get_den();
  Rational outside = 1;
  if (degree == 2) {
    outside /= below;
    above *= below;
    below = 1;
  }
  outside *= extract_root(above, degree);
  outside /= extract_root(below, degree);
  const Rational coefficient = whole_power(base, whole) * whole_power(outside, rest);
  if (above == below) return coefficient;
  return scaled(coefficient, raw_power(Rational(above, below), Rational(rest, exponent.get_den())));
}

/// (x^a)^b = x^(a b) fails only when x^a hides the sign of x.
bool powers_combine(const Expr& inner, const Expr& outer) {
  if (outer.is_integer()) return true;
  return inner.is_number() && (!inner.is_integer() || mpz_odd_p(inner.number().get_num_mpz_t()));
}

template <class Value>
void sort_by_first(std::vector<std::pair<Expr, Value>>& pairs) {
  std::sort(pairs.begin(), pairs.end(), [](const auto& a, const auto& b) { return order(a.first, b.first) < 0; });
}

struct Terms {
  Rational constant = 0;
  std::vector<std::pair<Expr, Rational>> scaled_parts;

  void add(const Expr& term, const Rational& scale) {
    if (term.is_number()) {
      constant += scale * term.number();
    } else if (term.is(Kind::Sum)) {
      for (const Expr& inner : term.args()) add(inner, scale);
    } else if (const auto [coefficient, rest] = split_coefficient(term); rest.is(Kind::Sum)) {
      add(rest, scale * coefficient);
    } else {
      scaled_parts.emplace_back(rest, scale * coefficient);
    }
  }
};

struct Powers {
  Rational coefficient = 1;
  std::vector<std::pair<Expr, Expr>> exponents; ///< by base; exponentials have the base e, written as 1
  Exprs originals;

  void add(const Expr& factor) {
    if (factor.is_number()) {
      coefficient = checked(coefficient * factor.number());
    } else if (factor.is(Kind::Product)) {
      for (const Expr& inner : factor.args()) add(inner);
    } else {
      exponents.push_back(factor.is(Function::Exp) ? std::pair(Expr(1), factor.arg(0)) : split_power(factor));
      originals.push_back(factor);
    }
  }
};

} // namespace

std::pair<Rational, Expr> split_coefficient(const Expr& e) {
  if (e.is_number()) return {e.number(), 1};
  if (!e.is(Kind::Product) || !e.arg(0).is_number()) return {1, e};
  if (e.args().size() == 2) return {e.arg(0).number(), e.arg(1)};
  return {e.arg(0).number(), intern({.kind = Kind::Product, .args = {e.args().begin() + 1, e.args().end()}})};
}

std::pair<Expr, Expr> split_power(const Expr& e) {
  if (e.is(Kind::Power)) return {e.arg(0), e.arg(1)};
  return {e, 1};
}

Expr sum(const Exprs& terms) {
  if (terms.size() == 1) return terms[0];
  Terms all;
  const Rational one = 1;
  for (const Expr& term : terms) all.add(term, one);
  sort_by_first(all.scaled_parts);
  Exprs collected;
  if (all.constant != 0) collected.emplace_back(checked(all.constant));
  for (auto part = all.scaled_parts.begin(); part != all.scaled_parts.end();) {
    auto& [rest, coefficient] = *part;
    for (++part; part != all.scaled_parts.end() && part->first == rest; ++part) coefficient += part->second;
    if (coefficient != 0) collected.push_back(scaled(coefficient, rest));
  }
  if (collected.size() < 2) return collected.empty() ? Expr() : collected[0];
  return intern({.kind = Kind::Sum, .args = std::move(collected)});
}

Expr product(const Exprs& factors) {
  Powers all;
  for (const Expr& factor : factors) all.add(factor);
  if (all.coefficient == 0) return 0;
  sort_by_first(all.exponents);
  const auto same_base = [](const auto& a, const auto& b) { return a.first == b.first; };
  if (std::ranges::adjacent_find(all.exponents, same_base) != all.exponents.end()) {
    Exprs merged{all.coefficient};
    for (auto power = all.exponents.begin(); power != all.exponents.end();) {
      const Expr& base = power->first;
      Exprs exponents;
      for (; power != all.exponents.end() && power->first == base; ++power) exponents.push_back(power->second);
      merged.push_back(base.is_one() ? exp(sum(exponents)) : pow(base, sum(exponents)));
    }
    return product(merged);
  }
  Exprs& sorted = all.originals;
  std::sort(sorted.begin(), sorted.end(), std::less<Expr>());
  if (all.coefficient != 1 || sorted.empty()) sorted.insert(sorted.begin(), all.coefficient);
  return sorted.size() == 1 ? sorted[0] : intern({.kind = Kind::Product, .args = std::move(sorted)});
}

Expr pow(const Expr& base, const Expr& exponent) {
  if (exponent.is_zero() || base.is_one()) return 1;
  if (exponent.is_one()) return base;
  if (base.is_number() && exponent.is_number()) return numeric_power(base.number(), exponent.number());
  if (base.is(Function::Exp)) return exp(base.arg(0) * exponent);
  if (base.is(Kind::Power) && powers_combine(base.arg(1), exponent)) return pow(base.arg(0), base.arg(1) * exponent);
  if (base.is(Kind::Product) && exponent.is_integer()) {
    Exprs factors;
    for (const Expr& factor : base.args()) factors.push_back(pow(factor, exponent));
    return product(factors);
  }
  return raw_power(base, exponent);
}

Expr operator+(const Expr& a, const Expr& b) {
  if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
  return sum({a, b});
}

Expr operator*(const Expr& a, const Expr& b) {
  if (a.is_one() || b.is_one()) return a.is_one() ? b : a;
  return product({a, b});
}

Expr operator-(const Expr& a) { return product({-1, a}); }
Expr operator-(const Expr& a, const Expr& b) { return a + -b; }
Expr operator/(const Expr& a, const Expr& b) { return a * pow(b, -1); }

} // namespace pop
