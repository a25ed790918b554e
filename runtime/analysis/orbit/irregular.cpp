// The fate of an orbit that neither rests nor closes, from its growth and its largest Lyapunov exponent.
#include "analysis/cycles/trace.hpp"
#include "analysis/orbit/run.hpp"

#include <algorithm>
#include <cmath>

namespace pop::orbit {
namespace {

using namespace continuation;

/// Shear separates neighbours in proportion to time, so by less than e to this power in a window twice as long as the
/// last.
constexpr double shear_stretching = 8;
constexpr long surveyed_steps = 30000;

/// Some state has gained at least as much in each of the last windows as in the one before.
bool keeps_growing(const Run& run) {
  constexpr std::size_t watched = 5;
  const std::size_t count = run.windows.size();
  for (std::size_t i = 0; count > watched + 1 && i < run.state.size(); ++i) {
    const auto gain = [&](std::size_t w) { return run.windows[w].late[i] - run.windows[w - 1].late[i]; };
    bool grows = true;
    for (std::size_t w = count - watched; w < count; ++w)
      grows &= gain(w) > 1e-3 * run.windows[w].late[i] && gain(w) > 0.95 * gain(w - 1);
    if (grows) return true;
  }
  return false;
}

/// In each of the last windows, a species that does not vanish for good has fallen below the range of a double.
bool hugs_boundary(const Observatory& observatory, const Run& run) {
  constexpr std::size_t watched = 8;
  if (run.windows.size() < watched) return false;
  for (std::size_t i = 0; i < run.state.size(); ++i) {
    const auto recent = std::span(run.windows).last(watched);
    if (observatory.family.is_species(i) && run.state[i] != 0 &&
        std::ranges::all_of(recent, [&](const Window& window) { return window.min[i] < 1e-290; }) &&
        std::ranges::any_of(recent.last(3), [&](const Window& window) { return window.max[i] > 1e-3 * run.peak[i]; }))
      return true;
  }
  return false;
}

/// The last two windows fill the same box.
bool recurs(const Run& run) {
  const Window &before = run.windows[run.windows.size() - 2], &after = run.windows.back();
  const Scales scales = scales_of(run);
  const double widest = swing(after, scales);
  for (std::size_t i = 0; i < after.min.size(); ++i) {
    const double change = std::abs(after.min[i] - before.min[i]) + std::abs(after.max[i] - before.max[i]);
    if (change > 0.15 * widest * scales.states[i]) return false;
  }
  return true;
}

bool stretches(const Window& window) {
  return window.exponent && *window.exponent * window.duration > shear_stretching &&
         *window.exponent > 2 * window.error;
}

Fate wandering(const Observatory& observatory, const Run& run, Kind kind, double exponent) {
  Fate fate{kind, surviving(observatory, run)};
  fate.exponent = exponent;
  const Window& window = run.windows.back();
  if (observatory.brief) {
    fate.min = window.min;
    fate.max = window.max;
    return fate;
  }
  numeric::Integrator integrator(observatory.field, {.tolerance = 1e-8});
  const bool is_map = observatory.family.is_map();
  const Extent extent = cycles::survey(integrator, fate.at, run.parameters, run.time, run.time + window.duration,
                                       is_map, is_map ? window.steps : surveyed_steps);
  fate.min = extent.min;
  fate.max = extent.max;
  fate.mean = extent.mean;
  return fate;
}

std::optional<Fate> by_exponent(const Observatory& observatory, const Run& run) {
  const Window &before = run.windows[run.windows.size() - 2], &after = run.windows.back();
  if (!before.exponent || !after.exponent) return std::nullopt;
  const double exponent =
      (*before.exponent * before.duration + *after.exponent * after.duration) / (before.duration + after.duration);
  // Chaos can be a transient, so even a clear exponent must last.
  const bool lasted = run.steps > observatory.most_steps / 4 && after.error < 0.02 * exponent;
  if (stretches(before) && stretches(after) && (run.last || lasted))
    return wandering(observatory, run, Kind::Chaotic, exponent);
  if (!run.last || !recurs(run)) return std::nullopt;
  const Forcing& forcing = observatory.forcing;
  const bool neutral = std::abs(*after.exponent) * after.duration < shear_stretching;
  const bool two_clocks = forcing.is_recurrent() && !forcing.period(run.parameters);
  if (two_clocks && exponent < 0) return wandering(observatory, run, Kind::Quasiperiodic, neutral ? 0 : exponent);
  if (neutral && forcing.is_present() == forcing.is_recurrent())
    return wandering(observatory, run, Kind::Quasiperiodic, 0);
  return std::nullopt;
}

} // namespace

std::optional<Fate> judge_irregular(const Observatory& observatory, const Run& run) {
  if (run.last && keeps_growing(run)) return Fate{Kind::Unbounded};
  if (hugs_boundary(observatory, run))
    return Fate{.reason =
                    phrase("it comes ever closer to the boundary and leaves it again, as near a heteroclinic cycle")};
  // By the Poincaré–Bendixson theorem, a flow in the plane does neither.
  const auto dimensions = std::ranges::count(observatory.family.support(surviving(observatory, run)), true);
  const bool has_room = observatory.family.is_map() || observatory.forcing.is_present() || dimensions > 2;
  if (has_room && run.windows.size() > 1)
    if (auto fate = by_exponent(observatory, run)) return fate;
  if (!run.last) return std::nullopt;
  Fate fate{.exponent = run.windows.back().exponent};
  fate.reason = phrase("it has not settled by t = {}", run.time);
  return fate;
}

} // namespace pop::orbit
