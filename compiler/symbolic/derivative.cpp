#include "symbolic/derivative.hpp"

#include "support/budget.hpp"
#include "symbolic/rewrite.hpp"

#include <unordered_map>

namespace pop {
namespace {

/// The derivative of a function of one argument, at that argument.
Expr outer_derivative(const Expr& e) {
  const Expr& x = e.arg(0);
  switch (e.function()) {
  case Function::Exp: return e;
  case Function::Ln: return 1 / x;
  case Function::Abs: return call(Function::Sign, {x});
  case Function::Sin: return call(Function::Cos, {x});
  case Function::Cos: return -call(Function::Sin, {x});
  case Function::Tan: return 1 + e * e;
  case Function::Asin: return 1 / sqrt(1 - x * x);
  case Function::Acos: return -1 / sqrt(1 - x * x);
  case Function::Atan: return 1 / (1 + x * x);
  case Function::Sinh: return call(Function::Cosh, {x});
  case Function::Cosh: return call(Function::Sinh, {x});
  case Function::Tanh: return 1 - e * e;
  case Function::Asinh: return 1 / sqrt(x * x + 1);
  case Function::Acosh: return 1 / sqrt(x * x - 1);
  case Function::Atanh: return 1 / (1 - x * x);
  default: return 0;
  }
}

class Differentiator {
public:
  explicit Differentiator(Expr variable) : variable_(std::move(variable)) {}

  Expr operator()(const Expr& e) {
    if (e == variable_) return 1;
    if (e.is_constant() || e.args().empty()) return {};
    if (const auto known = memo_.find(e); known != memo_.end()) return known->second;
    Expr result = of(e);
    return memo_.emplace(e, std::move(result)).first->second;
  }

private:
  Expr of(const Expr& e) {
    switch (e.kind()) {
    case Kind::Sum: return of_sum(e);
    case Kind::Product: return of_product(e);
    case Kind::Power: return of_power(e);
    case Kind::Call: return of_call(e);
    case Kind::If: return if_then_else(e.arg(0), (*this)(e.arg(1)), (*this)(e.arg(2)));
    case Kind::SumOver: return reduction(Kind::SumOver, (*this)(e.arg(0)), e.arg(1), e.arg(2), e.arg(3));
    case Kind::ProductOver: return of_product_over(e);
    default: return {};
    }
  }

  Expr of_sum(const Expr& e) {
    Exprs terms;
    for (const Expr& term : e.args())
      if (Expr slope = (*this)(term); !slope.is_zero()) terms.push_back(std::move(slope));
    return sum(terms);
  }

  Expr of_product(const Expr& e) {
    Exprs terms;
    for (std::size_t i = 0; i < e.args().size(); ++i) {
      const Expr slope = (*this)(e.arg(i));
      if (slope.is_zero()) continue;
      Exprs factors = e.args();
      factors[i] = slope;
      terms.push_back(product(factors));
    }
    return sum(terms);
  }

  Expr of_power(const Expr& e) {
    const Expr &base = e.arg(0), &exponent = e.arg(1);
    const Expr of_base = (*this)(base), of_exponent = (*this)(exponent);
    Expr result = of_base.is_zero() ? Expr() : product({exponent, pow(base, exponent - 1), of_base});
    if (!of_exponent.is_zero() && !base.is_zero()) result += product({e, ln(base), of_exponent});
    return result;
  }

  Expr of_call(const Expr& e) {
    const Expr first = (*this)(e.arg(0));
    if (e.args().size() == 1) return first.is_zero() ? first : outer_derivative(e) * first;
    const Expr second = (*this)(e.arg(1));
    if (e.is(Function::Mod)) return first - call(Function::Floor, {e.arg(0) / e.arg(1)}) * second;
    return if_then_else(e.is(Function::Min) ? less(e.arg(0), e.arg(1)) : less(e.arg(1), e.arg(0)), first, second);
  }

  /// Leibniz's rule, with no division, so that it holds where a factor is zero.
  Expr of_product_over(const Expr& e) {
    const Expr &body = e.arg(0), &index = e.arg(1);
    const Expr chosen = symbol(index.name() + "_" + std::to_string(e.depth()));
    const Expr slope = substitute((*this)(body), {{index, chosen}});
    const Expr others =
        reduction(Kind::ProductOver, if_then_else(equal(index, chosen), 1, body), index, e.arg(2), e.arg(3));
    return reduction(Kind::SumOver, slope * others, chosen, e.arg(2), e.arg(3));
  }

  Expr variable_;
  std::unordered_map<Expr, Expr> memo_;
};

} // namespace

Expr derivative(const Expr& e, const Expr& variable) { return Differentiator(variable)(e); }

ExprMatrix jacobian(const Exprs& functions, const Exprs& variables) {
  ExprMatrix rows(functions.size());
  for (const Expr& variable : variables) {
    check_budget();
    Differentiator differentiate(variable);
    for (std::size_t i = 0; i < functions.size(); ++i) rows[i].push_back(differentiate(functions[i]));
  }
  return rows;
}

Expr derivative_along(const Expr& e, const Exprs& variables, const Exprs& rates) {
  Exprs terms;
  for (std::size_t i = 0; i < variables.size(); ++i) terms.push_back(derivative(e, variables[i]) * rates[i]);
  return sum(terms);
}

} // namespace pop
