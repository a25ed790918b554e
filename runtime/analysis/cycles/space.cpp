// Cycles of a flow in three dimensions or more. Guesses come from orbits that nearly close, which finds the attracting
// ones and those within a chaotic set, and from a homotopy at each focus, which finds the saddle cycles around it.
#include "analysis/cycles/trace.hpp"
#include "numeric/continuation/spectrum.hpp"
#include "numeric/continuation/tracer.hpp"

#include <algorithm>
#include <cmath>

namespace pop::cycles {
namespace {

using namespace continuation;

constexpr double forever = 1e12;
/// A chaotic set holds cycles of every length. Unless a period is given, those of up to this many turns are sought.
constexpr std::size_t usual_turns = 4, most_turns = 16;

std::size_t turns_sought(const Setting& setting) {
  return std::isfinite(setting.longest_period) ? most_turns : setting.thorough ? usual_turns : 2;
}

/// Onto the plane of a complex pair, along the other eigenvectors.
Matrix projection(const Matrix& jacobian, Complex rotation) {
  const ComplexVector right = eigenvector(jacobian, rotation), left = eigenvector(jacobian, rotation, true);
  Matrix result(right.size(), right.size());
  for (std::size_t i = 0; i < right.size(); ++i)
    for (std::size_t j = 0; j < right.size(); ++j)
      result[i][j] = 2 * (right[i] * left[j] / bilinear(left, right)).real();
  return result;
}

/// A push μ within the focus's plane makes it a Hopf point. Where the cycles born there reach μ = 0 they are the
/// model's.
void unfold_focus(const Setting& setting, const Vector& rest, Complex rotation, Collection& found) {
  Face face = setting.face(setting.family.support(rest));
  LoopCurve plain(face, setting.scales);
  const Vector centre = face.coordinates_of(rest);
  face.unfold(projection(face.motion(centre.data()), rotation), centre);
  const double reach = std::abs(rotation);
  LoopCurve curve(face, {setting.scales.states, Vector(2, 4 * reach)});
  auto start = curve.from_hopf(rest, -rotation.real(), rotation, 1e-3);
  if (!start) return;
  Tracer tracer(curve, std::move(*start), {1e-3, 0.3, 0.3, 0.25});
  for (int step = 0; step < 100 && tracer.advance(); ++step) {
    const Point& point = tracer.current();
    if (tracer.previous().value() * point.value() < 0) {
      Point guess = tracer.locate_value(point.z.size() - 1, 0).point;
      guess.z.back() = setting.value();
      found.add(setting, refine(plain, std::move(guess)));
    }
    if (std::abs(point.value()) > 3 * reach || curve.loop(point).period() * rotation.imag() > 20 * full_turn) return;
  }
}

std::vector<Vector> starts_on(const Setting& setting, const Support& support) {
  std::vector<Vector> starts;
  const auto declared = declared_start(setting.family.system());
  if (declared && setting.family.support(*declared) == support) starts.push_back(*declared);
  for (const Vector& rest : setting.rests) {
    if (setting.family.support(rest) != support) continue;
    Face face = setting.face(support);
    const Vector nudge = entrywise(spread_point(0, face.size()), setting.scales.of_coordinates(face, rest));
    if (!(leading_growth(spectrum_at(face, face.levels_of(rest)), false) > 0)) continue;
    for (const double side : {0.05, -0.05})
      starts.push_back(face.state_of(moved(face.coordinates_of(rest), side, nudge).data()));
  }
  for (std::size_t i = 0; i < (setting.thorough ? 10U : 2U); ++i)
    starts.push_back(sample_state(setting.family, support, setting.scales.states, i, 5));
  return starts;
}

/// The closest returns of each number of turns, from points all along the trace, the latest first.
std::vector<Trace::Return> candidates(const Setting& setting, const Trace& trace, const Vector& sizes) {
  const std::size_t turns = turns_sought(setting);
  const std::size_t bases = setting.thorough ? 60 : 12, kept = setting.thorough ? 4 : 1;
  std::vector<std::vector<Trace::Return>> by_turns(4 * most_turns);
  for (std::size_t b = bases; b-- > 0;) {
    const auto returns = trace.returns(b * trace.size() / bases, sizes, by_turns.size());
    for (std::size_t i = 0; i < returns.size(); ++i) {
      // A longer return counts if the next is as close: the orbit then attracts.
      const bool closes = returns[i].gap < 2e-3;
      const bool repeats = closes && 2 * i + 1 < returns.size() && returns[2 * i + 1].gap < 2 * returns[i].gap + 1e-4;
      if ((repeats || (i < turns && returns[i].gap < 0.1)) && returns[i].period < 1.05 * setting.longest_period)
        by_turns[i].push_back(returns[i]);
      if (closes) break;
    }
  }
  std::vector<Trace::Return> chosen;
  for (auto& returns : by_turns) {
    std::ranges::stable_sort(returns, {}, &Trace::Return::gap);
    returns.resize(std::min(returns.size(), kept));
    chosen.insert(chosen.end(), returns.begin(), returns.end());
  }
  return chosen;
}

void follow_orbit(const Setting& setting, const Support& support, const Vector& start, Collection& found) {
  Face face = setting.face(support);
  LoopCurve curve(face, setting.scales);
  numeric::Integrator integrator(setting.field, {.tolerance = 1e-8});
  const Trace trace(face, integrator, start, forever, setting.thorough ? 5000 : 2000);
  for (const Trace::Return& stretch : candidates(setting, trace, setting.scales.of_coordinates(face, start))) {
    Point guess = trace.loop(stretch, setting.value());
    const Extent extent = extent_of(face, guess);
    const auto is_it = [&](const Closed& known) {
      return std::abs(known.period / stretch.period - 1) < 1e-2 && distance(known.extent, extent) < 1e-2;
    };
    if (std::ranges::any_of(found.orbits, is_it)) continue;
    auto orbit = refine(curve, std::move(guess));
    if (orbit &&
        (stretch.turns <= turns_sought(setting) || leading_growth(curve.inner_spectrum(orbit->point), true) < 0))
      found.add(setting, std::move(orbit));
  }
}

} // namespace

void search_space(const Setting& setting, const Support& support, Collection& found) {
  for (const Vector& start : starts_on(setting, support)) follow_orbit(setting, support, start, found);
  Face face = setting.face(support);
  for (const Vector& rest : setting.rests) {
    if (setting.family.support(rest) != support) continue;
    for (const Complex value : eigenvalues(face.jacobian(face.levels_of(rest).data())))
      if (value.imag() > 1e-6 * std::abs(value)) unfold_focus(setting, rest, value, found);
  }
}

} // namespace pop::cycles
