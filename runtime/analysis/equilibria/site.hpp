// An equilibrium in exact numbers, and the methods that decide its stability. Stability is always within the domain.
#pragma once

#include "analysis/equilibria/equilibria.hpp"
#include "proof/roots/solve.hpp"
#include "proof/roots/spectrum.hpp"

namespace pop::equilibria {

struct Site {
  /// Just the equations and the domain, with no parameter left.
  std::shared_ptr<const System> system;
  Exprs point;
  std::shared_ptr<roots::Constants> constants;
  /// Empty where there is none.
  ExprMatrix jacobian;
  /// The rates near the point, if one formula with no switch gives them and it is defined there.
  Exprs smooth_rates;

  std::size_t size() const { return point.size(); }
  bool is_absent(std::size_t i) const { return system->nonnegative[i] && point[i].is_zero(); }
  Bindings at() const { return bindings(system->states, point); }
  /// Throws Undecided at a pole.
  Expr value_of(const Expr& e) const;
  ExprMatrix value_of(ExprMatrix matrix) const;
  /// A very small box around the point, inside the domain's interior.
  proof::Box neighbourhood() const;
};

/// What a method concludes. `argument` is a sentence.
struct Finding {
  Stability stability = Stability::Undecided;
  std::optional<Type> type;
  Phrase argument;
};

/// Linearises a system at its equilibria, differentiating each piece of it once.
class Lineariser {
public:
  void linearise(Site& site);

private:
  std::vector<std::pair<Exprs, ExprMatrix>> formulas_;
};

/// The curves and surfaces of equilibria in the whole domain; asked for only when an eigenvalue is neutral.
using Families = std::function<std::vector<roots::Family>()>;

/// Fills in the eigenvalues, stability and type of a linearised site.
void classify(const Site& site, const Families& families, Equilibrium& result);

// Each of these gives nothing if it does not apply or does not decide. They may throw Undecided or OutOfBudget.

/// For one state: the direction of motion on each side.
std::optional<Finding> by_each_side(const Site& site);
/// For one simple critical eigenvalue, or one pair: the first term of the normal form that moves orbits in or out.
std::optional<Finding> by_normal_form(const Site& site, const roots::Spectrum& spectrum, int max_order);
/// For a double zero with one eigenvector: a quadratic term that makes it a cusp, as at a Bogdanov-Takens point.
std::optional<Finding> by_cusp(const Site& site, const roots::Spectrum& spectrum);
/// For a planar flow with imaginary eigenvalues: it is Hamiltonian, separable or reversible.
std::optional<Finding> by_symmetry(const Site& site);
/// A first integral that rules out a focus, or that has a strict extremum at the point.
std::optional<Finding> by_integral(const Site& site, bool rotates);
/// The distance from the point shrinks, or grows, along every nearby orbit.
std::optional<Finding> by_distance(const Site& site);

} // namespace pop::equilibria
