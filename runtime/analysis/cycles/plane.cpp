// In the plane every cycle winds round an equilibrium that is no saddle, so it crosses the half-line to the right of
// one. There it is a zero of the displacement after one turn, which is sampled, bracketed and solved.
#include "analysis/cycles/trace.hpp"
#include "numeric/continuation/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace pop::cycles {
namespace {

using namespace continuation;

/// Enough for a stiff relaxation cycle. An orbit that has not turned by then is going nowhere.
constexpr long steps_per_turn = 6000;
constexpr double forever = 1e15;

struct Turn {
  double radius = 0;
  double shift = not_a_number; ///< outward in forward time; NaN if the orbit does not come round
  double duration = 0;         ///< negative if it was followed backward

  bool returns() const { return !std::isnan(shift); }
  /// 0 where the integrator's error could account for the shift.
  int sign() const { return std::abs(shift) > 3e-8 * (1 + radius) ? (shift > 0 ? 1 : -1) : 0; }
  double strength() const { return std::abs(shift) / radius; }
};

class HalfLine {
public:
  HalfLine(const Setting& setting, const Support& support, Vector centre)
      : setting_(setting), face_(setting.face(support)), integrator_(setting.field, {.max_steps = steps_per_turn}),
        centre_(std::move(centre)), across_(face_.present()[0]), up_(face_.present()[1]) {
    for (const Vector& rest : setting.rests) {
      const ComplexVector spectrum = eigenvalues(whole_jacobian(rest));
      if (std::ranges::all_of(spectrum, [](Complex value) { return value.real() < 0; })) sinks_.push_back(rest);
      if (count_unstable(spectrum, false) == 2) sources_.push_back(rest);
    }
  }

  void search(Collection& found) {
    const double ratio = setting_.thorough ? 1.3 : 1.8, last = face_.is_logarithmic(0) ? 14 : 400;
    for (double radius = setting_.thorough ? 1e-3 : 1e-2; radius < last;) {
      turns_.push_back(turn(radius, 1));
      radius = face_.is_logarithmic(0) ? std::min(radius * ratio, radius + 2 * (ratio - 1) * (1 + radius / 4))
                                       : radius * ratio;
    }
    for (int pass = 0; pass < (setting_.thorough ? 16 : 6); ++pass) subdivide();
    const auto is_closed = [](const Turn& at) { return at.returns() && at.sign() == 0 && at.radius > 0.03; };
    const bool family = std::ranges::count_if(turns_, is_closed) > 5;
    found.has_family |= family;
    const Turn* before = nullptr;
    for (const Turn& next : turns_) {
      if (!next.returns()) before = nullptr;
      if (next.sign() == 0) continue;
      if (before && before->sign() != next.sign() && !family) found.add(setting_, solve(*before, next));
      before = &next;
    }
  }

private:
  /// Within this face, also at an equilibrium of a smaller one.
  Matrix whole_jacobian(const Vector& rest) const {
    Matrix whole(rest.size(), rest.size());
    setting_.field.jacobian(0, rest.data(), setting_.parameters.data(), whole.entries.data());
    return submatrix(whole, face_.present());
  }

  Vector start(double radius) const {
    Vector state = centre_;
    state[across_] = face_.is_logarithmic(0) ? state[across_] * std::exp(radius)
                                             : state[across_] + radius * setting_.scales.states[across_];
    return state;
  }

  double radius_of(const Vector& state) const {
    return face_.is_logarithmic(0) ? std::log(state[across_] / centre_[across_])
                                   : (state[across_] - centre_[across_]) / setting_.scales.states[across_];
  }

  bool is_lost(std::span<const double> state, double direction) const {
    const auto gap = [&](const Vector& rest, std::size_t i) {
      return std::abs(state[i] - rest[i]) / setting_.scales.states[i];
    };
    const auto is_near = [&](const Vector& rest) { return gap(rest, across_) + gap(rest, up_) < 1e-5; };
    const double far = direction > 0 ? 1e8 : 1e4;
    return gap(centre_, across_) + gap(centre_, up_) > far ||
           std::ranges::any_of(direction > 0 ? sinks_ : sources_, is_near);
  }

  Turn follow(double radius, double direction) {
    Turn result{radius};
    Vector state = start(radius), crossing = state;
    const auto height = [&](const auto& at) { return at[up_] - centre_[up_]; };
    double before = 0;
    int half_turns = 0;
    integrator_.run(0, direction * forever, state, setting_.parameters, [&](const numeric::Step& step) {
      const double after = height(step.state);
      if (before * after < 0) {
        const double time = time_of_zero(step, height, before, after);
        step.at(time, crossing.data());
        const bool right = crossing[across_] > centre_[across_];
        half_turns += right == (after > 0) ? 1 : -1;
        if (right && std::abs(half_turns) == 2) result = {radius, direction * (radius_of(crossing) - radius), time};
      }
      if (after != 0) before = after;
      return !result.returns() && !is_lost(step.state, direction);
    });
    return result;
  }

  Turn turn(double radius, double first_direction) {
    const Turn result = follow(radius, first_direction);
    return result.returns() ? result : follow(radius, -first_direction);
  }

  /// Cycles hide in pairs where the shift dips toward zero, and beside the edge of the orbits that come round.
  void subdivide() {
    std::vector<bool> split(turns_.size());
    for (std::size_t i = 0; i + 1 < turns_.size(); ++i) {
      const Turn &here = turns_[i], &next = turns_[i + 1];
      const Turn& edge = here.returns() ? here : next;
      // No cycle lies between a point and its image.
      const double image = edge.radius + (edge.duration > 0 ? edge.shift : -edge.shift);
      const bool swept = here.returns() ? image > next.radius : image < here.radius;
      if (here.returns() != next.returns() && !swept) split[i] = true;
      if (i == 0 || here.sign() == 0 || here.sign() != next.sign() || here.sign() != turns_[i - 1].sign()) continue;
      const double left = turns_[i - 1].strength(), right = next.strength();
      if (here.strength() < std::min({left, right, 0.6 * std::max(left, right)})) split[i - 1] = split[i] = true;
    }
    for (std::size_t i = split.size(); i-- > 0;)
      if (split[i])
        turns_.insert(turns_.begin() + static_cast<long>(i) + 1,
                      turn((turns_[i].radius + turns_[i + 1].radius) / 2, 1));
  }

  /// Time runs in the direction in which the cycle attracts.
  std::optional<Closed> solve(const Turn& inner, const Turn& outer) {
    Turn last;
    const auto shift_at = [&](double s) {
      last = turn(inner.radius + s * (outer.radius - inner.radius), inner.sign());
      return last.shift;
    };
    find_zero(shift_at, inner.shift, outer.shift, 1e-9);
    if (!(last.strength() < 1e-2)) return std::nullopt;
    LoopCurve curve(face_, setting_.scales);
    if (!setting_.family.jumps())
      if (auto orbit = refine(curve, loop_of(last, integrator_))) return orbit;
    return last.sign() == 0 ? by_shooting(curve, last) : std::nullopt;
  }

  Point loop_of(const Turn& closing, numeric::Integrator& integrator) {
    const Trace trace(face_, integrator, start(closing.radius), closing.duration, 2 * steps_per_turn);
    return trace.loop({0, std::abs(closing.duration)}, setting_.value());
  }

  /// Collocation needs continuous rates. The integrator stops at each jump, and its return map gives the multiplier.
  std::optional<Closed> by_shooting(LoopCurve& curve, const Turn& closing) {
    numeric::Integrator fine(setting_.field, {.tolerance = 1e-11, .step = std::abs(closing.duration) / 400});
    Point point = loop_of(closing, fine);
    curve.inspect(point);
    if (setting_.family.jumps()) {
      const double direction = closing.duration > 0 ? 1 : -1, nudge = 1e-3 * closing.radius;
      const double rise =
          follow(closing.radius + nudge, direction).shift - follow(closing.radius - nudge, direction).shift;
      const double slope = 1 + direction * rise / (2 * nudge);
      if (slope > 1e-4) point.spectrum[0] = std::pow(slope, direction);
      if (slope <= 1e-4 && direction * std::log(point.spectrum[0].real()) > std::log(1e-4))
        point.spectrum[0] = direction > 0 ? 0 : HUGE_VAL;
    }
    Closed orbit = closed_orbit(curve, std::move(point));
    orbit.extent =
        survey(fine, start(closing.radius), setting_.parameters, 0, closing.duration, false, 4 * steps_per_turn);
    return orbit;
  }

  const Setting& setting_;
  Face face_;
  numeric::Integrator integrator_;
  Vector centre_;
  std::size_t across_, up_;
  std::vector<Vector> sinks_, sources_;
  std::vector<Turn> turns_;
};

} // namespace

void search_plane(const Setting& setting, const Support& support, Collection& found) {
  Face face = setting.face(support);
  for (const Vector& rest : setting.rests) {
    if (setting.family.support(rest) != support) continue;
    const Matrix jacobian = face.jacobian(face.levels_of(rest).data());
    const bool saddle = determinant(jacobian) < -1e-12 * dot(jacobian.entries, jacobian.entries);
    if (!saddle) HalfLine(setting, support, rest).search(found);
  }
}

} // namespace pop::cycles
