// From a request to the runs that a figure overlays.
#pragma once

#include "analysis/portrait/track.hpp"
#include "interpreter/plotting.hpp"
#include "report/figure/live.hpp"

namespace pop::commands {

enum class Starts { Required, Optional, Unused };

/// One for each set of parameter values in the grid, with its starts. Equilibria are not yet looked for.
portrait::Settings settings_of(const Request& request, Starts starts);
/// Throws Error if the grid has more points than a figure can overlay.
std::size_t runs_of(const Request& request);
/// `k = 2, x(0) = 1` at a point of the grid.
Phrase name_of_run(const Request& request, std::size_t index, bool with_starts = true);
/// They share `seconds`.
void look_for_equilibria(const Request& request, portrait::Settings& settings, double seconds);

portrait::Side side_of(const figure::Axis& axis);
/// From the range and the method.
portrait::Timing timing_of(Request request);
/// Only of the first run that stops early.
void warn_of_ending(const numeric::Ending& ending, const Request& request, std::vector<Diagnostic>& warnings);

/// Completes `live` from the request, if the figure is one that a page can draw again.
void make_live(figure::Figure& figure, figure::Live live, const Request& request, const portrait::Settings& settings);
/// As plotted(), with the warnings, and a note if equilibria may be missing.
Outcome plotted(const Request& request, figure::Figure figure, const portrait::Settings& settings,
                const std::vector<Diagnostic>& warnings);

Outcome plot_time(const Request& request);
Outcome plot_formulas(const Request& request);

} // namespace pop::commands
