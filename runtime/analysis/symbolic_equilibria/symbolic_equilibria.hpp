// The equilibria of an autonomous system as formulas in its free parameters, with the conditions for each to exist and
// to be linearly stable. Conditions are strict: the thresholds themselves, where points merge, are left out.
#pragma once

#include "analysis/equilibria/choice.hpp"
#include "symbolic/derivative.hpp"

namespace pop::symbolic_equilibria {

/// One of the Routh-Hurwitz or Jury conditions.
struct Test {
  Phrase name;                ///< the condition in general terms, such as "trace < 0"
  Expr quantity;              ///< positive when the condition holds; in the coordinates `eq(x)`
  Expr as_written = quantity; ///< the same, not multiplied out
  Expr condition;             ///< on the parameters, given that the point exists
};

/// States that act on one another. The Jacobian is block triangular, so each block has its own eigenvalues.
struct Block {
  std::vector<std::size_t> states;
  Exprs characteristic; ///< 1, c1, …, cn, in the coordinates `eq(x)`
  std::vector<Test> tests;
};

struct Point {
  /// For the states, then the unknowns of `over`. One with no closed form is the symbol `eq(x)`.
  Exprs coordinates;
  Exprs equations;               ///< each equals zero; they define the `eq(x)`, and may have several solutions
  std::optional<Expr> eliminant; ///< a short polynomial in one `eq(x)` that the equations come down to
  /// The closed forms again, as `eq(x)` in terms of the coordinates before it: shorter when they hold roots.
  std::vector<std::pair<Expr, Expr>> steps;
  Expr exists;
  /// Nothing if it is not decided: `remark` says why.
  std::optional<Expr> stable;
  std::optional<Expr> stable_in_coordinates; ///< the same in the `eq(x)`, where that is much shorter
  /// In the coordinates `eq(x)`, shortened by the equilibrium equations; see at_point(). Empty if there is none.
  ExprMatrix jacobian;
  std::vector<Block> blocks;
  Phrase remark;
};

struct Equilibria {
  Exprs unknowns;
  std::vector<Point> points;
  std::vector<pop::equilibria::Continuum> continua;
  /// The signs of the parameters, `assume`, and the coincidences between parameters that were set aside.
  Exprs assumptions;
  bool complete = false; ///< under the assumptions
  Phrase reason;
  bool out_of_time = false; ///< what is missing may be any ordinary point
};

/// Out of budget, it returns what it has and is not complete. Without `with_stability`, `stable` is left empty.
Equilibria find(const System& system, const pop::equilibria::Search& search = {}, bool with_stability = true);

/// A formula in the coordinates `eq(x)`, with their closed forms put in, and simplified.
Expr at_point(const Expr& e, const Equilibria& all, const Point& point);

pop::equilibria::Choice choice_of(const Equilibria& all, const Point& point);

/// Whether the rates or the region mention a parameter that has no value.
bool has_free_parameters(const System& system, const pop::equilibria::Search& search = {});

/// The position of the point that `at` names: by its formulas, else the nearest when the parameters take the values in
/// `sample`. Throws an Error if none can be told.
std::size_t nearest_point(const System& system, const Equilibria& all, const Bindings& at, const Bindings& sample);

} // namespace pop::symbolic_equilibria
