// Phase portraits. A planar, autonomous model gets its whole scenery; any other shows its orbits, projected.
#pragma once

#include "analysis/cycles/cycles.hpp"
#include "analysis/portrait/streams.hpp"
#include "analysis/portrait/track.hpp"

#include <array>

namespace pop::portrait {

struct PhaseQuestion {
  std::array<std::size_t, 2> plane{0, 1};
  std::array<Side, 2> sides;
  Timing timing;
  std::optional<Expr> levels; ///< a function of the two states whose level curves are wanted
  bool field = true, nullclines = true, separatrices = true, cycles = true, orbits = true;
};

struct Orbit {
  Line line;
  numeric::Ending ending;
};

/// What belongs to one setting.
struct Scenery {
  std::vector<Orbit> orbits; ///< one for each start
  std::array<std::vector<Line>, 2> nullclines;
  std::vector<Line> continua, levels, filling;
  Separatrices separatrices;
  std::vector<cycles::Cycle> cycles;
  std::vector<std::pair<Point, Point>> field; ///< places, and the rates there
};

struct PhasePortrait {
  Window window;
  double duration = 0; ///< of the longest orbit
  std::vector<Scenery> sceneries;
};

bool has_scenery(const System& system);
/// With several settings, only their orbits, nullclines and cycles are found.
PhasePortrait phase_portrait(const Settings& settings, const PhaseQuestion& question);

} // namespace pop::portrait
