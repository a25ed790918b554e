#include "analysis/portrait/setting.hpp"

#include "support/budget.hpp"

#include <algorithm>

namespace pop::portrait {

Setting::Setting(System written_out)
    : system(std::move(written_out)), field(system), parameters(parameter_values(system)) {}

void Setting::look_for_equilibria(double seconds, const Expr& window) {
  if (!is_autonomous(system)) return;
  const auto search = [&](const Expr& region) {
    const auto found = within(window.is_true() ? seconds : seconds / 2,
                              [&] { return equilibria::find_equilibria(with_values(system), {region}); });
    return found.value_or(equilibria::Equilibria{});
  };
  equilibria = search(truth(true));
  if (equilibria.complete || window.is_true()) return;
  const equilibria::Equilibria near = search(substitute(window, system.values));
  const auto is_close = [](double a, double b) { return std::abs(a - b) <= 1e-9 * std::abs(a); };
  for (const auto& point : near.isolated)
    if (std::ranges::none_of(equilibria.isolated,
                             [&](const auto& known) { return std::ranges::equal(known.at, point.at, is_close); }))
      equilibria.isolated.push_back(point);
  std::ranges::sort(equilibria.isolated, {}, &equilibria::Equilibrium::at);
  equilibria.complete = near.complete;
}

State Setting::rates(const State& x) const {
  State out(x.size());
  field.rates(0, x.data(), parameters.data(), out.data());
  return out;
}

std::vector<double> Setting::jacobian(const State& x) const {
  std::vector<double> out(x.size() * x.size());
  field.jacobian(0, x.data(), parameters.data(), out.data());
  return out;
}

bool Setting::in_domain(const State& x) const {
  for (std::size_t i = 0; i < x.size(); ++i)
    if (system.nonnegative[i] && x[i] < 0) return false;
  return true;
}

std::optional<System> closed_subsystem(const System& system, const std::vector<std::size_t>& states) {
  System part = system;
  part.states.clear();
  part.rates.clear();
  part.nonnegative.clear();
  part.initial.clear();
  for (const std::size_t i : states) {
    part.states.push_back(system.states[i]);
    part.rates.push_back(system.rates[i]);
    part.nonnegative.push_back(system.nonnegative[i]);
    part.initial.push_back(system.initial[i]);
  }
  for (const Expr& name : symbols_in(part.rates))
    if (std::ranges::count(system.states, name) > std::ranges::count(part.states, name)) return std::nullopt;
  return part;
}

} // namespace pop::portrait
