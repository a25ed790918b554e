#include "analysis/bifurcation/cycle_branches.hpp"

#include "numeric/continuation/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace pop::bifurcation {
namespace {

using namespace continuation;

constexpr double first_amplitude = 2e-3;
constexpr int even_stations = 8;
/// A chaotic set has cycles without number, and each doubles without end.
constexpr std::size_t most_branches = 120;

/// Evenly spaced, the ends nearly included, and one between each two bifurcations of the equilibria.
Vector choose_stations(const Diagram& diagram) {
  const Span& span = diagram.span;
  Vector stations, marks{span.from, span.to};
  for (int i = 0; i <= even_stations; ++i)
    stations.push_back(span.from + span.width() * (0.00137 + 0.99751 * i / even_stations));
  for (const Bifurcation& point : diagram.points) marks.push_back(point.where.value);
  std::ranges::sort(marks);
  for (std::size_t i = 0; i + 1 < marks.size() && stations.size() < 4 * even_stations; ++i) {
    const double gap = marks[i + 1] - marks[i];
    const auto is_inside = [&](double value) { return std::abs(value - marks[i] - gap / 2) < 0.4 * gap; };
    if (gap > 1e-6 * span.width() && std::ranges::none_of(stations, is_inside))
      stations.push_back(marks[i] + 0.513 * gap);
  }
  return stations;
}

} // namespace

CycleBranches::CycleBranches(const Family& family, Scales scales, const RestBranches& rests, Diagram& diagram)
    : family_(family), scales_(std::move(scales)), rests_(rests), diagram_(diagram),
      stations_(choose_stations(diagram)) {}

LoopCurve CycleBranches::curve_on(const cycles::Support& support) const {
  return {Face(family_, support, family_.values()), scales_};
}

Sample CycleBranches::sample_of(const LoopCurve& curve, const Point& point) const {
  Extent extent = extent_of(curve.face(), point);
  const double period = curve.loop(point).period();
  return {denoised(point.value(), 1e-13 * diagram_.span.width()),
          std::move(extent.mean),
          leading_growth(point.spectrum, true) / period,
          period,
          std::move(extent.min),
          std::move(extent.max)};
}

void CycleBranches::grow_from_equilibria() {
  for (Bifurcation& point : diagram_.points) {
    const Sample& where = point.where;
    LoopCurve curve = curve_on(family_.support(where.at));
    if (point.type == Type::PeriodDoubling) {
      Point fixed = loop_from([&](double) { return curve.face().coordinates_of(where.at); }, {}, 1, where.value);
      if (curve.correct_in_place(fixed)) point.criticality = double_period(curve, fixed, 0);
    }
    if (point.type != Type::Hopf) continue;
    const Complex rotation(0, full_turn / point.born_period);
    const auto far = point.criticality == Criticality::Unknown
                         ? curve.from_hopf(where.at, where.value, rotation, 50 * first_amplitude)
                         : std::nullopt;
    if (point.criticality == Criticality::Unknown &&
        (!far || std::abs(far->value() - where.value) < 1e-9 * diagram_.span.width())) {
      diagram_.remarks.push_back(phrase("At {} = {} the Hopf point is degenerate: no branch of limit cycles leaves it.",
                                        diagram_.span.parameter, where.value));
      continue;
    }
    if (far)
      point.criticality =
          std::abs(curve.inner_spectrum(*far)[0]) < 1 ? Criticality::Supercritical : Criticality::Subcritical;
    if (const auto start = far ? far : curve.from_hopf(where.at, where.value, rotation, first_amplitude))
      waiting_.push_back(
          {curve.face().support(), *start, Sample{where.value, where.at, 0, point.born_period, where.at, where.at}});
    else
      diagram_.remarks.push_back(
          phrase("The cycles born at {} = {} could not be followed: Newton's method fails there.",
                 diagram_.span.parameter, where.value));
  }
  drain();
}

void CycleBranches::search(std::size_t longest_map_period) {
  if (!family_.is_map() && family_.size() < 2) return;
  cycles::Setting setting{family_, numeric::Field(family_.system()), family_.values(), scales_};
  setting.thorough = false;
  if (family_.is_map()) setting.longest_period = static_cast<double>(longest_map_period);
  for (const double value : stations_) {
    setting.parameters[family_.free()[0]] = value;
    setting.rests = rests_.at(value);
    cycles::Collection found;
    std::ranges::copy_if(known_, std::back_inserter(found.orbits),
                         [&](const cycles::Closed& known) { return known.point.value() == value; });
    cycles::search_all(setting, found);
    std::ranges::stable_sort(found.orbits, {}, &cycles::Closed::period);
    for (cycles::Closed& orbit : found.orbits) {
      // Of the saddle cycles in a chaotic set, only the simplest are worth a branch.
      const bool wanted = family_.is_map() || curve_on(orbit.support).face().size() == 2 ||
                          leading_growth(orbit.point.spectrum, true) < 0 || orbit.period < 1.5 * found.orbits[0].period;
      if (wanted && is_new(orbit)) waiting_.push_back({orbit.support, std::move(orbit.point)});
      drain();
    }
  }
}

bool CycleBranches::is_new(const cycles::Closed& orbit) {
  const auto is_it = [&](const cycles::Closed& known) {
    return known.point.value() == orbit.point.value() && cycles::same_orbit(known, orbit);
  };
  if (std::ranges::any_of(known_, is_it)) return false;
  known_.push_back(orbit);
  return true;
}

bool CycleBranches::has_arrived(const Sample& origin) const {
  return std::ranges::any_of(arrivals_, [&](const Sample& arrival) {
    bool same = std::abs(arrival.value - origin.value) < 1e-4 * diagram_.span.width() &&
                std::abs(arrival.period / origin.period - 1) < 0.02;
    for (std::size_t i = 0; i < origin.at.size(); ++i)
      same &= std::abs(arrival.at[i] - origin.at[i]) < 0.02 * (scales_.states[i] + std::abs(origin.at[i]));
    return same;
  });
}

void CycleBranches::drain() {
  for (; !waiting_.empty(); waiting_.pop_front()) {
    const auto count = static_cast<std::size_t>(std::ranges::count_if(diagram_.branches, &Branch::is_cycle));
    const Start& start = waiting_.front();
    if (count >= most_branches || (start.origin && has_arrived(*start.origin))) continue;
    follow(start);
    if (count + 1 == most_branches)
      diagram_.remarks.push_back(phrase("Only the first {} branches of cycles were followed.", most_branches));
  }
}

void CycleBranches::follow(const Start& start) {
  LoopCurve curve = curve_on(start.support);
  if (!within_spans(start.point, {diagram_.span})) return;
  Point point = start.point;

  Walk forward{.doublings = start.doublings}, backward = forward;
  const std::size_t crossings = known_.size();
  Branch branch;
  branch.ends[1] = walk(curve, point, forward);
  if (start.origin) {
    branch.ends[0] = {Reason::Birth, start.origin->value};
    branch.samples.push_back(*start.origin);
    branch.samples[0].growth = forward.samples[0].growth;
  } else if (branch.ends[1].reason == Reason::Closed) {
    branch.ends[0] = branch.ends[1];
  } else {
    point.tangent = scaled(point.tangent, -1);
    branch.ends[0] = walk(curve, point, backward);
    branch.samples.assign(backward.samples.rbegin(), backward.samples.rend() - 1);
  }
  // If the first station that it reached was known, so was all of it.
  if (!start.origin && known_.size() == crossings && (forward.met_known || backward.met_known)) return;
  branch.samples.insert(branch.samples.end(), forward.samples.begin(), forward.samples.end());
  diagram_.branches.push_back(std::move(branch));
}

} // namespace pop::bifurcation
