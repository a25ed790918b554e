#include "symbolic/solve.hpp"

#include "symbolic/rewrite.hpp"
#include "symbolic/simplify.hpp"

#include <algorithm>
#include <numeric>

namespace pop {
namespace {

using Test = std::function<bool(const Expr&)>;
using Found = std::optional<std::vector<Root>>;

constexpr int max_depth = 6;

/// `square` = outside² · inside. The sign of `outside` is not known unless `only_positive` chose its factors.
std::pair<Expr, Expr> take_out_squares(const Expr& square, const Test* only_positive) {
  const auto [constant, powers] = factorise(square);
  const auto [scale, radical] = split_coefficient(sqrt(Rational(::abs(constant))));
  Exprs outside{scale}, inside{sgn(constant) * radical * radical};
  for (const auto& [base, exponent] : powers) {
    const long pairs = only_positive == nullptr || (*only_positive)(base) ? exponent / 2 : 0;
    outside.push_back(pow(base, pairs));
    inside.push_back(pow(base, exponent - 2 * pairs));
  }
  return {product(outside), product(inside)};
}

class Solver {
public:
  explicit Solver(Test is_positive) : is_positive_(std::move(is_positive)) {}

  Roots solve(const Expr& e, const Expr& x, int depth) const {
    Roots roots;
    for (const auto& [factor, count] : factorise(e).powers) {
      if (count < 0 || !depends_on(factor, x) || factor.is(Function::Exp)) continue;
      const Found found = depth < max_depth ? solve_factor(factor, x, depth + 1) : std::nullopt;
      if (!found) roots.unsolved.push_back(factor);
      for (const Root& root : found.value_or(std::vector<Root>{}))
        if (!root.condition.is_false() && std::ranges::count(roots.found, root.value, &Root::value) == 0)
          roots.found.push_back(root);
    }
    return roots;
  }

private:
  Found solve_whole(const Expr& e, const Expr& x, int depth, const Expr& condition = truth(true)) const {
    if (condition.is_false()) return std::vector<Root>{};
    Roots roots = solve(e, x, depth);
    if (!roots.unsolved.empty()) return std::nullopt;
    for (Root& root : roots.found) root.condition = condition && root.condition;
    return roots.found;
  }

  Found solve_factor(const Expr& factor, const Expr& x, int depth) const {
    const Polynomial polynomial = rational_function(factor).numerator;
    const Exprs& variables = polynomial.ring().variables();
    std::vector<std::size_t> kernels;
    for (std::size_t i = 0; i < variables.size(); ++i)
      if (polynomial.degree(i) > 0 && depends_on(variables[i], x)) kernels.push_back(i);
    if (kernels.size() == 1) return through_kernel(polynomial, kernels[0], x, depth);
    if (const Expr split = split_positive(factor, is_positive_); split != factor) return solve_whole(split, x, depth);
    for (const std::size_t index : kernels) {
      const auto [base, exponent] = split_power(variables[index]);
      if (base == x && exponent.is_number() && !exponent.is_integer()) return in_root(factor, x, exponent, depth);
      if (exponent == ratio(1, 2)) return by_squaring(polynomial, index, x, depth);
    }
    if (polynomial.term_count() == 2) return by_logarithms(factor, x, depth);
    return std::nullopt;
  }

  /// The unknown occurs through one variable of the polynomial alone.
  Found through_kernel(const Polynomial& polynomial, std::size_t index, const Expr& x, int depth) const {
    const Expr& kernel = polynomial.ring().variables()[index];
    Found values = polynomial_roots(polynomial, index, kernel != x ? !kernel.is(Function::Ln) : is_positive_(x));
    if (!values || kernel == x) return values;
    std::vector<Root> roots;
    for (const Root& value : *values) {
      const Found inner = invert(kernel, value, x, depth);
      if (!inner) return std::nullopt;
      roots.insert(roots.end(), inner->begin(), inner->end());
    }
    return roots;
  }

  Found invert(const Expr& kernel, const Root& wanted, const Expr& x, int depth) const {
    const Expr &value = wanted.value, positive = wanted.condition && greater(value, 0);
    if (kernel.is(Function::Ln)) return solve_whole(kernel.arg(0) - exp(value), x, depth, wanted.condition);
    if (kernel.is(Function::Tanh))
      return solve_whole(kernel.arg(0) - call(Function::Atanh, {value}), x, depth,
                         wanted.condition && less(value * value, 1));
    if (!kernel.is(Function::Exp) && !kernel.is(Kind::Power)) return std::nullopt;
    const bool in_base = kernel.is(Kind::Power) && !depends_on(kernel.arg(1), x);
    if (in_base && value.is_zero()) return solve_whole(kernel.arg(0), x, depth, greater(kernel.arg(1), 0));
    if (positive.is_false()) return std::vector<Root>{};
    if (in_base) return solve_whole(kernel.arg(0) - pow(value, 1 / kernel.arg(1)), x, depth, positive);
    const Expr exponent = kernel.is(Function::Exp) ? kernel.arg(0) : kernel.arg(1) * ln(kernel.arg(0));
    // ln(1/r) reads better as -ln(r).
    const bool inverted = written_length(1 / value) < written_length(value);
    return solve_whole(exponent - (inverted ? -ln(1 / value) : ln(value)), x, depth, positive);
  }

  /// Linear or quadratic in a power of the variable.
  Found polynomial_roots(const Polynomial& polynomial, std::size_t index, bool positive) const {
    const std::vector<Polynomial> all = polynomial.coefficients(index);
    long stride = 0;
    for (long k = 1; k < std::ssize(all); ++k)
      if (!all[k].is_zero()) stride = std::gcd(stride, k);
    const long degree = (std::ssize(all) - 1) / stride;
    if (degree > 2) return std::nullopt;
    const Expr constant = all[0].to_expr(), linear = all[stride].to_expr();
    std::vector<Root> powers = degree == 1 ? std::vector<Root>{{simplify(-constant / linear)}}
                                           : quadratic(all[2 * stride].to_expr(), linear, constant);
    if (stride == 1) return powers;
    std::vector<Root> roots;
    for (const auto& [power, real] : powers) {
      const auto root = [&](const Expr& of) {
        return stride == 2 ? tidy_sqrt(of, is_positive_) : pow(of, ratio(1, stride));
      };
      if (!positive && stride % 2 == 1) roots.push_back({-root(-power), real && less(power, 0)});
      if (!positive && stride % 2 == 0) roots.push_back({-root(power), real && greater(power, 0)});
      roots.push_back({root(power), real && greater(power, 0)});
    }
    return roots;
  }

  /// The smaller root first where the equation is made monic, which is kept unless it is the longer form.
  static std::vector<Root> quadratic(const Expr& a, const Expr& b, const Expr& c) {
    const Expr p = simplify(-b / a), monic = simplify(p * p - 4 * simplify(c / a));
    // Any factor may leave the root, since both signs are taken.
    const auto [outside, inside] = take_out_squares(b * b - 4 * a * c, nullptr);
    const Expr cleared = simplify(inside), scale = simplify(outside / a);
    const bool keep_monic = written_length(monic) <= written_length(cleared) + written_length(scale);
    const Expr radicand = keep_monic ? monic : cleared, width = (keep_monic ? Expr(1) : scale) * sqrt(radicand);
    return {{simplify((p - width) / 2), greater(radicand, 0)}, {simplify((p + width) / 2), greater(radicand, 0)}};
  }

  /// x = u^q makes the roots of x whole powers of u.
  Found in_root(const Expr& factor, const Expr& x, const Expr& exponent, int depth) const {
    const Expr u = symbol("root of " + x.name()), degree = Rational(exponent.number().get_den());
    const Solver inner([&](const Expr& e) { return e == u || is_positive_(e); });
    const Expr in_u = split_positive(substitute(factor, {{x, pow(u, degree)}}), [&](const Expr& e) { return e == u; });
    Found roots = inner.solve_whole(in_u, u, depth);
    if (roots)
      for (Root& root : *roots) root = {pow(root.value, degree), root.condition && greater_equal(root.value, 0)};
    return roots;
  }

  /// a + b sqrt(D) = 0 means a² = b² D with a and b of opposite signs.
  Found by_squaring(const Polynomial& polynomial, std::size_t index, const Expr& x, int depth) const {
    const std::vector<Polynomial> parts = polynomial.coefficients(index);
    const Expr a = parts[0].to_expr(), b = parts[1].to_expr(), radicand = polynomial.ring().variables()[index].arg(0);
    Found roots = solve_whole(a * a - b * b * radicand, x, depth);
    if (roots)
      for (Root& root : *roots) {
        const auto opposite = try_substitute(less_equal(a * b, 0), {{x, root.value}});
        root.condition = root.condition && opposite.value_or(truth(false));
      }
    return roots;
  }

  /// Two terms, each a product of powers, such as a x^p - b x.
  Found by_logarithms(const Expr& factor, const Expr& x, int depth) const {
    const Expr quotient = -factor.arg(0) / factor.arg(1);
    Exprs moving, fixed;
    for (const Expr& part : factors_of(quotient)) (depends_on(part, x) ? moving : fixed).push_back(part);
    const Expr kernel = product(moving);
    if (kernel.is(Kind::Product)) return std::nullopt;
    return invert(kernel, {1 / product(fixed)}, x, depth);
  }

  Test is_positive_;
};

} // namespace

Expr tidy_sqrt(const Expr& radicand, const Test& is_positive) {
  const auto [outside, inside] = take_out_squares(radicand, &is_positive);
  const Expr plain = sqrt(simplify(radicand)), split = outside * sqrt(simplify(inside));
  return written_length(split) < written_length(plain) ? split : plain;
}

Roots solve_for(const Expr& e, const Expr& unknown, const Test& is_positive) {
  return Solver(is_positive ? is_positive : [](const Expr&) { return false; }).solve(e, unknown, 0);
}

} // namespace pop
