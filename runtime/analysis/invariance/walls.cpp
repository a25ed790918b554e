#include "analysis/invariance/walls.hpp"

#include "proof/steps.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

#include <algorithm>

namespace pop::invariance {
namespace {

/// A positive power of x times powers of logarithms of monomials tends to 0 with x, if the rest has a value there.
bool vanishes_with(const Expr& term, const Expr& x) {
  bool has_power = false;
  for (const Expr& factor : factors_of(term)) {
    const auto [base, exponent] = split_power(factor);
    const bool is_positive_power = exponent.is_number() && exponent.number() > 0;
    if (base == x && is_positive_power)
      has_power = true;
    else if (base.is(Function::Ln) && is_positive_power && !depends_on(factored(x * derivative(base, x)), x))
      continue;
    else if (!try_substitute(factor, {{x, 0}}) || (base == x && !exponent.is_number()))
      return false;
  }
  return has_power;
}

/// 0^p is 0 for a positive p; nothing if that is not known.
std::optional<Expr> at_powers_of_zero(const Expr& e, const Expr& known) {
  Bindings zeros;
  for (const Expr& power :
       find_all(e, [](const Expr& part) { return part.is(Kind::Power) && part.arg(0).is_zero(); })) {
    if (!proof::is_evident(greater(power.arg(1), 0), known)) return std::nullopt;
    zeros[power] = 0;
  }
  const auto value = try_substitute(e, zeros);
  return value ? std::optional(simplify(*value)) : std::nullopt;
}

} // namespace

std::optional<Expr> Wall::on_face(const Expr& e, const Expr& known) const {
  if (!solved) return e;
  const auto& [x, value] = *solved;
  auto result = try_substitute(e, {{x, value}});
  if (!result && value.is_zero()) {
    Exprs terms = terms_of(expand(e));
    std::erase_if(terms, [&x = x](const Expr& term) { return vanishes_with(term, x); });
    result = try_substitute(sum(terms), {{x, value}});
  }
  return result ? at_powers_of_zero(*result, known) : std::nullopt;
}

std::vector<Wall> walls_of(const System& system, const Exprs& comparisons, const Expr& known) {
  std::vector<Wall> walls;
  for (const Expr& comparison : comparisons) {
    const auto [quantity, signs] = proof::signed_form(comparison);
    Wall wall{signs.negative ? expand(-quantity) : expand(quantity), signs.negative ? -signs : signs,
              equal(comparison.arg(0), comparison.arg(1))};
    const auto same = std::ranges::find(walls, wall.height, &Wall::height);
    if (same != walls.end()) {
      same->signs = same->signs & wall.signs;
      continue;
    }
    const Exprs slopes = jacobian({wall.height}, system.states).front();
    wall.is_flat = is_rational_in(wall.height, system.states) &&
                   std::ranges::none_of(slopes, [&](const Expr& slope) { return depends_on(slope, system.states); });
    for (std::size_t i = 0; wall.is_flat && i < slopes.size(); ++i)
      if (!slopes[i].is_zero() && proof::is_evident(not_equal(slopes[i], 0), known))
        wall.solved = {system.states[i], simplify(system.states[i] - wall.height / slopes[i])};
    if (wall.is_coordinate(system.states)) wall.face = equal(wall.solved->first, wall.solved->second);
    wall.rate = derivative_along(wall.height, system.states, system.rates);
    walls.push_back(std::move(wall));
  }
  return walls;
}

Expr all_walls(const std::vector<Wall>& walls, Expr (Wall::*form)() const) {
  Exprs parts;
  for (const Wall& wall : walls) parts.push_back((wall.*form)());
  return all_of(parts);
}

} // namespace pop::invariance
