// Every equilibrium of an autonomous system whose parameters all have values, found by exact or verified methods.
#pragma once

#include "model/system.hpp"

#include <complex>

namespace pop::equilibria {

enum class Stability { AsymptoticallyStable, Stable, Unstable, Undecided };
enum class Type { Saddle, Focus, Node, Centre, Semistable, Singular, Degenerate };

/// A point as the prover can use it. A coordinate with no closed form is the symbol `eq(x)`, and `facts` defines those.
struct ExactPoint {
  Exprs coordinates;
  Expr facts = truth(true);
};

struct Site;

struct Equilibrium {
  std::vector<double> at; ///< an absent species is exactly 0; the unknowns of `over` follow the states
  ExactPoint exact;       ///< its facts hold at this point only: equations, and a rational box that isolates it
  std::vector<std::complex<double>> eigenvalues; ///< empty where there is no Jacobian
  bool hyperbolic = false;
  Stability stability = Stability::Undecided;
  Type type = Type::Degenerate;
  Phrase argument;                   ///< what decided the stability, when the eigenvalues did not
  std::vector<std::size_t> invaders; ///< the absent states that grow when rare
  std::shared_ptr<const Site> site;  ///< the exact numbers, for working.hpp
};

/// An irreducible curve or surface of equilibria.
struct Continuum {
  Exprs equations;           ///< each equals zero
  Expr within = truth(true); ///< the part of their solutions that is meant: the domain, the region, a case of a switch
  std::size_t dimension = 1;
};

struct Equilibria {
  std::vector<Equilibrium> isolated; ///< in lexicographic order of `at`
  std::vector<Continuum> continua;
  bool complete = false;
  Phrase reason; ///< when not complete: why, and the region searched
};

struct Search {
  Expr region = truth(true);
  Exprs over; ///< parameters, left as symbols in the system, that are unknowns too
};

/// Out of budget, it returns what it has found and is not complete.
Equilibria find_equilibria(const System& system, const Search& search = {});

/// The equilibrium, isolated or not, nearest to the given coordinates; those left out do not count.
std::optional<Equilibrium> nearest_equilibrium(const System& system, const Equilibria& all, const Bindings& near);

} // namespace pop::equilibria
