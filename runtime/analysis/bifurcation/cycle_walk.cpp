// One branch of cycles, from its start to its end.
#include "analysis/bifurcation/connection.hpp"
#include "analysis/bifurcation/cycle_branches.hpp"
#include "support/budget.hpp"

#include <algorithm>
#include <cmath>

namespace pop::bifurcation {
namespace {

using namespace continuation;

constexpr Pace flow_pace{.first = 4e-3, .longest = 0.2, .finest = 0.02, .turn = 0.2};
constexpr Pace map_pace{.first = 1e-4, .longest = 0.1, .finest = 2e-4, .turn = 0.15};
constexpr int most_steps = 1500;
/// Unknowns, summed over the steps: a second or two.
constexpr double most_work = 6e5;
/// Past this multiple of its shortest period, a cycle is as good as a connection.
constexpr double longest_stretch = 2e4;

/// Falls to 0 where the cycle shrinks to a point, or to a cycle of half its period.
double openness(const LoopCurve& curve, const Point& point) {
  if (point.mesh.empty() && curve.loop(point).nodes() % 2 == 1) return 1;
  const Vector gap = curve.asymmetry(point, 0.5);
  return std::sqrt(dot(gap, gap));
}

/// It turns back with no multiplier passing 1, as one side of a pitchfork does where it meets the symmetric cycle.
bool turns_at_junction(const Tracer& tracer, double width) {
  const Point &before = tracer.previous(), &after = tracer.current();
  const double least = std::min(std::abs(before.tangent.back()), std::abs(after.tangent.back()));
  return before.tangent.back() * after.tangent.back() < 0 && least > 1e-6 * width && !tracer.crossed(LoopCurve::Unit) &&
         std::abs(after.tests[LoopCurve::Unit]) < 0.02;
}

} // namespace

End CycleBranches::walk(LoopCurve& curve, const Point& start, Walk& walk) {
  curve.set_exacting(false);
  Tracer tracer(curve, start, family_.is_map() ? map_pace : flow_pace);
  const auto keep = [&] {
    walk.points.push_back(tracer.current());
    walk.samples.push_back(sample_of(curve, tracer.current()));
  };
  keep();
  double open = openness(curve, start), widest = open, limit = HUGE_VAL, shortest = walk.samples[0].period;
  // One hard branch must leave time for the others, and be kept as far as it got.
  const double reserve = seconds_left() / 3;
  double work = 0;
  Reason reason = Reason::TooLong;
  for (int step = 0; step < most_steps && reason == Reason::TooLong; ++step) {
    work += static_cast<double>(tracer.current().z.size());
    if (work > most_work || seconds_left() < reserve) break;
    if (!tracer.advance(std::min(limit, open))) {
      reason = Reason::Stuck;
      break;
    }
    detect(curve, tracer, walk);
    if (const auto end = meet_known(curve, tracer, walk)) return *end;
    if (const auto end = leave_range(curve, tracer, walk)) return *end;
    keep();
    if (const auto end = leave_domain(curve, walk)) return *end;
    if (const auto end = connect(curve, walk, false)) return *end;
    if ((family_.is_map() || curve.face().size() > 2) && turns_at_junction(tracer, diagram_.span.width())) {
      arrivals_.push_back(walk.samples.back());
      return {Reason::Junction, tracer.current().value()};
    }
    const double next = openness(curve, tracer.current());
    if (next < open && next < std::min(2e-3, 0.05 * widest)) return collapse(curve, tracer, walk);
    limit = next < open || step == 0 ? next / 4 : HUGE_VAL;
    open = next;
    widest = std::max(widest, open);
    shortest = std::min(shortest, walk.samples.back().period);
    if (walk.samples.back().period > longest_stretch * shortest) reason = Reason::LongPeriod;
  }
  return connect(curve, walk, true).value_or(End{reason, tracer.current().value()});
}

std::optional<End> CycleBranches::leave_range(LoopCurve& curve, Tracer& tracer, Walk& walk) {
  const double end = std::clamp(tracer.current().value(), diagram_.span.from, diagram_.span.to);
  if (end == tracer.current().value()) return std::nullopt;
  Point last = tracer.locate_value(tracer.current().z.size() - 1, end).point;
  curve.polish(last);
  walk.samples.push_back(sample_of(curve, last));
  return End{Reason::Range, end};
}

std::optional<End> CycleBranches::meet_known(LoopCurve& curve, Tracer& tracer, Walk& walk) {
  for (const double value : stations_) {
    if ((tracer.previous().value() - value) * (tracer.current().value() - value) >= 0) continue;
    // A change of mesh moves the first point a little, perhaps across its own station.
    if (walk.points.size() == 1 && walk.points[0].value() == value) continue;
    Point point = tracer.locate_value(tracer.current().z.size() - 1, value).point;
    point.z.back() = value;
    const cycles::Closed orbit = cycles::closed_orbit(curve, std::move(point));
    if (is_new(orbit)) continue;
    walk.samples.push_back(sample_of(curve, orbit.point));
    const Sample& first = walk.samples[0];
    const bool closes = cycles::distance(orbit.extent, {first.min, first.max, first.at}) < 1e-3;
    walk.met_known = !closes;
    return End{closes ? Reason::Closed : Reason::Junction, value};
  }
  return std::nullopt;
}

std::optional<End> CycleBranches::leave_domain(LoopCurve& curve, const Walk& walk) {
  const Sample &sample = walk.samples.back(), &before = walk.samples[walk.samples.size() - 2];
  if (!cycles::in_domain(family_, sample.min, scales_)) return End{Reason::Boundary, sample.value};
  for (const std::size_t i : curve.face().present()) {
    if (std::max(sample.max[i], -sample.min[i]) > 1e6 * scales_.states[i]) return End{Reason::Infinity, sample.value};
    if (!family_.is_species(i) || sample.max[i] > 1e-6 * scales_.states[i] || sample.max[i] > before.max[i]) continue;
    // A species has died out, and the cycle goes on in the face without it.
    arrivals_.push_back(sample);
    cycles::Support support = curve.face().support();
    support[i] = false;
    LoopCurve smaller = curve_on(support);
    const Point& point = walk.points.back();
    const auto without = [&](double phase) {
      return smaller.face().coordinates_of(curve.face().state_of(curve.loop(point).at(phase).data()));
    };
    const auto is_found = [&](const Bifurcation& known) {
      return known.invader == i && known.where.period > 0 &&
             std::abs(known.where.value - sample.value) < 1e-3 * diagram_.span.width();
    };
    if (smaller.face().size() > (family_.is_map() ? 0U : 1U) && std::ranges::none_of(diagram_.points, is_found))
      if (auto orbit = cycles::refine(smaller, loop_from(without, point.mesh, sample.period, sample.value)))
        waiting_.push_back({support, std::move(orbit->point)});
    return End{Reason::Boundary, sample.value};
  }
  return std::nullopt;
}

std::optional<End> CycleBranches::connect(LoopCurve& curve, const Walk& walk, bool last) {
  const auto connection = find_connection(curve, walk.points, rests_, diagram_, last);
  if (!connection) return std::nullopt;
  if (connection->fold) {
    diagram_.points[*connection->fold].on_cycle = true;
  } else {
    Bifurcation point{connection->saddles.size() == 1 ? Type::Homoclinic : Type::Heteroclinic, walk.samples.back()};
    point.where.value = connection->value;
    point.where.at = connection->saddles[0];
    point.saddles = connection->saddles;
    record(std::move(point));
  }
  return End{Reason::Connection, connection->value};
}

End CycleBranches::collapse(LoopCurve& curve, const Tracer& tracer, Walk& walk) {
  // Near the birth, the parameter moves as the square of the opening.
  const Point &before = tracer.previous(), &after = tracer.current();
  const double wide = std::pow(openness(curve, before), 2), narrow = std::pow(openness(curve, after), 2);
  Sample birth = walk.samples.back();
  birth.value = after.value() + (after.value() - before.value()) * narrow / (wide - narrow);
  arrivals_.push_back(birth);
  const auto is_it = [&](const Bifurcation& known) {
    const double period = known.type == Type::Hopf ? known.born_period : 2 * std::max(known.where.period, 1.0);
    return (known.type == Type::Hopf || known.type == Type::PeriodDoubling) &&
           std::abs(period / birth.period - 1) < 0.02 &&
           std::abs(known.where.value - birth.value) < 1e-4 * diagram_.span.width();
  };
  if (const auto known = std::ranges::find_if(diagram_.points, is_it); known != diagram_.points.end()) {
    birth.value = known->where.value;
  } else if (!after.mesh.empty() || curve.loop(after).nodes() > 2) {
    if (auto parent = cycles::refine(curve, part_of(after, curve.face().size(), 2)))
      waiting_.push_back({curve.face().support(), std::move(parent->point)});
  }
  walk.samples.push_back(birth);
  return {Reason::Birth, birth.value};
}

} // namespace pop::bifurcation
