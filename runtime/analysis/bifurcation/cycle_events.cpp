// The bifurcations on a branch of cycles, and the branches that leave them.
#include "analysis/bifurcation/cycle_branches.hpp"
#include "numeric/continuation/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace pop::bifurcation {
namespace {

using namespace continuation;

/// Six doublings give Feigenbaum's ratio to three digits. Each of a flow's costs far more than a map's.
constexpr int most_map_doublings = 6, most_flow_doublings = 3;

} // namespace

void CycleBranches::detect(LoopCurve& curve, Tracer& tracer, Walk& walk) {
  std::vector<std::pair<std::size_t, Located>> events;
  const bool turns = tracer.previous().tangent.back() * tracer.current().tangent.back() < 0;
  const bool planar = !family_.is_map() && curve.face().size() == 2;
  for (std::size_t test = 0; test < tracer.current().tests.size(); ++test) {
    if (!tracer.crossed(test)) continue;

    // In a canard explosion a multiplier is too steep to land on, but the parameter hardly moves.
    const bool pinned = std::abs(tracer.current().value() - tracer.previous().value()) < 1e-9 * diagram_.span.width();
    Located at = test == LoopCurve::Unit && !turns && !pinned ? tracer.locate_crossing(test) : tracer.locate(test);
    if ((at.exact || (pinned && planar)) && within_spans(at.point, {diagram_.span}))
      events.emplace_back(test, std::move(at));
  }
  std::ranges::stable_sort(events, {}, [](const auto& event) { return event.second.fraction; });
  for (const auto& [test, at] : events) {
    const Sample where = sample_of(curve, at.point);
    walk.samples.push_back(where);
    if (test == LoopCurve::Unit) {
      unit_multiplier(curve, tracer, at.point, walk.doublings);
    } else if (test == LoopCurve::Flip) {
      if (!record({Type::PeriodDoubling, where})) continue;
      diagram_.points.back().criticality = double_period(curve, at.point, walk.doublings);
    } else if (test == LoopCurve::Rotation) {
      if (neutral_pair(curve.inner_spectrum(at.point), true).rotates()) record({Type::NeimarkSacker, where});
    } else {
      invasion(curve, at.point, test - LoopCurve::Border, walk.doublings);
    }
  }
}

// Mirror images bifurcate together, and count once.
bool CycleBranches::record(Bifurcation point) {
  const bool connects = !point.saddles.empty();
  const auto is_it = [&](const Bifurcation& known) {
    return known.type == point.type && known.invader == point.invader &&
           std::abs(known.where.value - point.where.value) < (connects ? 1e-6 : 1e-8) * diagram_.span.width() &&
           (connects || std::abs(known.where.period / point.where.period - 1) < 1e-4);
  };
  if (std::ranges::any_of(diagram_.points, is_it)) return false;
  diagram_.points.push_back(std::move(point));
  return true;
}

void CycleBranches::unit_multiplier(LoopCurve& curve, const Tracer& tracer, const Point& point, int doublings) {
  Bifurcation found{Type::CycleFold, sample_of(curve, point)};
  const double before = tracer.previous().tangent.back(), after = tracer.current().tangent.back();
  if (before * after < 0 || std::min(std::abs(before), std::abs(after)) < 1e-5 * diagram_.span.width()) {
    record(std::move(found));
    return;
  }
  const double offset = family_.is_map() ? 1e-3 : 5e-3;
  const auto direction = curve.crossing_direction(point);
  const auto left = direction ? curve.set_out(point, *direction, offset) : std::nullopt;
  const auto right = direction ? curve.set_out(point, scaled(*direction, -1), offset) : std::nullopt;
  const auto is_vertical = [&](const std::optional<Point>& start) {
    return !start || std::abs(start->value() - point.value()) < 1e-9 * diagram_.span.width();
  };
  if (is_vertical(left) && is_vertical(right)) {
    diagram_.remarks.push_back(phrase("At {} = {} a cycle changes stability among closed orbits that are not isolated.",
                                      diagram_.span.parameter, denoised(point.value(), 1e-8 * diagram_.span.width())));
    return;
  }
  found.type = Type::Transcritical;
  if (left && right && (left->value() - point.value()) * (right->value() - point.value()) > 0) {
    found.type = Type::Pitchfork;
    found.criticality = criticality_of(*left, tracer.previous(), tracer.current(), true);
  }
  if (!record(found)) return;
  for (const auto& start : {left, right})
    if (start) waiting_.push_back({curve.face().support(), *start, found.where, doublings});
}

Criticality CycleBranches::double_period(LoopCurve& curve, const Point& point, int doublings) {
  const Point twice = doubled(point, curve.face().size());
  const auto direction = curve.crossing_direction(twice);
  const double offset = (family_.is_map() ? 1e-3 : 4e-3) / std::pow(2.5, doublings);
  const auto start = direction ? curve.set_out(twice, *direction, offset) : std::nullopt;
  if (!start) return Criticality::Unknown;
  // The multiplier that was −1 is now near 1, and inside the circle if the doubled orbit attracts along it.
  const ComplexVector multipliers = curve.inner_spectrum(*start);
  const Complex critical =
      *std::ranges::min_element(multipliers, {}, [](Complex value) { return std::abs(value - 1.0); });
  if (std::abs(critical - 1.0) < 1e-11) return Criticality::Unknown;
  const bool attracts = count_unstable(multipliers, true) <= (std::abs(critical) < 1 ? 0 : 1);
  if (doublings < (family_.is_map() ? most_map_doublings : most_flow_doublings) && (attracts || doublings == 0)) {
    Sample origin = sample_of(curve, twice);
    waiting_.push_back({curve.face().support(), *start, std::move(origin), doublings + 1});
  }
  return std::abs(critical) < 1 ? Criticality::Supercritical : Criticality::Subcritical;
}

void CycleBranches::invasion(LoopCurve& curve, const Point& point, std::size_t species, int doublings) {
  Bifurcation found{Type::Transcritical, sample_of(curve, point)};
  found.invader = species;
  if (!record(found)) return;
  cycles::Support support = curve.face().support();
  support[species] = true;
  LoopCurve larger = curve_on(support);
  const auto position = std::ranges::find(larger.face().present(), species) - larger.face().present().begin();
  const auto with_rare = [&](double phase) {
    Vector coordinates = curve.loop(point).at(phase);
    coordinates.insert(coordinates.begin() + position, std::log(1e-4 * scales_.states[species]));
    return coordinates;
  };
  const Point origin = loop_from(with_rare, point.mesh, found.where.period, point.value());
  Vector inward(origin.z.size());
  for (auto i = static_cast<std::size_t>(position); i + 2 < inward.size(); i += larger.face().size()) inward[i] = 1;
  if (const auto start = larger.set_out(origin, inward, 0))
    waiting_.push_back({support, *start, found.where, doublings});
}

} // namespace pop::bifurcation
