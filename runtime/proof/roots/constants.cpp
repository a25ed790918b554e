#include "proof/roots/constants.hpp"

#include "proof/roots/field.hpp"
#include "proof/roots/forms.hpp"
#include "support/budget.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/simplify.hpp"

#include <algorithm>
#include <cmath>

namespace pop::roots {
namespace {

constexpr long fine_precision = 256, max_precision = 4096;

Rational floor_of(const Rational& x) {
  Integer whole;
  mpz_fdiv_q(whole.get_mpz_t(), x.get_num_mpz_t(), x.get_den_mpz_t());
  return whole;
}

/// By continued fractions.
Rational simplest_between(const Rational& low, const Rational& high) {
  if (low <= 0 && high >= 0) return 0;
  if (high < 0) return -simplest_between(-high, -low);
  Rational whole = floor_of(low);
  if (whole == low) return whole;
  if (whole + 1 <= high) return whole + 1;
  return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole));
}

proof::Coefficients coefficients_of(const Polynomial& polynomial) {
  proof::Coefficients result(polynomial.degree(0) + 1);
  for (const auto& [coefficient, exponents] : polynomial.terms()) result[exponents[0]] = coefficient;
  return result;
}

Expr placeholder(std::size_t index) { return symbol("root#" + std::to_string(index)); }

} // namespace

std::optional<Rational> simplest_in(const Interval& range) {
  const auto low = range.exact_lower(), high = range.exact_upper();
  if (!low || !high) return std::nullopt;
  return simplest_between(*low, *high);
}

Expr decimal_near(double x, int digits) {
  if (x == 0) return 0;
  const Expr unit = pow(Expr(10), static_cast<long>(std::floor(std::log10(std::abs(x)))) + 1 - digits);
  return floor_of((exactly(x) / unit + ratio(1, 2)).number()) * unit;
}

Expr decimal_bounds(const Expr& name, const Interval& range, int digits) {
  const auto low = range.exact_lower(), high = range.exact_upper();
  if (!low || !high) throw Undecided();
  const double size = std::max({std::abs(range.lower()), std::abs(range.upper()), 1e-300});
  const long place = static_cast<long>(std::floor(std::log10(std::min(size, 1e300)))) + 1 - digits;
  const Rational unit = pow(Expr(10), place).number();
  return less_equal(Rational(floor_of(*low / unit) * unit), name) &&
         less_equal(name, Rational((floor_of(*high / unit) + 1) * unit));
}

Exprs Constants::add(Definition definition) {
  Exprs names;
  for (std::size_t i = 0; i < definition.isolating.size(); ++i) {
    names.push_back(placeholder(places_.size()));
    places_.emplace(names.back(), std::pair(definitions_.size(), i));
  }
  definition.system = {substitute(definition.system.equations, bindings(definition.system.unknowns, names)), names};
  definition.enclosure = definition.isolating;
  definitions_.push_back(std::move(definition));
  return names;
}

Expr Constants::define(const proof::RealRoot& root) {
  if (root.is_rational()) return root.low;
  for (const Definition& known : definitions_)
    if (const auto& other = known.algebraic;
        other && other->minimal == root.minimal && other->compare(root.low) > 0 && other->compare(root.high) < 0)
      return known.system.unknowns[0];
  const Expr name = placeholder(places_.size());
  return add({{{proof::polynomial_in(root.minimal, name)}, {name}}, {root.enclosure()}, root, root.closed_form()})[0];
}

Exprs Constants::define(const SquareSystem& system, const Cell& cell, const std::optional<Expr>& formula) {
  return add({system, cell, std::nullopt, formula});
}

const Constants::Definition* Constants::definition_of(const Expr& name) const {
  const auto place = places_.find(name);
  return place == places_.end() ? nullptr : &definitions_[place->second.first];
}

bool Constants::is_constant(const Expr& e) const {
  if (e.is_constant() || places_.empty()) return e.is_constant();
  return std::ranges::all_of(symbols_in(e), [&](const Expr& name) { return places_.contains(name); });
}

const Cell& Constants::enclosure(std::size_t index, long precision) {
  Definition& root = definitions_[index];
  if (root.precision >= precision) return root.enclosure;
  if (root.algebraic) {
    root.algebraic->refine(precision);
    root.enclosure = {root.algebraic->enclosure(precision)};
  } else {
    Exprs earlier = symbols_in(root.system.equations);
    std::erase_if(earlier, [&](const Expr& name) { return definition_of(name) == &root; });
    root.enclosure = root.system.narrowed(root.enclosure, box(earlier, precision + 32), precision + 32);
  }
  root.precision = precision;
  return root.enclosure;
}

Box Constants::box(const Exprs& formulas, long precision) {
  Box result;
  if (places_.empty()) return result;
  for (const Expr& name : symbols_in(formulas))
    if (const auto place = places_.find(name); place != places_.end())
      result.emplace(name, enclosure(place->second.first, precision)[place->second.second].with_precision(precision));
  return result;
}

Interval Constants::enclose(const Expr& e, long precision) {
  if (e.is_number()) return Interval(e.number(), precision);
  // The terms of a long polynomial in a root cancel, by a few bits for each degree.
  long degree = 0;
  for (const Expr& name : places_.empty() ? Exprs() : symbols_in(e))
    if (const Definition* root = definition_of(name); root != nullptr && root->algebraic)
      degree = std::max(degree, std::ssize(root->algebraic->minimal));
  precision += degree / 8 * 64;
  return proof::enclose(e, box({e}, precision), precision);
}

double Constants::value(const Expr& e) {
  Interval range;
  for (long precision = 128; precision <= 2 * max_precision; precision *= 4) {
    range = enclose(e, precision);
    if (range.accuracy() > 90) break;
    if (range.contains_zero() && try_sign(e) == 0) return 0;
  }
  return range.is_bounded() ? range.midpoint() : NAN;
}

bool Constants::follows_from_definitions(const Expr& e) const {
  Exprs list{e}, names;
  for (auto root = definitions_.rbegin(); root != definitions_.rend(); ++root) {
    const SquareSystem& system = root->system;
    if (!std::ranges::any_of(list, [&](const Expr& item) { return depends_on(item, system.unknowns); })) continue;
    list.insert(list.end(), system.equations.begin(), system.equations.end());
    names.insert(names.end(), system.unknowns.begin(), system.unknowns.end());
  }
  std::vector<Polynomial> divisors;
  const std::vector<RationalFunction> functions = rational_functions(list, names);
  for (std::size_t i = 1; i < functions.size(); ++i)
    if (!functions[i].numerator.is_zero()) divisors.push_back(functions[i].numerator);
  return functions[0].numerator.remainder(divisors).is_zero();
}

bool Constants::is_proved_zero(const Expr& e) {
  const auto is_positive = [&](const Expr& part) { return enclose(part).is_positive(); };
  if (follows_from_definitions(e)) return true;
  if (const Expr split = split_positive(e, is_positive); split != e && try_sign(split) == 0) return true;
  // With one algebraic number and nothing else, that test was complete.
  const Exprs names = symbols_in(e);
  const auto is_irrational = [](const Expr& part) { return part.is(Kind::Pi) || is_kernel(part); };
  if (names.size() == 1 && definition_of(names[0])->algebraic && find_all(e, is_irrational).empty()) return false;
  if (const Expr plain = spelled_out(e); plain.is_constant() && proof::constant_sign(plain) == 0) return true;
  // A simple root of m is a root of e exactly when it is no root of m / gcd(m, e).
  const Expr latest = std::ranges::max(names, {}, [&](const Expr& name) { return places_.at(name); });
  const SquareSystem& system = definition_of(latest)->system;
  if (system.unknowns.size() > 1) return false;
  const auto defining = coefficients(system.equations[0], latest), tested = coefficients(fraction(e).numerator, latest);
  if (!defining || !tested) return false;
  const Field field{*this};
  const Exprs modulus = field.trimmed(*defining);
  const Exprs rest = field.divide(modulus, field.gcd(modulus, field.trimmed(*tested))).quotient;
  return !enclose(Field::value_at(rest, latest), 4 * fine_precision).contains_zero();
}

std::optional<int> Constants::try_sign(const Expr& e) {
  if (e.is_number()) return sgn(e.number());
  if (const auto sign = enclose(e).sign()) return sign;
  if (const auto known = hard_signs_.find(e); known != hard_signs_.end()) return known->second;
  if (e.is_constant()) return hard_signs_[e] = proof::constant_sign(e);
  if (!is_constant(e)) return std::nullopt;
  const Interval range = enclose(e, fine_precision);
  if (range.sign() || range.is_empty()) return range.sign();
  try {
    if (range.is_defined() && is_proved_zero(e)) return hard_signs_[e] = 0;
  } catch (const Undecided&) {
    return hard_signs_[e] = enclose(e, max_precision).sign();
  }
  Bindings zeros;
  for (const Expr& part : find_all(e, [](const Expr& inner) { return inner.is(Kind::Power) || inner.is(Kind::Call); }))
    if (!part.arg(0).is_number() && try_sign(part.arg(0)) == 0) zeros.emplace(part.arg(0), 0);
  if (zeros.empty()) return hard_signs_[e] = enclose(e, max_precision).sign();
  const auto simpler = try_substitute(e, zeros);
  return hard_signs_[e] = simpler ? try_sign(*simpler) : std::nullopt;
}

int Constants::sign(const Expr& e) {
  if (const auto result = try_sign(e)) return *result;
  throw Undecided();
}

std::optional<bool> Constants::holds(const Expr& condition) {
  if (condition.is(Kind::Compare)) {
    const Expr difference = condition.arg(0) - condition.arg(1);
    if (const auto sign = try_sign(difference)) return compare(*sign, condition.relation(), 0).is_true();
    return enclose(difference, fine_precision).is_empty() ? std::optional(false) : std::nullopt;
  }
  // Intervals alone settle most conditions, and spare the exact tests of the other parts.
  if (const auto quick = proof::Encloser(box({condition})).holds(condition)) return quick;
  const bool deciding = condition.is(Kind::Or);
  std::optional<bool> result = !deciding;
  for (const Expr& part : condition.args()) {
    const auto value = holds(part);
    if (value == deciding) return deciding;
    if (!value) result.reset();
  }
  return result;
}

std::optional<Expr> Constants::in_one_algebraic_number(const Expr& e) const {
  const Exprs names = symbols_in(e);
  const Definition* root = names.size() == 1 ? definition_of(names[0]) : nullptr;
  if (root == nullptr || !root->algebraic) return std::nullopt;
  const auto [above, below] = rational_functions({e}, names)[0];
  if (above.ring().size() > 1) return std::nullopt;
  const auto rest = proof::quotient_modulo(coefficients_of(above), coefficients_of(below), root->algebraic->minimal);
  return rest ? std::optional(proof::polynomial_in(*rest, names[0])) : std::nullopt;
}

Expr Constants::reduce(const Expr& e) const {
  if (e.args().empty()) return e;
  if (const auto reduced = in_one_algebraic_number(e)) return *reduced;
  const auto [above, below] = fraction(e);
  return above / below;
}

Expr Constants::spelled_out(const Expr& e) const {
  Bindings formulas;
  for (const Expr& name : symbols_in(e))
    if (const Definition* root = definition_of(name); root != nullptr && root->formula)
      formulas.emplace(name, spelled_out(*root->formula));
  return try_substitute(e, formulas).value_or(e);
}

std::optional<Expr> Constants::closed_form(const Expr& e) {
  if (e.is_number()) return e;
  // A fraction far shorter than the enclosure's digits is worth an exact test.
  const auto near = simplest_in(enclose(e, fine_precision));
  if (near && mpz_sizeinbase(near->get_den_mpz_t(), 2) + mpz_sizeinbase(near->get_num_mpz_t(), 2) < 160 &&
      try_sign(e - *near) == 0)
    return *near;
  if (!spelled_out(e).is_constant()) return std::nullopt;
  const Expr plain = spelled_out(in_one_algebraic_number(e).value_or(e));
  return std::ranges::min({simplify(expand(plain)), simplify(plain)}, {}, written_length);
}

Expr Constants::facts(const Expr& e) {
  Exprs parts;
  for (const Expr& name : symbols_in(e)) {
    const Definition* root = definition_of(name);
    if (root == nullptr) continue;
    for (const Expr& equation : root->system.equations) parts.push_back(equal(equation, 0));
    for (const Expr& other : symbols_in(root->system.equations))
      parts.push_back(definition_of(other) == root ? decimal_bounds(other, enclose(other), 15) : facts(other));
  }
  return all_of(parts);
}

} // namespace pop::roots
