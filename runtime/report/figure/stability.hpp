// How every figure marks an equilibrium.
#pragma once

#include "analysis/equilibria/equilibria.hpp"
#include "report/figure/figure.hpp"

namespace pop::figure {

/// A marker at `place` whose shape gives the stability, with its entry in the legend.
Layer equilibrium_layer(const equilibria::Equilibrium& equilibrium, Point place);

} // namespace pop::figure
