// What the boundary of a planar domain does to interior orbits.
//
// By Poincaré and Bendixson, the limit set of a bounded orbit is a cycle, or consists of equilibria and orbits that
// join them. If no interior orbit tends to a boundary equilibrium, no such chain passes through both the interior and
// the boundary; and the boundary is a line, so it holds no closed chain. The limit set then lies inside.
#pragma once

#include "analysis/lyapunov/frame.hpp"

namespace pop::theorems {

/// Equilibria as the prover can use them: a coordinate with no closed form is the state itself, which `facts` defines.
struct Rest {
  Exprs point;
  Expr facts;
};

Rest rest_at(const System& system, const equilibria::Equilibrium& equilibrium);
bool is_interior(const System& system, const Exprs& point);
/// Between them they hold every equilibrium of a planar system. `listed` is used if it is complete and finite.
std::vector<Rest> all_rests(const System& system, const std::optional<equilibria::Equilibria>& listed);

/// That the rates are locally Lipschitz on `closed`, a part of the domain, and interior orbits stay in the interior.
proof::Decision prove_well_posed(const lyapunov::Frame& frame, const Expr& closed);
/// That no interior orbit tends to one of the rests that lie on the boundary and in `where`. The system is well posed.
proof::Decision prove_boundary_repels(const lyapunov::Frame& frame, const std::vector<Rest>& rests, const Expr& where);
/// That each state has one sign of effect on the other, the same for both, throughout `where`.
proof::Decision prove_monotone(const lyapunov::Frame& frame, const Expr& where);

/// That a planar flow has an interior equilibrium: a limit set inside holds one, or is a cycle around one.
proof::Decision prove_interior_equilibrium(const System& system);

} // namespace pop::theorems
