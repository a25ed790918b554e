// Lyapunov's direct method with LaSalle's principle, for autonomous flows and maps of any dimension.
// Running out of budget is `unknown`.
#pragma once

#include "analysis/equilibria/choice.hpp"
#include "proof/decision.hpp"

namespace pop::lyapunov {

/// Does this equilibrium attract this region?
struct Question {
  System system;
  equilibria::Choice equilibrium; ///< it is taken to exist
  Expr region;                    ///< within interior(system)
};

/// From the weakest to the strongest. The last holds on the region.
enum class Conclusion { None, Stable, AsymptoticallyStable, GloballyAsymptoticallyStable };

struct Result {
  /// `refuted` says that the function does not work; from a search, that the point is unstable.
  proof::Decision decision;
  Conclusion conclusion = Conclusion::None;
  std::optional<Expr> function;
  /// Along orbits, or the change in one step, arranged so that its sign shows.
  std::optional<Expr> derivative;
  /// The terms of each as a person would group them, with `eq(x)` for long coordinates.
  Exprs shown_function, shown_derivative;
  /// When the function works near the point only: a set proved to lie in the basin of attraction.
  std::optional<Expr> basin;
  std::optional<Expr> level; ///< that set is where the function is less than this
  Phrase limit;              ///< why nothing stronger is concluded
};

/// The function may mention `eq(x)`.
Result check(const Question& question, const Expr& function);

enum class Reach {
  Quick,         ///< only a function whose terms show why it works
  Region,        ///< any that works throughout the region
  RegionOrLocal, ///< failing that, one that works near the point
};

Result search(const Question& question, Reach reach = Reach::RegionOrLocal);

} // namespace pop::lyapunov
