#include "symbolic/evaluate.hpp"

#include "symbolic/rewrite.hpp"

#include <mpfr.h>

#include <cmath>
#include <limits>
#include <numbers>

namespace pop {
namespace {

/// The extra digits absorb the cancellation in formulas such as 1 - sqrt(1 - ε).
using Real = long double;
constexpr Real not_real = std::numeric_limits<Real>::quiet_NaN();

Real to_real(const Rational& number) {
  MPFR_DECL_INIT(rounded, std::numeric_limits<Real>::digits);
  mpfr_set_q(rounded, number.get_mpq_t(), MPFR_RNDN);
  return mpfr_get_ld(rounded, MPFR_RNDN);
}

Real apply(Function function, Real x, Real y) {
  if (std::isnan(x) || std::isnan(y)) return not_real;
  switch (function) {
  case Function::Exp: return std::exp(x);
  case Function::Ln: return std::log(x);
  case Function::Abs: return std::abs(x);
  case Function::Sign: return x == 0 ? 0 : std::copysign(Real{1}, x);
  case Function::Floor: return std::floor(x);
  case Function::Mod: return x - y * std::floor(x / y);
  case Function::Min: return std::min(x, y);
  case Function::Max: return std::max(x, y);
  case Function::Sin: return std::sin(x);
  case Function::Cos: return std::cos(x);
  case Function::Tan: return std::tan(x);
  case Function::Asin: return std::asin(x);
  case Function::Acos: return std::acos(x);
  case Function::Atan: return std::atan(x);
  case Function::Sinh: return std::sinh(x);
  case Function::Cosh: return std::cosh(x);
  case Function::Tanh: return std::tanh(x);
  case Function::Asinh: return std::asinh(x);
  case Function::Acosh: return std::acosh(x);
  case Function::Atanh: return std::atanh(x);
  }
  return not_real;
}

bool holds(Relation relation, Real left, Real right) {
  switch (relation) {
  case Relation::Less: return left < right;
  case Relation::LessEqual: return left <= right;
  case Relation::Equal: return left == right;
  default: return std::islessgreater(left, right);
  }
}

struct Evaluator {
  const Values& values;
  std::unordered_map<Expr, Real> memo;

  Real operator()(const Expr& e) {
    if (e.size() < 32) return of(e);
    if (const auto known = memo.find(e); known != memo.end()) return known->second;
    const Real value = of(e);
    return memo[e] = value;
  }

  template <class Combine>
  Real fold(const Expr& e, Real total, const Combine& combine) {
    for (const Expr& argument : e.args()) total = combine(total, (*this)(argument));
    return total;
  }

  Real of(const Expr& e) {
    Evaluator& value = *this;
    switch (e.kind()) {
    case Kind::Number: return to_real(e.number());
    case Kind::Pi: return std::numbers::pi_v<Real>;
    case Kind::Symbol:
    case Kind::Element: return values.contains(e) ? values.at(e) : not_real;
    case Kind::Power: return std::pow(value(e.arg(0)), value(e.arg(1)));
    case Kind::Product: return fold(e, 1, std::multiplies());
    case Kind::Sum: return fold(e, 0, std::plus());
    case Kind::Call: return apply(e.function(), value(e.arg(0)), e.args().size() > 1 ? value(e.arg(1)) : 0);
    case Kind::If: return value(e.arg(value(e.arg(0)) != 0 ? 1 : 2));
    case Kind::Compare: return holds(e.relation(), value(e.arg(0)), value(e.arg(1))) ? 1 : 0;
    case Kind::And: return fold(e, 1, std::logical_and());
    case Kind::Or: return fold(e, 0, std::logical_or());
    default: return unroll(e) == e ? not_real : value(unroll(e));
    }
  }
};

} // namespace

double to_double(const Rational& number) {
  MPFR_DECL_INIT(rounded, std::numeric_limits<double>::digits);
  mpfr_set_q(rounded, number.get_mpq_t(), MPFR_RNDN);
  return mpfr_get_d(rounded, MPFR_RNDN);
}

double evaluate(const Expr& e, const Values& values) {
  return e.is_number() ? to_double(e.number()) : static_cast<double>(Evaluator{values}(e));
}

} // namespace pop
