// Orbits, sampled finely enough to draw, and for as long as they have something to show.
#pragma once

#include "analysis/portrait/setting.hpp"

namespace pop::portrait {

struct Timing {
  double from = 0;
  std::optional<double> to; ///< without it, see horizon()
  numeric::Stepping stepping;
};

/// Returns false to end the orbit.
using Visit = std::function<bool(double t, const State& x)>;

/// Visits the start, and then each generation, or at least `pieces` points of each step.
numeric::Ending follow(const Setting& setting, State x, double from, double to, const numeric::Stepping& stepping,
                       int pieces, const Visit& visit);

struct Horizon {
  enum class Fate { Settles, Oscillates, Escapes };
  double length = 0;
  Fate fate = Fate::Settles;
  bool abrupt = false; ///< it escapes so soon afterward that the length must not be rounded up
};

/// How long an orbit takes to settle, to repeat itself several times, or to grow twentyfold on its way to infinity.
Horizon horizon(const Setting& setting, const State& start, double from);
/// `timing.to`, or a round time that suits all the starts.
double end_time(const Settings& settings, const Timing& timing);

struct Chronicle {
  std::vector<Line> lines; ///< one for each quantity, against time
  numeric::Ending ending;
};

using Quantities = std::function<void(double t, const State& x, std::vector<double>& values)>;

/// However long the run, a line has a few thousand points, among which are the extremes of each short stretch of time.
Chronicle chronicle(const Setting& setting, const State& start, const Timing& timing, std::size_t count,
                    const Quantities& quantities);

/// Ends the lines where they pass three times their height over the first nine tenths of the time, which would
/// otherwise be flattened.
void cut_at_blow_up(std::vector<Line>& lines);

} // namespace pop::portrait
