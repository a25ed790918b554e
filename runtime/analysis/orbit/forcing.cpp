#include "analysis/orbit/forcing.hpp"

#include "symbolic/derivative.hpp"
#include "symbolic/evaluate.hpp"

#include <cmath>

namespace pop::orbit {
namespace {

/// Periods in a ratio with larger terms than this count as incommensurate.
constexpr int largest_multiple = 400;

std::optional<double> common_multiple(double a, double b) {
  for (int count = 1; count <= largest_multiple; ++count)
    if (const double ratio = count * a / b; std::abs(ratio - std::round(ratio)) < 1e-10 * ratio) return count * a;
  return std::nullopt;
}

/// The slope of a function of time that is a line.
std::optional<Expr> slope_of(const Expr& e) {
  const auto is_call = [](const Expr& part) { return part.is(Kind::Call) && depends_on(part, time_symbol()); };
  Expr slope = derivative(e, time_symbol());
  if (slope.is_zero() || depends_on(slope, time_symbol()) || !find_all(e, is_call).empty()) return std::nullopt;
  return slope;
}

/// Of `e` itself, if it is a periodic function of a line.
std::optional<Expr> period_of(const Expr& e) {
  if (e.is(Kind::Power) && e.arg(0) == Expr(-1))
    if (const auto slope = slope_of(e.arg(1))) return 2 / *slope;
  if (e.is(Kind::Sum))
    for (const Expr& step : find_all(e, [](const Expr& part) { return part.is(Function::Floor); })) {
      // In t - floor(t), the step undoes the growth.
      const auto slope = slope_of(step.arg(0));
      if (slope && !depends_on(substitute(e, {{step, step.arg(0)}}), time_symbol())) return 1 / *slope;
    }
  if (!e.is(Function::Sin) && !e.is(Function::Cos) && !e.is(Function::Tan) && !e.is(Function::Mod)) return std::nullopt;
  const auto slope = slope_of(e.arg(0));
  if (!slope) return std::nullopt;
  return (e.is(Function::Mod) ? e.arg(1) : e.is(Function::Tan) ? pi() : 2 * pi()) / *slope;
}

} // namespace

Forcing::Forcing(const System& system)
    : names_(system.parameters), is_map_(system.is_map), present_(!is_autonomous(system)) {
  for (const Expr& rate : system.rates) collect(rate);
}

void Forcing::collect(const Expr& e) {
  if (!depends_on(e, time_symbol())) return;
  if (const auto period = period_of(e)) return periods_.push_back(*period);
  if (e == time_symbol()) recurrent_ = false;
  for (const Expr& argument : e.args()) collect(argument);
}

std::optional<double> Forcing::period(const std::vector<double>& parameters) const {
  if (!is_recurrent()) return std::nullopt;
  Values values;
  for (std::size_t i = 0; i < names_.size(); ++i) values[names_[i]] = parameters[i];
  std::optional<double> common = is_map_ ? std::optional(1.0) : std::nullopt;
  for (const Expr& formula : periods_) {
    const double period = std::abs(evaluate(formula, values));
    if (!std::isfinite(period) || period == 0) return std::nullopt;
    common = common ? common_multiple(*common, period) : period;
    if (!common) return std::nullopt;
  }
  return common;
}

} // namespace pop::orbit
