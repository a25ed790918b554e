#include "analysis/theorems/theorems.hpp"

#include "analysis/dulac/dulac.hpp"
#include "analysis/invariance/bounded.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "analysis/theorems/checking.hpp"
#include "analysis/theorems/planar.hpp"
#include "symbolic/matrix.hpp"

namespace pop::theorems {
namespace {

using lyapunov::attempt;
using lyapunov::Premises;
using proof::Decision;

/// Takes the count from the theorems so far. At least one cycle and at most one make exactly one.
bool settle(Result& result) {
  std::map<Cycles, const Theorem*> known;
  const auto note = [&](const std::vector<Theorem>& theorems) {
    for (const Theorem& theorem : theorems)
      if (theorem.proof && theorem.cycles != Cycles::Unknown) known.try_emplace(theorem.cycles, &theorem);
  };
  for (const Family& family : result.families) note(family.theorems);
  note(result.criteria);
  if (known.empty()) return false;
  result.cycles = known.begin()->first;
  result.proof = known.begin()->second->proof;
  if (result.cycles == Cycles::AtMostOne && known.contains(Cycles::AtLeastOne)) {
    result.cycles = Cycles::ExactlyOne;
    result.proof = proof::Proof::by_theorem(phrase("there is exactly one cycle"),
                                            {*known[Cycles::AtLeastOne]->proof, *result.proof});
  }
  return result.cycles == Cycles::None || result.cycles == Cycles::ExactlyOne;
}

/// The criteria that hold for any planar flow.
class Criteria {
public:
  explicit Criteria(const System& system) : system_(system), frame_(lyapunov::plain_frame(system)) {
    const bool has_values = !lyapunov::mentions(system.rates, system.parameters);
    rests_ = all_rests(system, has_values ? attempt(seconds_left() / 3,
                                                    [&] { return std::optional(equilibria::find_equilibria(system)); })
                                          : std::nullopt);
  }

  Theorem index() const {
    const auto regular = [&] { return frame_.prove_regular(system_.rates, proof::Regularity::Lipschitz, inside()); };
    const auto saddles = [&] { return at_interior_rests(less(determinant(slopes()), 0)); };
    return no_cycle("index", phrase("Poincaré's index"),
                    {checked(phrase("the rates are locally Lipschitz"), decisive_seconds, regular),
                     checked(phrase("the interior holds no equilibrium, or only saddles"), decisive_seconds, saddles)});
  }

  Theorem monotone() const {
    return no_cycle("monotone", phrase("Hirsch"),
                    {checked(phrase("the system is competitive or cooperative"), decisive_seconds,
                             [&] { return prove_monotone(frame_, inside()); })});
  }

  Theorem poincare_bendixson() const {
    const auto sources = [&] {
      return at_interior_rests(greater(trace(slopes()), 0) && greater(determinant(slopes()), 0));
    };
    Theorem theorem{"poincare-bendixson",
                    phrase("Poincaré and Bendixson"),
                    {checked(phrase("each interior equilibrium repels"), decisive_seconds, sources)},
                    phrase("there is at least one cycle"),
                    Cycles::AtLeastOne};
    const auto add = [&](Phrase statement, const Check& check) {
      if (theorem.hypotheses.back().decision.is_proved())
        theorem.hypotheses.push_back(checked(std::move(statement), decisive_seconds, check));
    };
    add(phrase("the rates are locally Lipschitz up to the boundary, and no orbit crosses it"),
        [&] { return prove_well_posed(frame_, domain(system_)); });
    add(phrase("no interior orbit tends to the boundary"),
        [&] { return prove_boundary_repels(frame_, rests_, truth(true)); });
    add(phrase("interior orbits are bounded"), [&] { return invariance::prove_bounded(system_, inside()).decision; });
    return theorem;
  }

  Theorem dulac() const {
    const Budget budget(3);
    const dulac::Result found = dulac::search(system_, inside());
    return no_cycle("dulac", phrase("Dulac"),
                    {{found.decision.is_proved() ? phrase("div(B f) keeps its sign, for B = {}", *found.function)
                                                 : phrase("div(B f) keeps its sign, for some B"),
                      found.decision}});
  }

private:
  static Theorem no_cycle(std::string key, Phrase name, std::vector<Hypothesis> hypotheses) {
    return {std::move(key), std::move(name), std::move(hypotheses), phrase("there is no cycle"), Cycles::None};
  }

  Expr inside() const { return interior(system_); }
  ExprMatrix slopes() const { return jacobian(system_.rates, system_.states); }

  Decision at_interior_rests(const Expr& claim) const {
    Premises premises;
    premises.take(frame_.prove(inside(), inside()));
    for (const Rest& rest : rests_) {
      if (!is_interior(system_, rest.point)) continue;
      const Expr there = substitute(claim, bindings(system_.states, rest.point));
      Decision holds = frame_.prove(there, rest.facts);
      // A listed point exists, so the opposite claim about it is not empty.
      const bool is_listed = rest.point != system_.states && !holds.is_proved();
      if (holds.is_refuted() || (is_listed && frame_.prove(!there, rest.facts).is_proved()))
        return Decision::refuted(phrase("an interior equilibrium is of another kind"));
      if (!premises.take(holds)) return holds;
      if (!premises.take(frame_.prove_regular(system_.rates, proof::Regularity::Smooth, inside())))
        return Decision::unknown(phrase("the rates are not proved to be C¹"));
    }
    return premises.summarise(phrase("each part holds"));
  }

  const System& system_;
  lyapunov::Frame frame_;
  std::vector<Rest> rests_;
};

void apply_criteria(const System& system, Result& result) {
  const Criteria criteria(system);
  for (const auto examine : {&Criteria::index, &Criteria::monotone, &Criteria::poincare_bendixson, &Criteria::dulac}) {
    if (result.cycles == Cycles::AtLeastOne) return;
    result.criteria.push_back(applied((criteria.*examine)(), {}));
    if (settle(result)) return;
  }
}

} // namespace

Result study(const System& system, Aim aim) {
  Result result;
  if (system.is_map || system.size() != 2 || !is_autonomous(system)) return result;
  const auto add = [&](double share, const auto& recognise) {
    if (auto family = attempt(seconds_left() * share, recognise)) result.families.push_back(std::move(*family));
  };
  if (aim == Aim::Survey) add(0.3, [&] { return as_kolmogorov(system); });
  add(0.8, [&] { return as_gause(system, aim); });
  add(0.8, [&] { return as_lienard(system); });
  if (!settle(result))
    attempt(seconds_left(), [&] {
      apply_criteria(system, result);
      return std::optional(true);
    });
  return result;
}

} // namespace pop::theorems
