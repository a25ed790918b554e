// Where the equilibria are: face by face of the domain, and piece by piece of the rates.
#pragma once

#include "analysis/symbolic_equilibria/symbolic_equilibria.hpp"

namespace pop::symbolic_equilibria {

/// A point, with what its stability will be worked out from.
struct Located {
  Point point;   ///< `exists` is not yet reduced
  Exprs changes; ///< the smooth piece that holds there
  Exprs absent;
  /// For each state, its change on the face, and the irreducible factor of that which vanishes (0 if it all does).
  Exprs on_face, vanishing;
};

struct Locations {
  std::vector<Located> points;
  std::vector<pop::equilibria::Continuum> continua;
  Exprs generic; ///< taken to be non-zero
  bool out_of_time = false;
  std::vector<Phrase> gaps; ///< the faces that were not settled, and why
};

Locations locate(const System& system, const pop::equilibria::Search& search);

/// A change for each individual, written term by term as the model is.
Expr divided_terms(const Expr& e, const Expr& divisor);

/// From each unknown to its symbol `eq(x)`.
Bindings starred(const Exprs& unknowns);

} // namespace pop::symbolic_equilibria
