#include "analysis/bifurcation/rest_branches.hpp"

#include "analysis/cycles/setting.hpp"
#include "numeric/continuation/normal_form.hpp"
#include "numeric/continuation/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace pop::bifurcation {
namespace {

using namespace continuation;

/// How far from a crossing the other branch is picked up.
constexpr double offset = 1e-3;
/// Ten competitors have 1,024 branches, and a periodic rate has no end of them.
constexpr std::size_t most_branches = 1100;

bool has_vanishing_species(RestCurve& curve, const Point& point) {
  return std::ranges::any_of(curve.face().present(), [&](std::size_t i) {
    return curve.face().family().is_species(i) && point.tests[RestCurve::Border + i] < 1e-9;
  });
}

bool is_crossing(Type type) { return type == Type::Transcritical || type == Type::Pitchfork; }

} // namespace

Criticality criticality_of(const Point& born, const Point& before, const Point& after, bool multipliers) {
  const auto unstable = [&](const Point& point) { return count_unstable(point.spectrum, multipliers); };
  return unstable(born) <= std::min(unstable(before), unstable(after)) ? Criticality::Supercritical
                                                                       : Criticality::Subcritical;
}

RestBranches::RestBranches(const Face& face, Scales scales, Diagram& diagram)
    : base_(face), scales_(std::move(scales)), diagram_(diagram) {}

RestCurve RestBranches::curve_on(const std::vector<bool>& support) const {
  Face face(base_.family(), support, base_.parameters());
  face.activate(base_.active());
  return {std::move(face), scales_};
}

void RestBranches::grow(const std::vector<Seed>& seeds) {
  for (const Seed& seed : seeds) {
    RestCurve curve = curve_on(base_.family().support(seed.state));
    Point point = curve.point_at(seed.state, seed.value);
    if (Point fixed = point; curve.correct_in_place(fixed))
      take(curve, std::move(fixed));
    else if (curve.descend(point))
      take(curve, std::move(point));
    drain();
  }
}

void RestBranches::explore(std::size_t attempts) {
  const Span& span = diagram_.span;
  for (const auto& support : cycles::faces_of(base_.family(), {})) {
    RestCurve curve = curve_on(support);
    for (std::size_t i = 0; i < (curve.face().size() == 0 ? 1 : attempts); ++i) {
      const double value = span.from + span.width() * spread_point(i, support.size() + 1).back();
      Point point =
          curve.point_at(cycles::sample_state(base_.family(), support, scales_.states, i, i % 2 ? 4 : 40), value);
      if (curve.descend(point)) take(curve, std::move(point));
      drain();
    }
  }
}

void RestBranches::drain() {
  while (!waiting_.empty()) {
    auto [support, point] = std::move(waiting_.front());
    waiting_.pop_front();
    RestCurve curve = curve_on(support);
    take(curve, std::move(point));
  }
}

bool RestBranches::is_vertical(const Point& a, const Point& b) const {
  return std::abs(a.value() - b.value()) < 1e-11 * diagram_.span.width();
}

void RestBranches::take(RestCurve& curve, Point seed) {
  const std::vector<bool> support = curve.face().support();
  const Vector state = curve.state_of(seed);
  if (!within_spans(seed, {diagram_.span}) || !cycles::in_domain(base_.family(), state, scales_) ||
      base_.family().support(state) != support || curve.reach(seed) > 1e5)
    return;
  const auto is_it = [&](const Known& known) {
    return known.support == support && passes_through(curve, known.path, seed);
  };
  if (std::ranges::any_of(known_, is_it)) return;
  if (known_.size() == most_branches)
    return remark(phrase("Only the first {} branches of equilibria were followed.", most_branches), HUGE_VAL);
  // Tests have no sign at a fold itself, so the path starts beside it.
  if (std::abs(seed.tangent.back()) < 1e-6 * diagram_.span.width()) {
    auto beside = curve.set_out(seed, seed.tangent, 10 * offset);
    if (!beside || is_vertical(*beside, seed) || !within_spans(*beside, {diagram_.span})) return;
    if (!cycles::in_domain(base_.family(), curve.state_of(*beside), scales_)) return;
    seed = std::move(*beside);
  }
  const Path path = follow(curve, seed, {diagram_.span}, [&](Tracer& tracer) { return detect(curve, tracer); });
  known_.push_back({support, path});
  Branch branch{{}, path.ends};
  for (const Point& point : path.points) branch.samples.push_back(sample_of(curve, point));
  if (path.points.size() > 1) diagram_.branches.push_back(std::move(branch));

  // Where a species vanishes, a branch of the face without it passes.
  for (const Point& end : {path.points.front(), path.points.back()}) {
    const Vector last = curve.state_of(end);
    if (base_.family().support(last) == support) continue;
    RestCurve smaller = curve_on(base_.family().support(last));
    for (const double side : {-offset, offset})
      if (Point near = smaller.point_at(last, end.value() + side * diagram_.span.width());
          smaller.correct_in_place(near))
        waiting_.emplace_back(smaller.face().support(), std::move(near));
  }
}

Sample RestBranches::sample_of(RestCurve& curve, const Point& point) const {
  return {denoised(point.value(), 1e-13 * diagram_.span.width()), curve.state_of(point),
          leading_growth(point.spectrum, base_.family().is_map())};
}

std::vector<Event> RestBranches::detect(RestCurve& curve, Tracer& tracer) {
  std::vector<Event> events;
  const auto add = [&](Located at, std::function<void(const Point&)> act) {
    if (at.exact) {
      events.push_back({std::move(at), std::move(act)});
    } else if (const double growth = leading_growth(tracer.previous().spectrum, base_.family().is_map()) *
                                     leading_growth(tracer.current().spectrum, base_.family().is_map());
               growth < 0 && !has_vanishing_species(curve, tracer.current()) &&
               !has_vanishing_species(curve, at.point)) {
      events.push_back({std::move(at), [this](const Point& point) {
                          remark(phrase("At {} = {} an equilibrium changes stability where the rates are not smooth.",
                                        diagram_.span.parameter, point.value()),
                                 point.value());
                        }});
    }
  };
  const auto plain = [&](Type type) {
    return [this, &curve, type](const Point& point) { record({type, sample_of(curve, point)}); };
  };
  if (tracer.crossed(RestCurve::Crossing)) {
    add(tracer.locate_crossing(RestCurve::Crossing), [&](const Point& point) { crossing(curve, point, tracer); });
  } else if (tracer.crossed(RestCurve::Fold)) {
    // Two equilibria also meet and vanish at a corner.
    events.push_back({tracer.locate(RestCurve::Fold), plain(Type::Fold)});
  }
  if (tracer.crossed(RestCurve::Rotation))
    add(tracer.locate(RestCurve::Rotation), [&](const Point& point) { rotation(curve, point); });
  if (tracer.crossed(RestCurve::Flip)) add(tracer.locate(RestCurve::Flip), plain(Type::PeriodDoubling));
  for (std::size_t i = 0; i < base_.family().size(); ++i)
    if (!curve.face().support()[i] && tracer.crossed(RestCurve::Border + i))
      add(tracer.locate(RestCurve::Border + i), [&, i](const Point& point) { invasion(curve, point, i, tracer); });
  return events;
}

void RestBranches::record(Bifurcation point) {
  const Span& span = diagram_.span;
  // A range that starts at 0 only by habit: there a rate or a capacity vanishes, and the model degenerates.
  const bool positive = !conjuncts_of(base_.family().system().assumptions).empty() &&
                        depends_on(base_.family().system().assumptions, greater(span.parameter, 0));
  if (positive && span.from == 0 && std::abs(point.where.value) < 1e-7 * span.width()) return;
  if (!cycles::in_domain(base_.family(), point.where.at, {scaled(scales_.states, 1e3)})) return;
  for (Bifurcation& known : diagram_.points) {
    bool same = std::abs(known.where.value - point.where.value) < 1e-7 * span.width();
    for (std::size_t i = 0; i < point.where.at.size(); ++i)
      same &= std::abs(known.where.at[i] - point.where.at[i]) < 1e-5 * scales_.states[i];
    if (!same) continue;
    // One branch of a pitchfork turns there, as at a fold.
    if (known.type == Type::Fold && is_crossing(point.type)) known = point;
    if (known.type == point.type || (is_crossing(known.type) && (is_crossing(point.type) || point.type == Type::Fold)))
      return;
  }
  diagram_.points.push_back(std::move(point));
}

void RestBranches::remark(Phrase text, double value) {
  const auto is_it = [&](double known) {
    return known == value || std::abs(known - value) < 1e-6 * diagram_.span.width();
  };
  if (std::ranges::any_of(remarked_, is_it) ||
      (diagram_.span.from == 0 && std::abs(value) < 1e-7 * diagram_.span.width()))
    return;
  remarked_.push_back(value);
  diagram_.remarks.push_back(std::move(text));
}

void RestBranches::rotation(RestCurve& curve, const Point& point) {
  const bool is_map = base_.family().is_map();
  const NeutralPair pair = neutral_pair(curve.inner_spectrum(point), is_map);
  // Where two eigenvalues meet on the real axis, or a species vanishes, nothing turns.
  if (!pair.rotates() || (is_map && pair.upper().imag() < 1e-4) || has_vanishing_species(curve, point)) return;
  Bifurcation hopf{is_map ? Type::NeimarkSacker : Type::Hopf, sample_of(curve, point)};
  hopf.born_period = full_turn / (is_map ? std::arg(pair.upper()) : pair.upper().imag());
  Face& face = curve.face();
  face.vary(point.value());
  const auto cubic = first_lyapunov(face, face.coordinates_of(hopf.where.at), pair.upper(),
                                    scales_.of_coordinates(face, hopf.where.at));
  // At a third or a quarter of a turn, resonant terms are as large as the cubic one.
  const bool resonant = is_map && std::abs(std::abs(hopf.born_period - 3.5) - 0.5) < 1e-6;
  if (std::abs(cubic.value) > cubic.noise && !resonant)
    hopf.criticality = cubic.value < 0 ? Criticality::Supercritical : Criticality::Subcritical;
  record(std::move(hopf));
}

void RestBranches::crossing(RestCurve& curve, const Point& point, const Tracer& tracer) {
  Bifurcation found{Type::Transcritical, sample_of(curve, point)};
  for (std::size_t i = 0; i < found.where.at.size(); ++i)
    found.where.at[i] = denoised(found.where.at[i], 1e-8 * scales_.states[i]);
  const auto direction = curve.crossing_direction(point);
  const auto left = direction ? curve.set_out(point, *direction, offset) : std::nullopt;
  const auto right = direction ? curve.set_out(point, scaled(*direction, -1), offset) : std::nullopt;
  if (!left || !right) return record(std::move(found));
  if (is_vertical(*left, point) && is_vertical(*right, point))
    return remark(
        phrase("At {} = {} there is a whole curve of equilibria.", diagram_.span.parameter, found.where.value),
        point.value());
  const bool is_map = base_.family().is_map(), turns = tracer.crossed(RestCurve::Fold);
  if (turns || (left->value() - point.value()) * (right->value() - point.value()) > 0) {
    found.type = Type::Pitchfork;
    found.criticality = turns ? criticality_of(tracer.current(), *left, *right, is_map)
                              : criticality_of(*left, tracer.previous(), tracer.current(), is_map);
  }
  record(std::move(found));
  for (const Point& start : {*left, *right}) waiting_.emplace_back(curve.face().support(), start);
}

void RestBranches::invasion(RestCurve& curve, const Point& point, std::size_t species, const Tracer& tracer) {
  Bifurcation found{Type::Transcritical, sample_of(curve, point)};
  found.invader = species;
  std::vector<bool> support = curve.face().support();
  support[species] = true;
  RestCurve larger = curve_on(support);
  const Point origin = larger.point_at(found.where.at, point.value());
  const Vector inward = larger.point_at(unit_vector(support.size(), species), 0).z;
  const auto near = larger.set_out(origin, inward, offset / 4), start = larger.set_out(origin, inward, offset);
  if (!near || !start) return record(std::move(found));
  if (is_vertical(*start, point))
    return remark(
        phrase("At {} = {} there is a whole curve of equilibria.", diagram_.span.parameter, found.where.value),
        point.value());
  // Half of a pitchfork, whose other half is outside the domain, moves the parameter as the square of the level.
  if (std::abs((near->value() - point.value()) / (start->value() - point.value()) - 1.0 / 16) < 1e-3) {
    found.type = Type::Pitchfork;
    found.criticality = criticality_of(*start, tracer.previous(), tracer.current(), base_.family().is_map());
  }
  record(std::move(found));
  waiting_.emplace_back(support, *start);
}

std::vector<Vector> RestBranches::at(double value) const {
  std::vector<Vector> states;
  for (const auto& [support, path] : known_) {
    RestCurve curve = curve_on(support);
    for (std::size_t i = 0; i + 1 < path.points.size(); ++i) {
      const Point &from = path.points[i], &to = path.points[i + 1];
      if ((from.value() <= value) == (to.value() <= value)) continue;
      Point point{moved(from.z, (value - from.value()) / (to.value() - from.value()), moved(to.z, -1, from.z))};
      point.z.back() = value;
      Point exact = point;
      states.push_back(curve.state_of(curve.correct_in_place(exact, Guess::Rough) ? exact : point));
    }
  }
  return states;
}

} // namespace pop::bifurcation
