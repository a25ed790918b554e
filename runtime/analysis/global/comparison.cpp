// A cooperative flow, or an increasing map, keeps the order of its orbits (Kamke). The orbit of a point where every
// change is non-negative then rises to an equilibrium, and that of a point where none is positive falls to one. If
// every start lies between two such points, and the equilibrium between them is the only one, it attracts and is
// stable.
#include "analysis/global/arguments.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "analysis/theorems/planar.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

namespace pop::global {
namespace {

/// The far corner of the region, if that is a box whose other corner is the origin.
std::optional<Exprs> corner_of(const Frame& frame, const Exprs& bounds) {
  Exprs corner = frame.states();
  for (const Expr& bound : bounds) {
    const std::vector<std::size_t> states = frame.states_in(bound);
    if (!lyapunov::is_linear_inequality(bound, frame.states()) || states.size() != 1 ||
        bound.arg(0) != corner[states[0]] || !frame.is_constant(bound.arg(1)))
      return std::nullopt;
    corner[states[0]] = bound.arg(1);
  }
  return lyapunov::mentions(corner, frame.states()) ? std::nullopt : std::optional(corner);
}

Decision prove_order_kept(const Frame& frame, const Expr& where) {
  const ExprMatrix slopes = jacobian(frame.system.rates, frame.states());
  Premises premises;
  for (std::size_t i = 0; i < frame.size(); ++i)
    for (std::size_t j = 0; j < frame.size(); ++j)
      if ((i != j || frame.system.is_map) && !premises.take(frame.prove(greater_equal(slopes[i][j], 0), where)))
        return Decision::unknown({});
  if (!premises.take(frame.prove_regular(frame.system.rates, proof::Regularity::Smooth, where)))
    return Decision::unknown({});
  return premises.summarise(phrase("the system is cooperative, so it keeps the order of its orbits (Kamke)"));
}

/// That each change has this sign at the point, or is zero.
bool moves(const Frame& frame, const Exprs& point, int sign, const Expr& where, Premises& premises) {
  for (std::size_t i = 0; i < frame.size(); ++i) {
    const Expr change = frame.rates[i] - (frame.system.is_map ? frame.states()[i] : 0);
    const Expr there = factored(substitute(change, bindings(frame.states(), point)));
    if (!premises.take(frame.prove(greater_equal(sign * there, 0), where))) return false;
  }
  return true;
}

bool is_only_equilibrium(const Question& question, const Frame& frame, const Listed& listed, const Expr& where,
                         Premises& premises) {
  const auto position =
      listed && listed->complete && listed->continua.empty() ? position_in(*listed, question) : std::nullopt;
  if (!position) {
    Exprs facts{where};
    for (std::size_t i = 0; i < frame.size(); ++i)
      facts.push_back(equal(frame.rates[i], frame.system.is_map ? frame.states()[i] : 0));
    return premises.take(frame.prove(!frame.off_centre(), all_of(facts)));
  }
  for (std::size_t k = 0; k < listed->isolated.size(); ++k) {
    const theorems::Rest rest = theorems::rest_at(frame.system, listed->isolated[k]);
    if (k != *position &&
        !premises.take(frame.prove(!substitute(where, bindings(frame.states(), rest.point)), rest.facts)))
      return false;
  }
  return true;
}

} // namespace

Answer by_comparison(const Question& question, const Frame& frame, const Listed& listed) {
  for (std::size_t i = 0; i < frame.size(); ++i)
    if (!frame.system.nonnegative[i] || frame.absent(i)) return std::nullopt;
  const Exprs bounds = restrictions(frame, question.region);
  const auto corner = bounds.empty() ? std::nullopt : corner_of(frame, bounds);
  const Expr where = interior(frame.system) && (corner ? lyapunov::relaxed(all_of(bounds)) : truth(true));
  // A name that no script can declare.
  const Expr scale = symbol("λ'");
  Exprs ray;
  for (const Expr& coordinate : frame.centre) ray.push_back(scale * coordinate);

  Premises premises, below, above;
  if (!premises.take(prove_order_kept(frame, where)) ||
      !moves(frame, ray, 1, less(0, scale) && less(scale, 1), below) ||
      !(corner ? moves(frame, *corner, -1, truth(true), above) : moves(frame, ray, -1, greater(scale, 1), above)) ||
      !is_only_equilibrium(question, frame, listed, where, above))
    return std::nullopt;
  premises.take(below.summarise(phrase("no state falls at a point between the origin and the equilibrium")));
  premises.take(above.summarise(
      corner ? phrase("none rises at the far corner of the region, which holds no other equilibrium")
             : phrase("none rises further along that line, and there is no other interior equilibrium")));
  return Result{
      premises.conclude(phrase("the equilibrium is globally asymptotically stable, because each orbit lies between "
                               "a rising one and a falling one that tend to it")),
      "monotone"};
}

} // namespace pop::global
