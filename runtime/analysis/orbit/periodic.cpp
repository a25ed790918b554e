// Whether an orbit tends to a closed one. A near return only suggests it: the boundary-value problem must have an
// attracting solution there, or else the orbit must close to the integrator's accuracy.
#include "analysis/cycles/trace.hpp"
#include "analysis/orbit/run.hpp"
#include "analysis/orbit/variational.hpp"
#include "numeric/continuation/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace pop::orbit {
namespace {

using namespace continuation;
using cycles::Trace;

constexpr long most_traced_steps = 40000;
constexpr std::size_t most_turns = 70, longest_map_period = 1024, most_forcing_periods = 64;
/// A smaller orbit closes to the accuracy of the arithmetic even while it spirals in.
constexpr double least_swing = 2e-5;
constexpr numeric::Stepping precise{.tolerance = 1e-11};

Fate periodic_fate(const Vector& at, double period, const Extent& extent, std::optional<double> exponent) {
  return {Kind::Periodic, at, period, extent.min, extent.max, extent.mean, exponent};
}

class Watcher {
public:
  Watcher(const Observatory& observatory, const Run& run)
      : observatory_(observatory), run_(run), start_(surviving(observatory, run)), scales_(scales_of(run)),
        face_(observatory.family, observatory.family.support(start_), run.parameters),
        sizes_(scales_.of_coordinates(face_, start_)) {}

  std::optional<Fate> judge() {
    if (face_.size() == 0 || swing(run_.windows.back(), scales_) < 1e-7) return std::nullopt;
    if (observatory_.forcing.is_present()) return forced();
    return observatory_.family.is_map() ? of_map() : of_flow();
  }

private:
  std::optional<Fate> attracting(Point guess) {
    LoopCurve curve(face_, scales_);
    const Extent seen = extent_of(face_, guess);
    const auto orbit = cycles::refine(curve, std::move(guess));
    if (!orbit || cycles::distance(orbit->extent, seen) > (run_.last ? 1 : 1e-2)) return std::nullopt;
    ComplexVector multipliers = curve.inner_spectrum(orbit->point);
    for (std::size_t i = 0, next = multipliers.size(); i < start_.size(); ++i) {
      if (face_.support()[i]) continue;
      if (run_.state[i] != 0) multipliers.push_back(orbit->point.spectrum[next]);
      ++next;
    }
    const double growth = leading_growth(multipliers, true);
    if (!(growth < -1e-8)) return std::nullopt;
    return periodic_fate(face_.state_of(orbit->point.z.data()), orbit->period, orbit->extent,
                         observatory_.family.is_map() ? growth / orbit->period : 0);
  }

  /// The time at which the orbit comes back to `state` to the integrator's accuracy, near a rough period.
  std::optional<double> exact_return(numeric::Integrator& integrator, const Vector& state, double rough) {
    const Vector origin = face_.coordinates_of(state);
    Vector weights = sizes_, at = state;
    for (double& weight : weights) weight = 1 / (weight * weight);
    const Vector normal = entrywise(face_.velocity(origin), weights);
    const auto offset = [&](const Vector& point) { return moved(face_.coordinates_of(point), -1, origin); };
    const auto height = [&](const Vector& point) { return dot(offset(point), normal); };
    double before = 0, farthest = 0;
    std::optional<double> period;
    integrator.run(0, 1.02 * rough, at, run_.parameters, [&](const numeric::Step& step) {
      Vector point(step.state.begin(), step.state.end());
      const double after = height(point);
      farthest = std::max(farthest, norm(offset(point), weights));
      if (before < 0 && after >= 0 && step.to > 0.98 * rough) {
        const double time = cycles::time_of_zero(step, height, before, after);
        step.at(time, point.data());
        if (farthest > least_swing && norm(offset(point), weights) < 2e-9 * farthest + 3e-11) period = time;
      }
      before = after;
      return !period;
    });
    return period;
  }

  /// Around a centre, or where the rates jump, the boundary-value problem is singular.
  std::optional<Fate> closing(const Vector& state, double rough) {
    numeric::Integrator integrator(observatory_.field, {.tolerance = 1e-12, .max_steps = 4 * most_traced_steps});
    const auto period = exact_return(integrator, state, rough);
    if (!period || start_ != run_.state) return std::nullopt;
    const Extent extent = cycles::survey(integrator, state, run_.parameters, 0, *period, false, 4 * most_traced_steps);
    Fate fate = periodic_fate(state, *period, extent, 0);
    fate.neutral = !observatory_.family.jumps();
    return fate;
  }

  std::optional<Fate> of_flow() {
    const Window& window = run_.windows.back();
    if (face_.size() < 2 || window.steps < 20) return std::nullopt;
    numeric::Integrator integrator(observatory_.field);
    const Trace trace(face_, integrator, start_, window.duration, std::min(2 * window.steps, most_traced_steps));
    const std::size_t base = trace.size() / 4;
    double nearest = 0.02;
    for (const Trace::Return& stretch : trace.returns(base, sizes_, most_turns)) {
      if (stretch.gap > nearest) continue;
      nearest = stretch.gap / 4;
      if (!observatory_.family.jumps())
        if (auto fate = attracting(trace.loop(stretch, 0))) return fate;
      if (stretch.gap < 2e-3)
        if (auto fate = closing(face_.state_of(trace.point(base).data()), stretch.period)) return fate;
    }
    return std::nullopt;
  }

  double gap(const Vector& a, const Vector& b) const {
    double widest = 0;
    for (std::size_t i = 0; i < a.size(); ++i) widest = std::max(widest, std::abs(a[i] - b[i]) / sizes_[i]);
    return all_finite(a) ? widest : HUGE_VAL;
  }

  std::optional<Fate> of_map() {
    std::vector<Vector> points{face_.coordinates_of(start_)};
    double nearest = 1e-3;
    for (std::size_t period = 1; period <= std::min<std::size_t>(longest_map_period, run_.windows.back().steps);
         ++period) {
      points.push_back(face_.velocity(points.back()));
      const double distance = gap(points.back(), points[0]);
      if (!(distance < nearest)) continue;
      nearest = distance / 4;
      if (period == 1) continue;
      const auto count = static_cast<double>(period);
      const Point loop = loop_from([&](double phase) { return points[std::lround(phase * count)]; }, {}, count, 0);
      if (auto fate = attracting(loop)) return fate;
      if (distance > 1e-14 || gap(points[1], points[0]) < least_swing || start_ != run_.state) continue;
      Point exact = loop;
      LoopCurve(face_, scales_).inspect(exact);
      Fate fate = periodic_fate(start_, count, extent_of(face_, loop), leading_growth(exact.spectrum, true) / count);
      fate.neutral = true;
      return fate;
    }
    return std::nullopt;
  }

  /// Over whole periods, once the direction has settled; a vanishing species adds its own rate.
  std::optional<double> forced_exponent(double period) {
    numeric::Integrator integrator(observatory_.variational(), {.absolute = 1e-10, .max_steps = 5 * most_traced_steps});
    Vector state = tangent_start(observatory_.family, start_);
    const Vector parameters = tangent_parameters(observatory_.family, start_, run_.parameters);
    const double span = (observatory_.brief ? 4 : 100) * period;
    if (integrator.run(run_.time, run_.time + span, state, parameters).failed()) return std::nullopt;
    state.back() = 0;
    if (integrator.run(run_.time + span, run_.time + 2 * span, state, parameters).failed()) return std::nullopt;
    return state.back() / span;
  }

  /// The greatest mean growth of a vanishing species, along the orbit without it.
  double invasion(numeric::Integrator& integrator, double period) {
    constexpr double rare = 1e-100;
    Vector state = start_;
    for (std::size_t i = 0; i < state.size(); ++i)
      if (!face_.support()[i] && run_.state[i] != 0) state[i] = rare;
    integrator.run(run_.time, run_.time + period, state, run_.parameters);
    double greatest = -HUGE_VAL;
    for (std::size_t i = 0; i < state.size(); ++i)
      if (!face_.support()[i] && run_.state[i] != 0)
        greatest = std::max(greatest, (integrator.logarithm(i) - std::log(rare)) / period);
    return greatest;
  }

  std::optional<Fate> forced() {
    const bool is_map = observatory_.family.is_map();
    const auto unit = observatory_.forcing.period(run_.parameters);
    if (!unit) return std::nullopt;
    numeric::Integrator integrator(observatory_.field, precise);
    const Vector origin = face_.coordinates_of(start_);
    Vector state = start_;
    for (std::size_t count = 1; count <= most_forcing_periods; ++count) {
      const double period = static_cast<double>(count) * *unit;
      if (period > run_.windows.back().duration / 2) break;
      if (integrator.run(run_.time + period - *unit, run_.time + period, state, run_.parameters).failed()) break;
      const double distance = gap(face_.coordinates_of(state), origin);
      // An orbit that nearly closes now may yet close: a multiple of this time would be no least period.
      if (distance > 1e-4) continue;
      if (distance > (run_.last ? 1e-6 : 2e-8)) break;
      const double invader = invasion(integrator, period);
      if (invader > 0) break;
      const Extent extent = cycles::survey(integrator, start_, run_.parameters, run_.time, run_.time + period, is_map,
                                           10 * most_traced_steps);
      if (swing({.min = extent.min, .max = extent.max}, scales_) < 1e-7) break;
      const auto exponent = forced_exponent(period);
      return periodic_fate(start_, period, extent, exponent ? std::optional(std::max(*exponent, invader)) : exponent);
    }
    return std::nullopt;
  }

  const Observatory& observatory_;
  const Run& run_;

  Vector start_;
  Scales scales_;
  Face face_;
  Vector sizes_;
};

} // namespace

std::optional<Fate> judge_periodic(const Observatory& observatory, const Run& run) {
  return Watcher(observatory, run).judge();
}

} // namespace pop::orbit
