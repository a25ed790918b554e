#include "analysis/cycles/setting.hpp"

#include "numeric/continuation/spectrum.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace pop::cycles {
namespace {

using namespace continuation;

/// With more species than this, most faces are left out: there are two to that power.
constexpr std::size_t most_species_enumerated = 5;

double length(const Vector& vector) { return std::sqrt(dot(vector, vector)); }

/// How many times the loop runs through one orbit.
std::size_t repeats(const LoopCurve& curve, const Point& point) {
  const bool is_map = point.mesh.empty();
  const std::size_t nodes = curve.loop(point).nodes();
  for (std::size_t parts = is_map ? nodes : 12; parts > 1; --parts) {
    if (is_map && nodes % parts != 0) continue;
    if (length(curve.asymmetry(point, 1 / static_cast<double>(parts))) < (is_map ? 1e-7 : 2e-5)) return parts;
  }
  return 1;
}

bool is_constant(const LoopCurve& curve, const Point& point) {
  const Vector amplitudes = curve.loop(point).amplitudes(), sizes = curve.sizes(point);
  for (std::size_t i = 0; i < sizes.size(); ++i)
    if (amplitudes[i] > 5e-5 * sizes[i]) return false;
  return true;
}

double median(Vector values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

} // namespace

Closed closed_orbit(const LoopCurve& curve, Point point) {
  Closed orbit{curve.face().support(), {}, curve.loop(point).period(), extent_of(curve.face(), point)};
  orbit.point = std::move(point);
  return orbit;
}

std::optional<Closed> refine(LoopCurve& curve, Point guess) {
  if (!curve.correct_in_place(guess, Guess::Rough) || is_constant(curve, guess)) return std::nullopt;
  if (const std::size_t parts = repeats(curve, guess); parts > 1) {
    guess = part_of(guess, curve.face().size(), parts);
    if (!curve.correct_in_place(guess, Guess::Rough)) return std::nullopt;
  }
  if (!curve.polish(guess) || is_constant(curve, guess)) return std::nullopt;
  return closed_orbit(curve, std::move(guess));
}

double distance(const Extent& a, const Extent& b) {
  double gap = 0;
  for (std::size_t i = 0; i < a.min.size(); ++i) {
    const double range = std::max(a.max[i] - a.min[i], b.max[i] - b.min[i]) + 1e-6 * std::abs(a.max[i]) + 1e-12;
    gap = std::max({gap, std::abs(a.min[i] - b.min[i]) / range, std::abs(a.max[i] - b.max[i]) / range,
                    std::abs(a.mean[i] - b.mean[i]) / range});
  }
  return gap;
}

bool same_orbit(const Closed& a, const Closed& b) {
  const double tolerance = a.point.mesh.empty() ? 1e-8 : 1e-4;
  if (a.support != b.support || std::abs(a.period / b.period - 1) > tolerance) return false;
  return distance(a.extent, b.extent) < tolerance;
}

bool in_domain(const Family& family, const Vector& state, const Scales& scales) {
  for (std::size_t i = 0; i < state.size(); ++i)
    if (family.system().nonnegative[i] && state[i] < -1e-10 * scales.states[i]) return false;
  return all_finite(state);
}

bool Collection::add(const Setting& setting, std::optional<Closed> orbit) {
  if (!orbit || orbit->period > setting.longest_period || !in_domain(setting.family, orbit->extent.min, setting.scales))
    return false;
  if (std::ranges::any_of(orbit->point.spectrum, [](Complex value) { return std::abs(value - 1.0) < 1e-8; })) {
    has_family = true;
    return false;
  }
  if (std::ranges::any_of(orbits, [&](const Closed& known) { return same_orbit(known, *orbit); })) return false;
  orbits.push_back(std::move(*orbit));
  return true;
}

std::optional<Vector> declared_start(const System& system) {
  Vector start;
  for (const auto& formula : system.initial) {
    const auto value = formula ? try_substitute(*formula, system.values) : std::nullopt;
    start.push_back(value ? evaluate(*value) : not_a_number);
  }
  return all_finite(start) ? std::optional(start) : std::nullopt;
}

Vector typical_sizes(const System& system, const std::vector<Vector>& points) {
  const auto start = declared_start(system);
  Vector sizes(system.size()), known;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    Vector seen;
    for (const Vector& point : points)
      if (point[i] != 0) seen.push_back(std::abs(point[i]));
    sizes[i] = seen.empty() ? 0 : median(seen);
    if (sizes[i] > 0) known.push_back(sizes[i]);
  }
  // A state of either sign may be near 0 by chance, which says nothing of its swings.
  const double common = known.empty() ? 1 : median(known);
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    if (sizes[i] == 0) sizes[i] = std::max(common, start ? std::abs((*start)[i]) : 0);
    if (!system.nonnegative[i]) sizes[i] = std::max(sizes[i], 0.1 * common);
  }
  return sizes;
}

std::vector<Support> faces_of(const Family& family, const std::vector<Vector>& points) {
  std::vector<Support> faces{Support(family.size(), true)};
  std::vector<std::size_t> species;
  for (std::size_t i = 0; i < family.size(); ++i)
    if (family.is_species(i)) species.push_back(i);
  if (species.size() > most_species_enumerated) species.clear();
  for (const std::size_t absent : species)
    for (std::size_t i = 0, count = faces.size(); i < count; ++i) {
      faces.push_back(faces[i]);
      faces.back()[absent] = false;
    }
  for (const Vector& point : points)
    if (const Support support = family.support(point); std::ranges::find(faces, support) == faces.end())
      faces.push_back(support);
  std::ranges::stable_sort(faces, std::greater(), [](const Support& face) { return std::ranges::count(face, true); });
  return faces;
}

Vector sample_state(const Family& family, const Support& support, const Vector& sizes, std::size_t index,
                    double spread) {
  Vector state = spread_point(index, family.size());
  for (std::size_t i = 0; i < state.size(); ++i) {
    const double power = (2 * state[i] - 1) * std::log(spread);
    state[i] = support[i] ? sizes[i] * (family.system().nonnegative[i] ? std::exp(power) : std::sinh(power)) : 0;
  }
  return state;
}

void search_all(const Setting& setting, Collection& found) {
  for (const Support& support : faces_of(setting.family, setting.rests)) {
    const auto size = std::ranges::count(support, true);
    if (setting.family.is_map() && size > 0)
      search_map(setting, support, found);
    else if (size == 2)
      search_plane(setting, support, found);
    else if (size > 2)
      search_space(setting, support, found);
  }
}

} // namespace pop::cycles
