#include "analysis/portrait/setting.hpp"

#include "support/budget.hpp"

#include <algorithm>

namespace pop::portrait {

Setting::Setting(System written_out) : system(std::move(written_out)), field(system), parameters(parameter_values(system)) {}

void Setting::look_for_equilibria(double seconds) {
  if (!is_autonomous(system)) return;
  if (auto found = within(seconds, [&] { return equilibria::find_equilibria(with_values(system)); })) equilibria = std::move(*found);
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
