#include "analysis/bifurcation/bifurcation.hpp"

#include "analysis/bifurcation/cycle_branches.hpp"
#include "analysis/bifurcation/seeds.hpp"
#include "support/budget.hpp"

#include <algorithm>

namespace pop::bifurcation {

Diagram bifurcate(const System& model, const Span& span, const Options& options) {
  Diagram diagram{span};
  try {
    const System system = with_totals_held(model, diagram.remarks);
    const continuation::Family family(with_middle_values(system, {span}), {span.parameter});
    const Seeds seeds = seeds_across(system, span);
    if (seeds.has_continuum)
      diagram.remarks.push_back(phrase("Some equilibria are not isolated, so they form no branch and are left out. If "
                                       "a total is conserved, `init` fixes its value."));
    const continuation::Scales scales = scales_for(family.system(), seeds.points, {span});
    RestBranches rests({family, std::vector<bool>(system.size(), true), family.values()}, scales, diagram);
    rests.grow(seeds.points);
    rests.explore(40);
    rests.grow(turning_points(system, span));

    CycleBranches cycles(family, scales, rests, diagram);
    cycles.grow_from_equilibria();
    cycles.search(options.longest_period);
  } catch (const OutOfBudget&) {
    diagram.finished = false;
  }
  std::ranges::stable_sort(diagram.points, {}, [](const Bifurcation& point) { return point.where.value; });
  diagram.cascades = find_cascades(diagram);
  return diagram;
}

} // namespace pop::bifurcation
