// The built-in functions, and their exact values.
#include "symbolic/node.hpp"

#include "support/diagnostic.hpp"

#include <algorithm>
#include <array>

namespace pop {
namespace {

constexpr std::array<std::string_view, 20> names{"exp",  "ln",   "abs",  "sign",  "floor", "mod",  "min",
                                                 "max",  "sin",  "cos",  "tan",   "asin",  "acos", "atan",
                                                 "sinh", "cosh", "tanh", "asinh", "acosh", "atanh"};

Expr raw_call(Function function, const Exprs& arguments) {
  return intern({.kind = Kind::Call, .tag = static_cast<int>(function), .args = arguments});
}

Integer floor_of(const Rational& number) {
  Integer whole;
  mpz_fdiv_q(whole.get_mpz_t(), number.get_num_mpz_t(), number.get_den_mpz_t());
  return whole;
}

/// The sine at the multiples of 30 and 45 degrees.
std::optional<Expr> special_sine(const Expr& angle) {
  const Expr twelfths = 12 * angle / pi();
  if (!twelfths.is_integer()) return std::nullopt;
  const unsigned long step = mpz_fdiv_ui(twelfths.number().get_num_mpz_t(), 24);
  const unsigned long folded = std::min(step % 12, 12 - step % 12);
  if (folded == 1 || folded == 5) return std::nullopt;
  return (step < 12 ? 1 : -1) * sqrt(folded == 0 ? 0 : std::min(folded - 1, 4UL)) / 2;
}

std::optional<Expr> special_tangent(const Expr& angle) {
  const auto sine = special_sine(angle), cosine = special_sine(angle + pi() / 2);
  if (!sine || !cosine) return std::nullopt;
  return *sine / *cosine;
}

std::optional<Expr> special_arctangent(const Expr& tangent) {
  for (const long twelfths : {0, 2, 3, 4})
    if (tangent.is_constant() && special_tangent(pi() * twelfths / 12) == tangent) return pi() * twelfths / 12;
  return std::nullopt;
}

std::optional<Expr> of_two(Function function, const Expr& a, const Expr& b) {
  if (function == Function::Mod && b.is_zero()) fail("division-by-zero", phrase("division by zero"));
  if (function != Function::Mod && a == b) return a;
  if (!a.is_number() || !b.is_number()) return std::nullopt;
  if (function == Function::Mod) return a - b * Rational(floor_of(a.number() / b.number()));
  return (a.number() < b.number()) == (function == Function::Min) ? a : b;
}

std::optional<Expr> when(bool known, const Expr& value) { return known ? std::optional(value) : std::nullopt; }

std::optional<Expr> of_one(Function function, const Expr& x) {
  switch (function) {
  case Function::Exp: return exp(x);
  case Function::Ln: return ln(x);
  case Function::Abs: return abs(x);
  case Function::Sign: return x.is_number() ? std::optional<Expr>(sgn(x.number())) : std::nullopt;
  case Function::Floor: return x.is_number() ? std::optional<Expr>(Rational(floor_of(x.number()))) : std::nullopt;
  case Function::Sin: return special_sine(x);
  case Function::Cos: return special_sine(x + pi() / 2);
  case Function::Tan: return special_tangent(x);
  case Function::Cosh: return when(x.is_zero(), 1);
  case Function::Acos: return x.is_zero() ? pi() / 2 : when(x.is_one(), 0);
  case Function::Acosh: return when(x.is_one(), 0);
  case Function::Asin: return x.is_one() ? pi() / 2 : when(x.is_zero(), 0);
  case Function::Atan: return special_arctangent(x);
  default: return when(x.is_zero(), 0);
  }
}

} // namespace

Expr call(Function function, const Exprs& arguments) {
  using enum Function;
  if (function >= Sin && function != Acos && function != Acosh && split_coefficient(arguments[0]).first < 0)
    return (function == Cos || function == Cosh ? 1 : -1) * call(function, {-arguments[0]});
  const auto known =
      arguments.size() == 2 ? of_two(function, arguments[0], arguments[1]) : of_one(function, arguments[0]);
  return known ? *known : raw_call(function, arguments);
}

Expr exp(const Expr& x) {
  Exprs powers, others;
  const auto [scale, inner] = split_coefficient(x);
  for (const Expr& term : terms_of(inner)) {
    if (const auto [coefficient, rest] = split_coefficient(term); rest.is(Function::Ln))
      powers.push_back(pow(rest.arg(0), Rational(scale * coefficient)));
    else
      others.push_back(scale * term);
  }
  if (!powers.empty()) return product(powers) * exp(sum(others));
  return x.is_zero() ? 1 : raw_call(Function::Exp, {x});
}

Expr ln(const Expr& x) {
  if (x.is_zero()) fail("division-by-zero", phrase("the logarithm of 0 is not defined"));
  if (x.is_one()) return 0;
  if (x.is_number() && x.number() > 0 && x.number().get_num() == 1) return -ln(1 / x);
  for (const Expr& factor : factors_of(x))
    if (factor.is(Function::Exp)) return factor.arg(0) + ln(x / factor);
  return raw_call(Function::Ln, {x});
}

Expr sqrt(const Expr& x) { return pow(x, Rational(1, 2)); }

Expr abs(const Expr& x) {
  const auto [coefficient, rest] = split_coefficient(x);
  const bool signless = rest.is_one() || rest.is(Kind::Pi) || rest.is(Function::Exp) || rest.is(Function::Abs);
  return Rational(::abs(coefficient)) * (signless ? rest : raw_call(Function::Abs, {rest}));
}

std::string_view name_of(Function function) { return names[static_cast<std::size_t>(function)]; }

std::optional<Function> function_named(std::string_view name) {
  const auto found = std::ranges::find(names, name) - names.begin();
  if (found == std::ssize(names)) return std::nullopt;
  return static_cast<Function>(found);
}

} // namespace pop
