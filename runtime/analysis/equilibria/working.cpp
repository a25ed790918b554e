#include "analysis/equilibria/working.hpp"

#include "analysis/equilibria/site.hpp"
#include "analysis/symbolic_equilibria/criteria.hpp"
#include "support/budget.hpp"

namespace pop::equilibria {
namespace {

constexpr double max_seconds = 2;
constexpr int min_isolating_digits = 3;

Number number(const Expr& e, roots::Constants& constants) { return {constants.value(e), constants.closed_form(e)}; }

Working with_blocks(const Site& site, Working working) {
  roots::Constants& constants = *site.constants;
  Expr trace, determinant = 1;
  for (const auto& exact : symbolic_equilibria::stability_blocks(site.jacobian, site.system->is_map, 0)) {
    Block& block = working.blocks.emplace_back(Block{exact.states});
    for (const Expr& coefficient : exact.characteristic) block.characteristic.push_back(number(coefficient, constants));
    for (const auto& test : exact.tests)
      block.tests.push_back({test.name, number(test.quantity, constants), constants.try_sign(test.quantity)});
    trace -= exact.characteristic[1];
    determinant *= (exact.states.size() % 2 == 0 ? 1 : -1) * exact.characteristic.back();
  }
  working.trace = number(trace, constants);
  working.determinant = number(determinant, constants);
  return working;
}

} // namespace

Working working_of(const Equilibrium& equilibrium) {
  const Site& site = *equilibrium.site;
  Working working;
  if (site.jacobian.empty()) return working;
  for (const Exprs& row : site.jacobian) {
    working.jacobian.emplace_back();
    for (const Expr& entry : row) working.jacobian.back().push_back(number(entry, *site.constants));
  }
  return within(std::min(max_seconds, seconds_left() / 2), [&] { return with_blocks(site, working); })
      .value_or(working);
}

std::optional<DefiningRoot> defining_root(const Equilibrium& equilibrium) {
  const Site& site = *equilibrium.site;
  for (std::size_t i = 0; i < site.size(); ++i) {
    const auto* root = site.constants->definition_of(site.point[i]);
    if (root == nullptr || !root->algebraic || root->formula) continue;
    const Expr& x = site.system->states[i];
    for (int digits = min_isolating_digits;; ++digits) {
      const Expr bounds = roots::decimal_bounds(x, root->algebraic->enclosure(4 * digits + 8), digits);
      if (proof::count_roots(root->algebraic->minimal, bounds.arg(0).arg(0).number(), bounds.arg(1).arg(1).number()) ==
          1)
        return DefiningRoot{i, proof::polynomial_in(root->algebraic->minimal, x), bounds};
    }
  }
  return std::nullopt;
}

} // namespace pop::equilibria
