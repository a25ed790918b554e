#include "analysis/symbolic_equilibria/symbolic_equilibria.hpp"

#include "support/budget.hpp"
#include "support/diagnostic.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace pop::symbolic_equilibria {
namespace {

/// The numeric equilibrium nearest to `at` when the parameters take the sample's values, as values of the `eq(x)`.
Values sampled_equilibrium(System system, const Bindings& at, const Bindings& sample) {
  system.values = sample;
  system = with_values(system);
  if (has_free_parameters(system)) return {};
  Bindings near;
  for (const auto& [name, value] : at) near[name] = substitute(value, sample);
  const auto nearest = pop::equilibria::nearest_equilibrium(system, pop::equilibria::find_equilibria(system), near);
  Values values;
  for (std::size_t i = 0; nearest && i < system.size(); ++i)
    values[equilibrium_symbol(system.states[i])] = nearest->at[i];
  return values;
}

} // namespace

std::size_t nearest_point(const System& system, const Equilibria& all, const Bindings& at, const Bindings& sample) {
  std::vector<std::size_t> named;
  for (std::size_t index = 0; index < all.points.size(); ++index) {
    const Bindings coordinates = bindings(all.unknowns, all.points[index].coordinates);
    const auto agrees = [&](const auto& wanted) {
      return is_identically_zero(substitute(wanted.first, coordinates) - wanted.second);
    };
    if (std::ranges::all_of(at, agrees)) named.push_back(index);
  }
  if (named.size() == 1) return named[0];
  if (all.out_of_time) throw OutOfBudget(); // The nearest may be one that was not found.

  const bool any_implicit =
      std::ranges::any_of(all.points, [](const Point& point) { return !point.equations.empty(); });
  Values values = any_implicit ? sampled_equilibrium(system, at, sample) : Values{};
  for (const auto& [name, value] : sample) values[name] = evaluate(value);
  std::optional<std::size_t> nearest;
  double least = INFINITY;
  for (std::size_t index = 0; index < all.points.size(); ++index) {
    const Point& point = all.points[index];
    const Bindings coordinates = bindings(all.unknowns, point.coordinates);
    double distance = 0;
    for (const auto& [name, wanted] : at)
      distance = std::hypot(distance, evaluate(substitute(name, coordinates) - wanted, values));
    if (distance < least && evaluate(point.exists, values) != 0) {
      least = distance;
      nearest = index;
    }
  }
  if (!nearest)
    fail("ambiguous-equilibrium", phrase("`at` names no single equilibrium while parameters have no values"),
         phrase("Give the point's formulas, as `equilibria` lists them, or give the parameters values."));
  return *nearest;
}

} // namespace pop::symbolic_equilibria
