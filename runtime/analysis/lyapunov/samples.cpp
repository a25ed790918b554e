#include "analysis/lyapunov/samples.hpp"

#include "proof/prover.hpp"
#include "support/budget.hpp"
#include "support/lists.hpp"

#include <array>
#include <cmath>
#include <random>

namespace pop::lyapunov {
namespace {

constexpr std::size_t moderate_values = 10, points_per_sample = 240, max_draws = 4000;

/// The standard distributions differ between libraries, and a proof should not.
class Draws {
public:
  /// Between -1 and 1.
  double next() { return static_cast<double>(engine_()) / static_cast<double>(std::mt19937::max()) * 2 - 1; }

private:
  std::mt19937 engine_{1};
};

Values approximate(const Bindings& exact) {
  Values values;
  for (const auto& [name, value] : exact) values[name] = evaluate(value);
  return values;
}

bool is_close(double a, double b) { return std::abs(a - b) <= 1e-9 * std::abs(a); }

std::optional<std::vector<double>> explicit_position(const Question& question, const Bindings& values) {
  std::vector<double> position;
  for (const Expr& coordinate : question.equilibrium.point.coordinates) {
    position.push_back(evaluate(coordinate, approximate(values)));
    if (!std::isfinite(position.back())) return std::nullopt;
  }
  return position;
}

/// Whether a point with these values is the chosen one, or one of those that its equations describe.
bool matches(const Question& question, const Bindings& values, const equilibria::Equilibrium& point) {
  Values known = approximate(values);
  for (std::size_t i = 0; i < point.at.size(); ++i) known[equilibrium_symbol(question.system.states[i])] = point.at[i];
  for (std::size_t i = 0; i < point.at.size(); ++i) {
    const Expr& coordinate = question.equilibrium.point.coordinates[i];
    if (!is_close(point.at[i], evaluate(coordinate, known))) return false;
    if (question.system.nonnegative[i] && point.at[i] == 0 && !coordinate.is_zero()) return false;
  }
  return std::ranges::all_of(conjuncts_of(question.equilibrium.point.facts), [&](const Expr& fact) {
    if (!fact.is(Kind::Compare) || fact.relation() != Relation::Equal) return evaluate(fact, known) != 0;
    double scale = 0;
    for (const Expr& term : terms_of(fact.arg(0) - fact.arg(1))) scale += std::abs(evaluate(term, known));
    return std::abs(evaluate(fact.arg(0) - fact.arg(1), known)) <= 1e-7 * std::max(scale, 1e-3);
  });
}

/// Some states barely move, because the change of a Lyapunov function is often zero along such directions.
Values point_around(const System& system, const Values& centre, double spread, Draws& draws) {
  Values point = centre;
  for (std::size_t i = 0; i < system.size(); ++i) {
    double& x = point[system.states[i]];
    const bool still = draws.next() > 0.4;
    const double step = draws.next() * (still ? 1e-3 : spread);
    if (!system.nonnegative[i])
      x += std::sinh(step) * std::max(1.0, std::abs(x));
    else
      x = x > 0 ? x * std::exp(step) : std::exp(step + 2 * draws.next()) * (still ? 1e-5 : std::min(1.0, spread));
  }
  return point;
}

Sample sample_at(const Question& question, const Bindings& values, const std::vector<double>& position) {
  const System& system = question.system;
  Sample sample{approximate(values), {}};
  for (std::size_t i = 0; i < system.size(); ++i)
    sample.centre[system.states[i]] = sample.centre[equilibrium_symbol(system.states[i])] = position[i];
  constexpr std::array spreads{1.0, 0.03, 3.0, 0.3, 8.0};
  Draws draws;
  for (std::size_t k = 0; k < max_draws && sample.points.size() < points_per_sample; ++k) {
    Values point = point_around(system, sample.centre, spreads.at(k % spreads.size()), draws);
    if (evaluate(question.region, point) != 0) sample.points.push_back(std::move(point));
  }
  return sample;
}

} // namespace

std::vector<Bindings> admitted_values(const System& system, const Expr& condition, std::size_t count) {
  const Expr wanted = system.assumptions && condition;
  const Exprs signs = conjuncts_of(system.assumptions);
  std::vector<Bindings> found;
  Draws draws;
  for (std::size_t k = 0; k < max_draws && found.size() < count; ++k) {
    check_budget();
    Bindings values;
    for (const Expr& parameter : system.parameters) {
      const bool negative = !contains(signs, greater(parameter, 0)) && draws.next() < 0;
      values[parameter] = rational_near(
          (negative ? -1 : 1) * std::exp(draws.next() * (k < 1000 && found.size() < moderate_values ? 1.8 : 6)), 0.02);
    }
    if (evaluate(wanted, approximate(values)) == 0) continue;
    const auto settled = try_substitute(wanted, values);
    if (settled && proof::prove(*settled, truth(true), proof::Effort::Algebra).is_proved()) found.push_back(values);
  }
  if (!found.empty()) return found;
  const Budget budget(0.5);
  auto point = proof::find_point(wanted);
  if (!point) return {};
  for (const Expr& parameter : system.parameters) point->try_emplace(parameter, 1);
  const auto settled = try_substitute(wanted, *point);
  if (!settled || !proof::prove(*settled, truth(true)).is_proved()) return {};
  return {*point};
}

Instance instance_of(const Question& question, const Bindings& values) {
  System system = question.system;
  for (Expr& rate : system.rates) {
    const auto valued = try_substitute(rate, values);
    if (!valued) return {};
    rate = *valued;
  }
  system.parameters.clear();
  system.values.clear();
  system.assumptions = truth(true);
  const auto region = try_substitute(question.region, values);
  if (!region) return {};
  const equilibria::Equilibria all = equilibria::find_equilibria(system);
  for (const equilibria::Equilibrium& point : all.isolated)
    if (matches(question, values, point)) return {Question{system, {point.exact, point}, *region}, all};
  return {std::nullopt, all};
}

std::vector<Sample> samples_of(const Question& question, std::size_t count) {
  if (question.equilibrium.numeric && question.system.parameters.empty())
    return {sample_at(question, {}, question.equilibrium.numeric->at)};
  std::vector<Sample> samples;
  for (const Bindings& values : admitted_values(question.system, question.equilibrium.exists, 4 * count)) {
    auto position =
        question.equilibrium.numeric ? question.equilibrium.numeric->at : explicit_position(question, values);
    if (!position)
      if (const auto instance = instance_of(question, values).question) position = instance->equilibrium.numeric->at;
    if (position) samples.push_back(sample_at(question, values, *position));
    if (samples.size() == count) break;
  }
  return samples;
}

} // namespace pop::lyapunov
