// The whole qualitative study: each pass that applies, under a short budget, and what they show together.
#pragma once

#include "analysis/cycles/cycles.hpp"
#include "analysis/dulac/dulac.hpp"
#include "analysis/global/global.hpp"
#include "analysis/integral/integral.hpp"
#include "analysis/invariance/bounded.hpp"
#include "analysis/orbit/orbit.hpp"
#include "analysis/symbolic_equilibria/symbolic_equilibria.hpp"
#include "analysis/theorems/theorems.hpp"

namespace pop::study {

/// A pass that does not apply, or that an earlier answer makes needless, is left empty.
struct Study {
  std::optional<equilibria::Equilibria> numeric;
  std::optional<symbolic_equilibria::Equilibria> symbolic;
  std::optional<equilibria::Choice> attractor; ///< the one candidate for global stability
  std::optional<global::Result> global;
  std::optional<Expr> provided; ///< what `global` takes for granted, when the point may not exist
  std::optional<proof::Decision> invariant;
  std::optional<invariance::Boundedness> bounded;
  std::optional<integral::Result> integral;
  std::optional<theorems::Result> theorems;
  std::optional<dulac::Result> dulac;
  std::optional<cycles::Cycles> cycles;
  std::optional<orbit::Fate> fate;
};

Study study(const System& system);

} // namespace pop::study
