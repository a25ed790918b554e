// The orbits that a portrait of a planar, autonomous model chooses for itself.
#pragma once

#include "analysis/portrait/setting.hpp"

namespace pop::portrait {

/// Both run forward in time.
struct Separatrices {
  std::vector<Line> stable, unstable;
};

/// Of every saddle of a flow, until they leave the window. Those along an edge of the domain are left out.
Separatrices separatrices(const Setting& setting, const Window& window);

/// Orbits through the emptiest parts of the window, each of which ends where it merges with another line.
std::vector<Line> filling_orbits(const Setting& setting, const Window& window, const std::vector<Line>& drawn);

} // namespace pop::portrait
