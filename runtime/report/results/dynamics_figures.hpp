// The figures of long-run behaviour.
#pragma once

#include "analysis/basins/basins.hpp"
#include "analysis/bifurcation/orbit_diagram.hpp"
#include "analysis/equilibria/equilibria.hpp"
#include "report/figure/figure.hpp"

namespace pop::results {

/// A panel for each of `states`: solid where stable, dashed where not, and the extremes of the cycles.
figure::Figure figure_of(const System& system, const bifurcation::Diagram& diagram,
                         const std::vector<std::size_t>& states);
/// The same for a map, over its orbit diagram and above its exponent.
figure::Figure figure_of(const System& system, const bifurcation::Diagram& diagram,
                         const std::vector<std::size_t>& states, const std::vector<bifurcation::Column>& columns);
figure::Figure figure_of(const bifurcation::Chart& chart);

figure::Figure figure_of(const System& system, const basins::Basins& basins,
                         const std::vector<equilibria::Equilibrium>& equilibria);

struct RegimeAxis {
  Expr name;
  std::vector<double> values;
};
/// One or two axes; the fates follow the grid, the last axis running fastest.
figure::Figure regime_figure(const System& system, const std::vector<RegimeAxis>& axes,
                             const std::vector<orbit::Fate>& fates);

} // namespace pop::results
