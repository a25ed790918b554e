// Whether an orbit tends to an equilibrium.
#include "analysis/orbit/run.hpp"
#include "numeric/continuation/normal_form.hpp"
#include "numeric/continuation/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace pop::orbit {
namespace {

using namespace continuation;

/// An equilibrium, as seen by this orbit: a species that the orbit never had cannot invade.
struct Target {
  Vector at;
  ComplexVector spectrum;
  double growth = 0;     ///< the leading one
  double invasion = 0;   ///< the leading one among the species that are vanishing
  double distance = 0;   ///< the farthest that the last window went from it
  double resolution = 0; ///< a growth below this is 0
};

Target target_at(const Observatory& observatory, const Run& run, Face& face, const Vector& at) {
  const bool is_map = observatory.family.is_map();
  Target target{at, eigenvalues(face.jacobian(face.levels_of(at).data()))};
  ComplexVector invaders;
  for (std::size_t i = 0; i < at.size(); ++i)
    if (!face.support()[i] && run.state[i] != 0) invaders.emplace_back(face.growth(i));
  target.invasion = leading_growth(invaders, is_map);
  target.spectrum.insert(target.spectrum.end(), invaders.begin(), invaders.end());
  target.growth = leading_growth(target.spectrum, is_map);
  for (const Complex value : target.spectrum) target.resolution = std::max(target.resolution, 1e-11 * std::abs(value));
  const Window& window = run.windows.back();
  const Scales scales = scales_of(run);
  for (const std::size_t i : face.present()) {
    const double size = observatory.family.is_species(i) ? at[i] : std::max(std::abs(at[i]), scales.states[i]);
    target.distance = std::max({target.distance, (window.max[i] - at[i]) / size, (at[i] - window.min[i]) / size});
  }
  return target;
}

/// Every state that is not vanishing kept its first nine digits throughout the window.
bool is_still(const Window& window, const Vector& survivors, double tolerance) {
  for (std::size_t i = 0; i < survivors.size(); ++i)
    if (survivors[i] != 0 && window.max[i] - window.min[i] > tolerance * std::abs(survivors[i])) return false;
  return true;
}

/// Near a supercritical Hopf point the cubic term draws a small spiral in, however weak the linear one is.
bool spirals_in(const Run& run, Face& face, const Target& target) {
  const bool is_map = face.family().is_map();
  const Complex leading =
      *std::ranges::max_element(target.spectrum, {}, [&](Complex value) { return growth_of(value, is_map); });
  const double frequency = std::abs(is_map ? std::arg(leading) : leading.imag());
  if (target.distance > 0.03 || leading.imag() == 0 || -target.growth > 0.01 * frequency) return false;
  if (run.windows.back().duration * frequency < 100) return false;
  const Vector sizes = scales_of(run).of_coordinates(face, target.at);
  const auto cubic = first_lyapunov(face, face.coordinates_of(target.at), leading, sizes);
  return cubic.value < -cubic.noise;
}

/// The greatest ratio of one window's swing to that of the window before, over the last three.
double shrinking(const Run& run) {
  const Scales scales = scales_of(run);
  double ratio = run.windows.size() < 4 ? HUGE_VAL : 0;
  for (std::size_t i = run.windows.size() - 1; i > 0 && i + 3 > run.windows.size(); --i)
    ratio = std::max(ratio, swing(run.windows[i], scales) / swing(run.windows[i - 1], scales));
  return ratio;
}

bool attracts(const Run& run, Face& face, const Target& target, bool lenient) {
  // Newton's method finds a double root, and so its zero exponent, only to half the digits.
  const bool decays = lenient && std::abs(target.growth) * run.time < 0.1 && shrinking(run) < 0.8;
  if (decays && target.distance < 1e-2) return true;
  if (!(target.growth <= target.resolution)) return false;
  const bool stable = target.growth < -target.resolution;
  if (stable && target.distance < 1e-6) return true;
  const double ratio = shrinking(run);
  if (ratio < 1.05 && spirals_in(run, face, target)) return true;
  return lenient && target.distance < 0.3 && ratio < (stable ? 1.02 : 0.9);
}

Fate resting_at(const Vector& at, std::optional<double> exponent) {
  if (exponent && std::isnan(*exponent)) exponent.reset();
  return {Kind::Equilibrium, at, {}, at, at, at, exponent};
}

} // namespace

Vector surviving(const Observatory& observatory, const Run& run) {
  Vector state = run.state;
  // A season can hold a species down for many periods.
  if (observatory.forcing.is_present() && run.windows.size() < 6) return state;
  const Window& window = run.windows.back();
  for (std::size_t i = 0; i < state.size(); ++i) {
    const bool falling = window.late[i] < 0.95 * window.early[i] || window.late[i] < 1e-290;
    const bool rounding = !observatory.family.system().nonnegative[i] && window.late[i] < 1e-12 * run.peak[i];
    // At a threshold of invasion a species fades as a power of time, too slowly for a map to reach nine digits.
    const auto halves = [&](std::size_t back) {
      return run.windows.size() > back + 1 &&
             run.windows.rbegin()[back].late[i] < 0.75 * run.windows.rbegin()[back + 1].late[i];
    };
    const double tiny = run.last && halves(0) && halves(1) && halves(2) ? 1e-2 : 1e-9;
    if (window.late[i] < tiny * std::min(run.peak[i], 1.0) && (falling || rounding)) state[i] = 0;
  }
  return state;
}

Scales scales_of(const Run& run) {
  Vector sizes = run.peak;
  const Window& window = run.windows.back();
  for (std::size_t i = 0; i < sizes.size(); ++i)
    sizes[i] = sizes[i] == 0 ? 1 : std::max({std::min(sizes[i], 1.0), window.early[i], window.late[i]});
  return {sizes};
}

double swing(const Window& window, const Scales& scales) {
  double widest = 0;
  for (std::size_t i = 0; i < window.min.size(); ++i)
    widest = std::max(widest, (window.max[i] - window.min[i]) / scales.states[i]);
  return widest;
}

std::optional<Fate> judge_rest(const Observatory& observatory, const Run& run, bool lenient) {
  const Vector survivors = surviving(observatory, run);
  const bool still = is_still(run.windows.back(), survivors, 2e-8);
  if (observatory.forcing.is_present()) {
    // What does not recur may be yet to come.
    const bool watched = observatory.forcing.is_recurrent() ? run.windows.size() > 6 : run.time > 1e6 || lenient;
    return still && watched ? std::optional(resting_at(survivors, std::nullopt)) : std::nullopt;
  }
  Face face(observatory.family, observatory.family.support(survivors), run.parameters);
  const Scales scales = scales_of(run);
  const auto root = settle(face, survivors, scales);
  std::optional<Target> target;
  if (root && cycles::in_domain(observatory.family, *root, scales) &&
      observatory.family.support(*root) == face.support())
    target = target_at(observatory, run, face, *root);
  const auto fate = [&] { return resting_at(target->at, denoised(target->growth, target->resolution)); };
  if (target && attracts(run, face, *target, lenient)) return fate();
  if (!still) return std::nullopt;

  // The equilibrium is not hyperbolic, or not isolated, or the orbit lies on its stable manifold.
  if (!target || target->distance > 1e-4) target = target_at(observatory, run, face, survivors);
  if (target->invasion > target->resolution) return std::nullopt;
  const bool unstable = target->growth > 1e3 * target->resolution;
  const bool waited = unstable ? run.windows.back().duration * target->growth > 40 : run.windows.size() > 12;
  return waited || lenient ? std::optional(fate()) : std::nullopt;
}

} // namespace pop::orbit
