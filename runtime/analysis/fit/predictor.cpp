#include "analysis/fit/predictor.hpp"

#include "symbolic/derivative.hpp"

#include <algorithm>
#include <cmath>

namespace pop::fit {
namespace {

constexpr long steps_per_observation = 20;

Exprs formulas_of(const Observations& data) {
  Exprs formulas;
  for (const Quantity& quantity : data.quantities) formulas.push_back(quantity.formula);
  return formulas;
}

Exprs starts_of(const System& system) {
  Exprs starts;
  for (const auto& start : system.initial) starts.push_back(start.value());
  return starts;
}

/// The sensitivity equations miss the effect of a jump in a flow whose moment depends on the parameters.
bool has_moving_jump(const System& system) {
  const auto moves = [&](const Expr& e) {
    if (!e.is(Kind::Compare) && !e.is(Function::Sign) && !e.is(Function::Floor) && !e.is(Function::Mod)) return false;
    return depends_on(e, system.states) || depends_on(e, system.parameters);
  };
  return !system.is_map &&
         std::ranges::any_of(system.rates, [&](const Expr& rate) { return !find_all(rate, moves).empty(); });
}

double smallest_scale(const Observations& data) {
  Vector largest(data.quantities.size());
  for (const Observation& seen : data.values)
    largest[seen.quantity] = std::max(largest[seen.quantity], std::abs(seen.value));
  std::erase(largest, 0.0);
  return largest.empty() ? 1 : std::ranges::min(largest);
}

} // namespace

Predictor::Compiled::Compiled(const System& system, const Exprs& outputs)
    : field(system), start(starts_of(system), {}, system.parameters),
      observe(outputs, system.states, system.parameters), output_count(outputs.size()) {}

Predictor::Predictor(const System& system, const Observations& data)
    : start_(data.start), smallest_scale_(smallest_scale(data)), quantities_(data.quantities.size()),
      nonnegative_(system.nonnegative), plain_(system, formulas_of(data)) {
  for (const Quantity& quantity : data.quantities)
    state_of_.push_back(std::ranges::find(system.states, quantity.formula) - system.states.begin());
  if (system.parameters.empty() || has_moving_jump(system)) return;
  System extended = system;
  ExprMatrix outputs(quantities_);
  for (const Expr& parameter : system.parameters) {
    const Expr scale = extended.parameters.emplace_back(symbol("scale of " + parameter.name()));
    Exprs slopes;
    for (const Expr& state : system.states) slopes.push_back(symbol(state.name() + " by " + parameter.name()));
    const auto change = [&](const Expr& e) {
      return derivative_along(e, system.states, slopes) + scale * derivative(e, parameter);
    };
    for (std::size_t i = 0; i < system.size(); ++i) {
      extended.states.push_back(slopes[i]);
      extended.rates.push_back(change(system.rates[i]));
      extended.nonnegative.push_back(false);
      extended.initial.emplace_back(change(*system.initial[i]));
    }
    for (std::size_t k = 0; k < quantities_; ++k) outputs[k].push_back(change(data.quantities[k].formula));
  }
  Exprs flat;
  for (const Exprs& row : outputs) flat.insert(flat.end(), row.begin(), row.end());
  sensitive_.emplace(extended, flat);
}

Vector Predictor::run(const Compiled& compiled, const Vector& parameters, Times wanted, const Mode& mode) const {
  const std::size_t share = compiled.output_count / quantities_;
  Vector state(compiled.field.size()), between(state.size()), outputs(compiled.output_count), result;
  auto next = wanted.begin();
  const auto record = [&](const double* x) {
    compiled.observe(next->t, x, parameters.data(), outputs.data());
    const auto own = std::span(outputs).subspan(next->quantity * share, share);
    if (!std::ranges::all_of(own, [](double value) { return std::isfinite(value); })) return false;
    result.insert(result.end(), own.begin(), own.end());
    return ++next, true;
  };
  compiled.start(start_, nullptr, parameters.data(), state.data());
  if (!std::ranges::all_of(state, [](double value) { return std::isfinite(value); })) return result;
  const bool is_map = compiled.field.is_map();
  const long max_steps = is_map ? 0 : mode.steps + steps_per_observation * std::ssize(wanted);
  const double absolute = &compiled == &plain_ ? 0 : mode.tolerance * smallest_scale_ / 100;
  numeric::Integrator integrator(compiled.field,
                                 {.tolerance = mode.tolerance, .absolute = absolute, .max_steps = max_steps});
  // A map's times are whole generations apart, up to rounding.
  const double slack = is_map ? 0.5 : 0;
  const auto record_before_end = [&](const numeric::Step& step, double end) {
    while (next != wanted.end() && next->t <= step.to + slack && next->t < end - slack) {
      if (!is_map) step.at(next->t, between.data());
      if (!record(is_map ? step.state.data() : between.data())) return false;
    }
    return true;
  };
  for (double now = start_; next != wanted.end();) {
    const double end = mode.guided || next->t == now ? next->t : wanted.back().t;
    const auto observer = [&](const numeric::Step& step) { return record_before_end(step, end); };
    const double from = is_map ? start_ + std::round(now - start_) : now,
                 to = is_map ? from + std::round(end - now) : end;
    if (to > from && integrator.run(from, to, state, parameters, observer).stop != numeric::Stop::Reached) break;
    const auto first = next;
    while (next != wanted.end() && next->t <= end)
      if (!record(state.data())) return result;
    for (auto seen = first; mode.guided && seen != next; ++seen) reset(state, *seen);
    now = end;
  }
  return result;
}

void Predictor::reset(Vector& state, const Observation& seen) const {
  const std::size_t size = nonnegative_.size(), index = state_of_[seen.quantity];
  if (index == size || (nonnegative_[index] && seen.value <= 0)) return;
  for (std::size_t i = index; i < state.size(); i += size) state[i] = i == index ? seen.value : 0;
}

Vector Predictor::values(const Vector& parameters, Times wanted, const Mode& mode) const {
  return run(plain_, parameters, wanted, mode);
}

std::optional<Matrix> Predictor::differences(const Vector& parameters, const Vector& scales, Times wanted,
                                             const Mode& mode) const {
  Matrix result(wanted.size(), parameters.size());
  const double step = std::cbrt(mode.tolerance) / 10;
  for (std::size_t j = 0; j < parameters.size(); ++j)
    for (const double side : {-1, 1}) {
      Vector moved = parameters;
      moved[j] += side * step * scales[j];
      const Vector predicted = values(moved, wanted, mode);
      if (predicted.size() < wanted.size()) return std::nullopt;
      for (std::size_t i = 0; i < wanted.size(); ++i) result(i, j) += side * predicted[i] / (2 * step);
    }
  return result;
}

std::optional<Matrix> Predictor::slopes(const Vector& parameters, const Vector& scales, Times wanted,
                                        const Mode& mode) const {
  if (sensitive_) {
    Vector both = parameters;
    both.insert(both.end(), scales.begin(), scales.end());
    Matrix result(wanted.size(), parameters.size());
    result.entries = run(*sensitive_, both, wanted, mode);
    if (result.entries.size() == result.rows * result.columns) return result;
  }
  // The derivatives of the rates can be undefined where the rates are not, as those of N^θ are at N = 0.
  return differences(parameters, scales, wanted, mode);
}

} // namespace pop::fit
