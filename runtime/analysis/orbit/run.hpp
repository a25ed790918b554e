// An orbit under observation. It advances in windows of time that double, and is judged after each.
#pragma once

#include "analysis/cycles/setting.hpp"
#include "analysis/orbit/forcing.hpp"
#include "analysis/orbit/orbit.hpp"

namespace pop::orbit {

using continuation::Vector;

/// What the samples of one window showed.
struct Window {
  double duration = 0;
  long steps = 0;
  Vector min, max;
  Vector early, late; ///< the greatest size of each state in the first half, and in the second
  /// The mean rate of stretching and its standard error, once the tangent is carried.
  std::optional<double> exponent;
  double error = 0;
};

struct Run {
  Vector state, parameters;
  Vector tangent; ///< the rest of the variational state; empty until it is needed
  Vector peak;    ///< the greatest size that each state has had
  double time = 0;
  long steps = 0;
  std::vector<Window> windows;
  bool last = false;          ///< no more windows will come
  bool differentiable = true; ///< false once the variational equations have been undefined
  std::optional<Fate> fate;
};

/// What all runs share.
struct Observatory {
  const continuation::Family& family;
  Forcing forcing;
  numeric::Field field;
  std::function<const numeric::Field&()> variational; ///< built on first use
  long most_steps = 0;
  bool brief = false;
};

/// The state with each vanishing component set to 0: those that are tiny and have kept falling.
Vector surviving(const Observatory& observatory, const Run& run);
continuation::Scales scales_of(const Run& run);
/// The widest swing of a state in a window, relative to its size.
double swing(const Window& window, const continuation::Scales& scales);

/// Each gives a fate if the run so far establishes it.
/// With `lenient`, an approach that is still under way counts.
std::optional<Fate> judge_rest(const Observatory& observatory, const Run& run, bool lenient);
std::optional<Fate> judge_periodic(const Observatory& observatory, const Run& run);
std::optional<Fate> judge_irregular(const Observatory& observatory, const Run& run);

} // namespace pop::orbit
