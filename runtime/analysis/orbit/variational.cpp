#include "analysis/orbit/variational.hpp"

#include "symbolic/derivative.hpp"

#include <cmath>

namespace pop::orbit {
namespace {

using continuation::Vector;

/// No name in a script has a space.
Expr helper(std::string_view role, const Expr& state) { return symbol(std::string(role) + " " + state.name()); }

} // namespace

System with_tangent(const continuation::Family& family) {
  System system = family.system();
  const std::size_t size = system.size();
  const auto growth = continuation::growth_rates(system);
  Exprs direction, offsets, images, squares, projections;
  for (std::size_t i = 0; i < size; ++i) {
    direction.push_back(helper("direction", system.states[i]));
    offsets.push_back(growth[i] ? direction[i] * system.states[i] : direction[i]);
  }
  for (std::size_t i = 0; i < size; ++i) {
    Expr image = derivative_along(growth[i].value_or(system.rates[i]), system.states, offsets);
    if (system.is_map && growth[i]) image = direction[i] + derivative_along(ln(*growth[i]), system.states, offsets);
    system.parameters.push_back(helper("presence", system.states[i]));
    system.values[system.parameters.back()] = 1;
    images.push_back(system.parameters.back() * image);
    squares.push_back(pow(system.is_map ? images[i] : direction[i], 2));
    projections.push_back(direction[i] * images[i]);
  }
  // A map's derivative can be exactly 0; the small terms then give the direction a fresh start.
  const Expr least = pow(Expr(2), -400), length = sqrt(sum(squares) + least * least * Expr(size));
  const Expr stretching = sum(projections) / sum(squares), total = symbol("total stretching");
  const auto add = [&](const Expr& state, const Expr& rate) {
    system.states.push_back(state);
    system.rates.push_back(rate);
    system.nonnegative.push_back(false);
    system.initial.emplace_back();
  };
  for (std::size_t i = 0; i < size; ++i)
    add(direction[i], system.is_map ? (images[i] + least) / length : images[i] - stretching * direction[i]);
  add(total, system.is_map ? total + ln(length) : stretching);
  return system;
}

Vector tangent_start(const continuation::Family& family, Vector state) {
  Vector direction = continuation::spread_point(0, state.size());
  const std::vector<bool> support = family.support(state);
  for (std::size_t i = 0; i < state.size(); ++i) direction[i] = support[i] ? direction[i] + 0.1 : 0;
  const double length = std::sqrt(continuation::dot(direction, direction));
  for (const double component : direction) state.push_back(component / length);
  state.push_back(0);
  return state;
}

Vector tangent_parameters(const continuation::Family& family, const Vector& state, Vector parameters) {
  for (const bool present : family.support(state)) parameters.push_back(present ? 1 : 0);
  return parameters;
}

} // namespace pop::orbit
