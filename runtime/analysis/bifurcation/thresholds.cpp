#include "analysis/bifurcation/thresholds.hpp"

#include "analysis/cycles/totals.hpp"
#include "analysis/symbolic_equilibria/symbolic_equilibria.hpp"
#include "numeric/continuation/spectrum.hpp"
#include "proof/prover.hpp"
#include "support/budget.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/evaluate.hpp"
#include "symbolic/matrix.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace pop::bifurcation {
namespace {

using namespace continuation;

/// The leading minor of this order of the Hurwitz matrix of c[0] s^n + c[1] s^(n−1) + …
Expr hurwitz(const Exprs& c, long order) {
  if (order < 1) return order == 0 ? Expr(1) : 1 / c[0];
  ExprMatrix matrix(order, Exprs(order));
  for (long i = 0; i < order; ++i)
    for (long j = 0; j < order; ++j)
      if (const long index = 2 * j - i + 1; index >= 0 && index < std::ssize(c)) matrix[i][j] = c[index];
  return determinant(matrix);
}

/// λ = (1 + s)/(1 − s) takes the imaginary axis to the unit circle.
Exprs on_half_plane(const Exprs& c) {
  const Expr s = symbol("half plane");
  const long size = std::ssize(c) - 1;
  Exprs result(c.size());
  for (long i = 0; i <= size; ++i) {
    const Exprs powers = coefficients(pow(1 + s, size - i) * pow(1 - s, i), s).value();
    for (std::size_t j = 0; j < powers.size(); ++j) result[size - j] += c[i] * powers[j];
  }
  return result;
}

/// Each type of local bifurcation, with the condition on the state and the parameters that marks it.
Expr condition_for(const System& system, Type type) {
  Exprs c = characteristic_coefficients(jacobian(system.rates, system.states));
  if (system.is_map) c = on_half_plane(c);
  const auto size = static_cast<long>(system.size());
  if (type == Type::Fold) return equal(factored(c.back()), 0);
  if (type == Type::PeriodDoubling) return equal(factored(c.front()), 0);
  // Orlando's formula: two roots are opposite. They are imaginary if the square of the frequency is positive.
  const Expr frequency = c.back() * hurwitz(c, size - 3) / hurwitz(c, size - 2);
  return equal(factored(hurwitz(c, size - 1)), 0) && greater(factored(frequency), 0);
}

Expr facts_of(const Threshold& threshold) {
  Exprs facts{threshold.exists};
  for (const Expr& equation : threshold.equations) facts.push_back(equal(equation, 0));
  return all_of(facts);
}

/// Equations with no closed form may have no solution of the right signs, as at a neutral saddle.
bool is_impossible(const System& system, const Threshold& threshold) {
  if (threshold.equations.empty()) return threshold.exists.is_false();
  const Budget budget(1);
  return proof::satisfiable(facts_of(threshold) && system.assumptions).is_refuted();
}

/// Values of the other parameters, and of the unknown coordinates, at which the threshold exists.
std::optional<Values> sample_of(const Threshold& threshold, const Expr& assumptions) {
  Exprs mentioned = threshold.coordinates;
  mentioned.push_back(facts_of(threshold) && assumptions);
  const Exprs names = symbols_in(mentioned);
  Values values;
  for (std::size_t attempt = 0; threshold.equations.empty() && attempt < 400; ++attempt) {
    const Vector point = spread_point(attempt, names.size());
    for (std::size_t i = 0; i < names.size(); ++i)
      values[names[i]] = attempt % 4 == 3 ? 6 * point[i] - 3 : std::exp(6 * point[i] - 3);
    if (evaluate(mentioned.back(), values) != 0) return values;
  }
  const auto point = proof::find_point(mentioned.back());
  if (!point) return std::nullopt;
  for (const auto& [name, value] : *point) values[name] = evaluate(value);
  return values;
}

/// Sotomayor's conditions at a sample, with w and v the left and right null vectors: a fold if w·∂F/∂k is not 0, else a
/// transcritical point if w·F''(v, v) is not, else a pitchfork. Nothing if a whole line of equilibria passes.
std::optional<Type> type_at_zero_eigenvalue(const System& system, const Expr& parameter, const Threshold& threshold) {
  auto sample = sample_of(threshold, substitute(system.assumptions, {{parameter, threshold.coordinates.back()}}));
  const bool on_boundary = std::ranges::any_of(threshold.coordinates, &Expr::is_zero);
  if (!sample) return on_boundary ? Type::Transcritical : Type::Fold;
  const std::size_t size = system.size();
  const Exprs change = changes(system);
  Values at = *sample;
  for (std::size_t i = 0; i <= size; ++i)
    at[i < size ? system.states[i] : parameter] = evaluate(threshold.coordinates[i], *sample);
  for (const Expr& name : symbols_in(change)) at.try_emplace(name, 0.5 + spread_point(at.size(), 1)[0]);
  const ExprMatrix slopes = jacobian(change, system.states);
  Matrix matrix(size, size);
  for (std::size_t i = 0; i < size; ++i)
    for (std::size_t j = 0; j < size; ++j) matrix[i][j] = evaluate(slopes[i][j], at);
  const ComplexVector left = eigenvector(matrix, 1e-10, true), right = eigenvector(matrix, 1e-10);
  if (!all_finite({left[0].real(), right[0].real()})) return on_boundary ? Type::Transcritical : Type::Fold;
  Exprs direction;
  for (const Complex entry : right) direction.push_back(exactly(entry.real()));
  double by_parameter = 0, quadratic = 0, beside = 0;
  Values moved_along = at;
  for (std::size_t i = 0; i < size; ++i) moved_along[system.states[i]] += 0.1 * right[i].real();
  for (std::size_t i = 0; i < size; ++i) {
    const Expr second =
        derivative_along(derivative_along(change[i], system.states, direction), system.states, direction);
    by_parameter += left[i].real() * evaluate(derivative(change[i], parameter), at);
    quadratic += left[i].real() * evaluate(second, at);
    beside += std::abs(evaluate(change[i], moved_along));
  }
  if (beside < 1e-12) return std::nullopt;
  if (std::abs(by_parameter) > 1e-9) return Type::Fold;
  return std::abs(quadratic) < 1e-9 ? Type::Pitchfork : Type::Transcritical;
}

/// Where the parameter has no closed form but enters linearly, it becomes a formula in the point's coordinates.
void eliminate_parameter(const System& system, Threshold& threshold) {
  const Expr unknown = threshold.coordinates.back();
  std::ranges::stable_sort(threshold.equations, {}, &Expr::size);
  const auto linear = std::ranges::find_if(threshold.equations, [&](const Expr& equation) {
    return unknown.is(Kind::Symbol) && coefficients(equation, unknown).value_or(Exprs()).size() == 2;
  });
  if (linear == threshold.equations.end() || threshold.equations.size() < 2) return;
  const Exprs parts = *coefficients(*linear, unknown);
  const Expr known = system.assumptions && threshold.exists;
  const auto is_nonzero = [&](const Expr& e) {
    const proof::Sign sign = proof::sign_of(e, known);
    return sign == proof::Sign::Positive || sign == proof::Sign::Negative;
  };
  if (!is_nonzero(parts[0]) && !is_nonzero(parts[1])) return;
  const Bindings value{{unknown, factored(-parts[0] / parts[1])}};
  threshold.equations.erase(linear);
  for (Expr& equation : threshold.equations) {
    Exprs kept;
    for (const auto& [factor, power] : factorise(substitute(equation, value)).powers)
      if (power > 0 && !is_nonzero(factor)) kept.push_back(factor);
    equation = product(kept);
  }
  threshold.coordinates = substitute(threshold.coordinates, value);
  threshold.exists = substitute(threshold.exists, value);
}

void solve(const System& system, Type type, const Expr& region, bool closed_only, Thresholds& result) {
  const Expr condition = condition_for(system, type);
  if (condition.is_false()) return;
  const auto all = symbolic_equilibria::find(system, {condition && region, {result.parameter}}, false);
  if (!all.complete && result.complete) result.reason = all.reason;
  result.complete &= all.complete;
  for (const Expr& fact : all.assumptions)
    if (std::ranges::find(result.assumptions, fact) == result.assumptions.end()) result.assumptions.push_back(fact);
  for (const symbolic_equilibria::Point& point : all.points) {
    Threshold threshold{type, point.coordinates, point.equations, point.exists};
    // A numerical diagram wants only closed forms.
    if ((closed_only && !point.equations.empty()) || is_impossible(system, threshold)) continue;
    const auto found =
        type == Type::Fold && !closed_only ? type_at_zero_eigenvalue(system, result.parameter, threshold) : type;
    if (!found) continue;
    threshold.type = *found;
    eliminate_parameter(system, threshold);
    result.found.push_back(std::move(threshold));
  }
}

/// The conditions that can mark a point: Fold stands for every real eigenvalue that passes 0, or 1 for a map.
Type condition_type(Type type) { return type == Type::Transcritical || type == Type::Pitchfork ? Type::Fold : type; }

Thresholds find_of_types(const System& model, const Expr& parameter, const Expr& region, const std::set<Type>& types,
                         bool closed_only) {
  Thresholds result{parameter};
  System system = cycles::hold_totals(model).held;
  system.values.erase(parameter);
  std::size_t left = types.size();
  for (const Type type : types) {
    const auto solved = within(seconds_left() / static_cast<double>(left--), [&] {
      solve(system, type, region, closed_only, result);
      return true;
    });
    if (solved) continue;
    result.complete = false;
    result.reason = phrase("the time ran out");
  }
  return result;
}

} // namespace

Thresholds find_thresholds(const System& system, const Expr& parameter, const Expr& region) {
  std::set<Type> types{Type::Fold};
  if (system.is_map) types.insert(Type::PeriodDoubling);
  if (system.size() > 1) types.insert(system.is_map ? Type::NeimarkSacker : Type::Hopf);
  return find_of_types(system, parameter, region, types, false);
}

void add_exact_values(const System& system, Diagram& diagram) {
  std::set<Type> types;
  for (const Bifurcation& point : diagram.points)
    if (point.where.period == 0) types.insert(condition_type(point.type));
  for (const Threshold& threshold : find_of_types(system, diagram.span.parameter, truth(true), types, true).found) {
    const Expr& value = threshold.coordinates.back();
    for (Bifurcation& point : diagram.points)
      if (value.is_constant() && point.where.period == 0 &&
          condition_type(point.type) == condition_type(threshold.type) &&
          std::abs(evaluate(value) - point.where.value) < 1e-9 * diagram.span.width())
        point.exact = value;
  }
}

} // namespace pop::bifurcation
