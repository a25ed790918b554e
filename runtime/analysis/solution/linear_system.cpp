// By Cayley and Hamilton, each state obeys the scalar equation of the characteristic polynomial. So it is the
// combination of that equation's modes whose first n derivatives, or first n values, are those of the orbit.
#include "analysis/conditions/reduce.hpp"
#include "analysis/solution/methods.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"
#include "symbolic/solve.hpp"

#include <numeric>

namespace pop::solution {
namespace {

/// The eigenvalue re ± i im, `count` times.
struct Eigenvalue {
  Expr re, im;
  long count = 1;
};

using Spectrum = std::vector<Eigenvalue>;

struct Mode {
  Expr formula;
  Exprs moments; ///< its derivatives at 0, or its first values
};

Expr choose(const Expr& n, long k) {
  Expr result = 1;
  for (long i = 0; i < k; ++i) result *= (n - i) / (i + 1);
  return result;
}

/// Of an eigenvalue above the real axis.
Expr argument_of(const Eigenvalue& value) {
  const Expr cotangent = simplify(value.re / value.im);
  return pi() / 2 - call(Function::Atan, {cotangent});
}

/// The modes are the derivatives by λ of exp(λ t), or of λ^t; both have the moments C(j, k) λ^(j − k).
std::vector<Mode> modes_of(const Eigenvalue& value, long moments, bool is_map) {
  const Expr t = time_symbol();
  std::vector<std::pair<Expr, Expr>> powers{{1, 0}};
  while (std::ssize(powers) < moments) {
    const auto [re, im] = powers.back();
    powers.emplace_back(expand(re * value.re - im * value.im), expand(re * value.im + im * value.re));
  }
  const Expr modulus = sqrt(simplify(value.re * value.re + value.im * value.im));
  std::vector<Mode> modes;
  Expr factorial = 1;
  for (long k = 0; k < value.count; factorial *= ++k) {
    Expr size = pow(t, k) * exp(value.re * t) / factorial, angle = value.im * t;
    if (is_map && value.im.is_zero()) {
      size = value.re.is_zero() ? if_then_else(equal(t, k), 1, 0) : choose(t, k) * pow(value.re, t - k);
    } else if (is_map) {
      size = choose(t, k) * pow(modulus, t - k);
      angle = argument_of(value) * (t - k);
    }
    Mode cosine{size * call(Function::Cos, {angle})}, sine{size * call(Function::Sin, {angle})};
    for (long j = 0; j < moments; ++j) {
      cosine.moments.push_back(j < k ? Expr() : choose(j, k) * powers[j - k].first);
      sine.moments.push_back(j < k ? Expr() : choose(j, k) * powers[j - k].second);
    }
    modes.push_back(cosine);
    if (!value.im.is_zero()) modes.push_back(sine);
  }
  return modes;
}

class LinearSolver {
public:
  LinearSolver(const System& system, ExprMatrix matrix, const Exprs& start)
      : system_(system), matrix_(std::move(matrix)), orbit_{start},
        is_positive_(conditions::positive_under(system.assumptions)) {
    while (orbit_.size() < matrix_.size()) {
      Exprs next;
      for (const Exprs& row : matrix_)
        next.push_back(factored(std::inner_product(row.begin(), row.end(), orbit_.back().begin(), Expr())));
      orbit_.push_back(next);
    }
  }

  std::optional<Found> solve() {
    const Expr lambda = symbol("the eigenvalue");
    Expr polynomial;
    for (const Expr& coefficient : characteristic_coefficients(matrix_)) polynomial = polynomial * lambda + coefficient;
    for (const auto& [factor, count] : factorise(polynomial).powers) {
      if (!depends_on(factor, lambda)) continue;
      factors_.emplace_back(coefficients(factor, lambda).value(), count);
      if (factors_.back().first.size() > 3) return std::nullopt;
    }
    return with_factors_from(0, {});
  }

private:
  std::optional<Found> with_factors_from(std::size_t index, const Spectrum& known) {
    if (index == factors_.size()) return combine(known);
    const Exprs& c = factors_[index].first;
    const long count = factors_[index].second;
    const auto with = [&](const Spectrum& more) {
      Spectrum all = known;
      all.insert(all.end(), more.begin(), more.end());
      return with_factors_from(index + 1, all);
    };
    if (c.size() == 2) return with({{simplify(-c[0] / c[1]), 0, count}});
    const Expr centre = simplify(-c[1] / (2 * c[2])), spread = simplify(centre * centre - c[0] / c[2]);
    const auto real = [&] {
      const Expr half = tidy_sqrt(spread, is_positive_);
      return with({{centre - half, 0, count}, {centre + half, 0, count}});
    };
    const auto complex = [&] { return with({{centre, tidy_sqrt(-spread, is_positive_), count}}); };
    if (is_positive_(spread)) return real();
    if (is_positive_(-spread)) return complex();
    auto nodes = real();
    const auto spirals = complex(), repeated = with({{centre, 0, 2 * count}});
    if (!nodes || !spirals || !repeated) return std::nullopt;
    for (std::size_t i = 0; i < system_.size(); ++i)
      nodes->formulas[i] = if_then_else(greater(spread, 0), nodes->formulas[i],
                                        if_then_else(less(spread, 0), spirals->formulas[i], repeated->formulas[i]));
    nodes->jordan_form.clear();
    return nodes;
  }

  std::optional<Found> combine(const Spectrum& spectrum) const {
    std::vector<Mode> modes;
    for (const Eigenvalue& value : spectrum) {
      for (const Mode& mode : modes_of(value, std::ssize(orbit_), system_.is_map)) modes.push_back(mode);
    }
    ExprMatrix moments(orbit_.size());
    for (std::size_t j = 0; j < orbit_.size(); ++j)
      for (const Mode& mode : modes) moments[j].push_back(mode.moments[j]);
    Found found{phrase("the equations are linear, so the solution is a sum of one mode for each eigenvalue")};
    for (std::size_t i = 0; i < system_.size(); ++i) {
      Exprs wanted, terms;
      for (const Exprs& state : orbit_) wanted.push_back(state[i]);
      const auto weights = solve_linear(moments, wanted);
      if (!weights) return std::nullopt;
      for (std::size_t m = 0; m < modes.size(); ++m) terms.push_back(simplify((*weights)[m]) * modes[m].formula);
      found.formulas.push_back(sum(terms));
      for (std::size_t j = 0; j < wanted.size(); ++j)
        found.residuals.push_back(std::inner_product(weights->begin(), weights->end(), moments[j].begin(), -wanted[j]));
    }
    if (system_.size() == 2 && matrix_.size() == 2) found.jordan_form = jordan_form(spectrum);
    return found;
  }

  ExprMatrix jordan_form(const Spectrum& spectrum) const {
    const Eigenvalue &first = spectrum.front(), &last = spectrum.back();
    if (!first.im.is_zero()) return {{first.re, -first.im}, {first.im, first.re}};
    const bool defective = first.count == 2 && !(matrix_[0][1].is_zero() && matrix_[1][0].is_zero());
    return {{first.re, defective ? 1 : 0}, {0, last.re}};
  }

  const System& system_;
  ExprMatrix matrix_;
  std::vector<Exprs> orbit_; ///< start, A start, A² start…
  std::function<bool(const Expr&)> is_positive_;
  std::vector<std::pair<Exprs, long>> factors_;
};

} // namespace

std::optional<Found> solve_linear_system(const System& system, const Exprs& start) {
  if (!is_autonomous(system) || !is_rational_in(sum(system.rates), system.states)) return std::nullopt;
  ExprMatrix matrix = jacobian(system.rates, system.states);
  Exprs constants, first = start;
  for (std::size_t i = 0; i < system.size(); ++i) {
    for (Expr& entry : matrix[i]) {
      entry = factored(entry);
      if (depends_on(entry, system.states)) return std::nullopt;
    }
    constants.push_back(factored(
        system.rates[i] - std::inner_product(matrix[i].begin(), matrix[i].end(), system.states.begin(), Expr())));
  }
  // A constant term is one more state, which stays at 1.
  if (constants != Exprs(system.size())) {
    for (std::size_t i = 0; i < system.size(); ++i) matrix[i].push_back(constants[i]);
    matrix.emplace_back(system.size() + 1).back() = system.is_map ? 1 : 0;
    first.emplace_back(1);
  }
  return LinearSolver(system, matrix, first).solve();
}

} // namespace pop::solution
