#include "proof/roots/tail.hpp"

#include "support/budget.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::roots {
namespace {

constexpr int max_nesting = 4;
constexpr int max_derivatives = 4;

/// A value is `scale` times a number in `factor`. The scale is a product of powers of x and ln(x) and an exponential.
struct Form {
  Expr scale;
  Interval factor;
};

bool is_odd(const Expr& e) {
  return e.is(Function::Sin) || e.is(Function::Tan) || e.is(Function::Tanh) || e.is(Function::Atan) ||
         e.is(Function::Sinh);
}

class Tail {
public:
  Tail(Expr x, const Rational& from, const Box& around)
      : x_(std::move(x)), constants_(around),
        throughout_(with_cell(around, {x_}, {Interval::between(from, std::nullopt)})),
        at_start_(with_cell(around, {x_}, {Interval(from)})),
        far_out_(with_cell(around, {x_}, {Interval(from) * pow(Interval(2), 1000)})) {}

  Interval range(const Expr& e) {
    const Interval plain = throughout_(e);
    return intersect(plain, range(form(e)));
  }

private:
  Interval range(const Form& form) { return form.factor * range_of_scale(form.scale); }

  /// A monotone scale is bounded on one side by its value at the start.
  Interval range_of_scale(const Expr& scale) {
    Interval plain = throughout_(scale);
    if (!scale.is(Kind::Product) || nesting_ >= max_nesting) return scale.is(Function::Exp) ? of_exp(scale) : plain;
    ++nesting_;
    const Interval slope = range(expand(x_ * derivative(logarithm(scale), x_)));
    --nesting_;
    if (!slope.is_defined() || !(slope.is_nonpositive() || slope.is_nonnegative())) return plain;
    const Interval factor = slope.is_nonpositive() ? Interval::of(0, 1).without_zero() : Interval::between(1, {});
    return intersect(plain, at_start_(scale) * factor);
  }

  Interval of_exp(const Expr& e) { return apply(Function::Exp, range(e.arg(0))); }

  static Expr logarithm(const Expr& scale) {
    Exprs terms;
    for (const Expr& factor : factors_of(scale)) {
      const auto [base, exponent] = split_power(factor);
      terms.push_back(exponent * ln(base));
    }
    return sum(terms);
  }

  Form add(const std::vector<Form>& terms) {
    const Form* largest = terms.data();
    for (const Form& term : terms)
      if (far_out_(logarithm(term.scale / largest->scale)).lower() > 0) largest = &term;
    Form total{largest->scale, {}};
    for (const Form& term : terms) total.factor = total.factor + range({term.scale / total.scale, term.factor});
    return total;
  }

  /// For small u, exp(u) = 1 + u exp(ξ) with ξ between 0 and u. The 1 can then cancel exactly.
  Expr with_exponentials_opened(const Expr& e) {
    Exprs terms;
    for (const Expr& term : e.args()) {
      Exprs factors = factors_of(term);
      for (Expr& factor : factors) {
        if (!factor.is(Function::Exp) || !depends_on(factor, x_)) continue;
        const Interval small = range(factor.arg(0));
        if (!small.is_defined() || !Interval::of(-0.5, 0.5).contains(small)) continue;
        const Expr mean = symbol("mean#" + std::to_string(constants_.size()));
        constants_.emplace(mean, apply(Function::Exp, hull(small, {})));
        factor = 1 + factor.arg(0) * mean;
      }
      terms.push_back(product(factors) == term ? term : expand(product(factors)));
    }
    return sum(terms);
  }

  Form power(const Expr& e) {
    const Form base = form(e.arg(0));
    Exprs factors;
    for (const Expr& factor : factors_of(base.scale)) {
      const auto [inner, exponent] = split_power(factor);
      factors.push_back(pow(inner, exponent * e.arg(1)));
    }
    const Expr name = symbol("base#");
    Box box{{name, base.factor}};
    if (!e.arg(1).is_number()) box.emplace(e.arg(1), throughout_(e.arg(1)));
    return {product(factors), proof::enclose(pow(name, e.arg(1)), box)};
  }

  Form exponential(const Expr& argument) {
    Exprs growing;
    Interval bounded;
    for (const Expr& term : terms_of(argument)) {
      const Interval values = range(term);
      if (values.is_bounded() || !values.is_defined())
        bounded = bounded + values;
      else
        growing.push_back(term);
    }
    const Expr scale = exp(sum(growing));
    if (!scale.is(Function::Exp)) return {1, apply(Function::Exp, range(argument))};
    return {scale, apply(Function::Exp, bounded)};
  }

  Form form(const Expr& e) {
    if (const auto known = forms_.find(e); known != forms_.end()) return known->second;
    check_budget();
    Form result = compute(e);
    return forms_.emplace(e, std::move(result)).first->second;
  }

  Form compute(const Expr& e) {
    if (e == x_ || (e.is(Function::Ln) && e.arg(0) == x_)) return {e, Interval(1)};
    if (!depends_on(e, x_)) return {1, proof::enclose(e, constants_)};
    if (e.is(Kind::Sum) || e.is(Kind::Product)) {
      std::vector<Form> parts;
      for (const Expr& argument : e.args()) parts.push_back(form(argument));
      if (e.is(Kind::Sum)) {
        Form total = add(parts);
        const Expr opened = total.factor.contains_zero() ? with_exponentials_opened(e) : e;
        return opened == e ? total : form(opened);
      }
      Form total{1, Interval(1)};
      for (const Form& part : parts) total = {total.scale * part.scale, total.factor * part.factor};
      return total;
    }
    if (e.is(Kind::Power)) {
      if (!depends_on(e.arg(1), x_)) return power(e);
      return range(e.arg(0)).sign() == 1 ? exponential(e.arg(1) * ln(e.arg(0))) : Form{1, throughout_(e)};
    }
    if (e.is(Function::Exp)) return exponential(e.arg(0));
    if (!e.is(Kind::Call)) return {1, throughout_(e)};
    if (e.is(Function::Ln))
      if (const Form inner = form(e.arg(0));
          inner.factor.is_positive() && logarithm(inner.scale) != e && !inner.scale.is_one())
        return add({form(logarithm(inner.scale)), {1, apply(Function::Ln, inner.factor)}});
    if (e.is(Function::Ln))
      if (const Interval inner = range(e.arg(0)); Interval::of(0.5, 1.5).contains(inner)) {
        const Form excess = form(e.arg(0) - 1);
        return {excess.scale, excess.factor / hull(inner, Interval(1))};
      }
    // By the mean value theorem, g(u) = u g'(ξ) when g(0) = 0.
    if (const Interval inner = range(e.arg(0)); is_odd(e) && Interval::of(-0.5, 0.5).contains(inner)) {
      const Expr u = symbol("base#");
      const Form argument = form(e.arg(0));
      return {argument.scale,
              argument.factor * proof::enclose(derivative(with_args(e, {u}), u), {{u, hull(inner, {})}})};
    }
    return {1, apply(e.function(), range(e.arg(0)), e.args().size() > 1 ? range(e.arg(1)) : Interval())};
  }

  Expr x_;
  Box constants_;
  proof::Encloser throughout_, at_start_, far_out_;
  std::unordered_map<Expr, Form> forms_;
  int nesting_ = 0;
};

bool has_switch(const Expr& e) {
  return !find_all(e, [](const Expr& part) {
            return part.is(Kind::If) || part.is(Function::Sign) || part.is(Function::Floor) || part.is(Function::Mod);
          }).empty();
}

} // namespace

Interval range_beyond(const Expr& e, const Expr& x, const Rational& from, Constants& constants) {
  return Tail(x, from, constants.box({e})).range(e);
}

std::optional<int> sign_beside(const Expr& e, const Expr& x, const Expr& point, int side, const Rational& reach,
                               Constants& constants) {
  Expr function = e;
  int orientation = 1;
  for (int order = 0; order <= max_derivatives; ++order) {
    const auto moved = try_substitute(function, {{x, point + side / x}});
    if (!moved) return std::nullopt;
    const Interval values =
        intersect(range_beyond(*moved, x, 1 / reach, constants), range_beyond(expand(*moved), x, 1 / reach, constants));
    if (!values.contains_zero() && (order == 0 || values.is_defined()))
      return values.is_positive() ? orientation : -orientation;
    // A continuous function that starts from 0 takes the sign of its derivative.
    const auto start = try_substitute(function, {{x, point}});
    if (!start || !values.is_defined() || has_switch(function) || constants.try_sign(*start) != 0) return std::nullopt;
    function = derivative(function, x);
    orientation *= side;
  }
  return std::nullopt;
}

} // namespace pop::roots
