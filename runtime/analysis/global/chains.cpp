// Arguments for several states that need no Lyapunov function.
#include "analysis/dulac/dulac.hpp"
#include "analysis/global/arguments.hpp"
#include "analysis/invariance/bounded.hpp"
#include "analysis/lyapunov/linearisation.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "analysis/theorems/checking.hpp"
#include "analysis/theorems/planar.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"

namespace pop::global {
namespace {

/// Every bounded orbit of the region tends to an equilibrium, and only one of those can be its limit.
class PlanarArgument {
public:
  PlanarArgument(const Question& question, const Frame& frame, const Listed& listed)
      : question_(question), frame_(frame), system_(frame.system),
        edges_(lyapunov::relaxed(lyapunov::convex_part(all_of(restrictions(frame, question.region)), frame.states()))),
        inside_(interior(system_) && edges_) {
    const auto position =
        listed && listed->complete && listed->continua.empty() ? position_in(*listed, question) : std::nullopt;
    rests_ = theorems::all_rests(system_, position ? listed : std::nullopt);
    if (position) rests_.erase(rests_.begin() + static_cast<long>(*position));
    listed_ = position.has_value();
    others_ = listed_ ? edges_ : edges_ && frame.off_centre();
  }

  Answer run(Phrase& obstacle) {
    using Step = Decision (PlanarArgument::*)();
    Premises premises;
    for (const Step step :
         {&PlanarArgument::stays, &PlanarArgument::is_stable, &PlanarArgument::is_alone,
          &PlanarArgument::boundary_repels, &PlanarArgument::cannot_cycle, &PlanarArgument::is_bounded}) {
      const Decision decision = (this->*step)();
      if (premises.take(decision)) continue;
      obstacle = decision.reason();
      return std::nullopt;
    }
    return Result{premises.conclude(system_.is_map
                                        ? phrase("the fixed point is globally asymptotically stable, because "
                                                 "each orbit converges and can have no other limit")
                                        : phrase("the equilibrium is globally asymptotically stable, by the "
                                                 "Poincaré-Bendixson theorem")),
                  monotone_ ? "monotone" : "poincare-bendixson"};
  }

private:
  /// The flow must cross the user's edges strictly, so that no chain of equilibria can close along them.
  Decision stays() {
    Premises premises;
    if (!premises.take(theorems::prove_well_posed(frame_, domain(system_) && edges_))) {
      if (Decision above = stays_above_floor(); above.is_proved()) return above;
      return Decision::unknown(phrase("the rates may be singular on the boundary, or orbits may cross it"));
    }
    for (const Expr& side : lyapunov::sides_of(edges_))
      if (system_.is_map || !premises.take(frame_.prove(less(frame_.change_of(side), 0), inside_ && equal(side, 0))))
        return Decision::unknown(phrase("orbits are not proved to stay in the region"));
    return premises.summarise(phrase("the rates are locally Lipschitz up to the boundary, and no orbit crosses it"));
  }

  /// A species that always grows when rare keeps each orbit away from its axis, where the rates may then be singular.
  Decision stays_above_floor() {
    for (std::size_t i = 0; i < 2 && edges_.is_true() && !system_.is_map; ++i) {
      const Expr &x = system_.states[i], present = greater(x, 0);
      Premises premises;
      if (!system_.nonnegative[i] || frame_.absent(i) ||
          !premises.take(theorems::prove_well_posed(frame_, domain(system_) && present)))
        continue;
      for (const long share : {2, 1000}) {
        const Expr floor = frame_.centre[i] / share;
        if (!premises.take(
                frame_.prove(greater(system_.rates[i], 0), domain(system_) && present && less_equal(x, floor))))
          continue;
        others_ = others_ && present;
        return premises.summarise(phrase(
            "{} grows wherever it is below {}, and the rates are locally Lipschitz where it is positive", x, floor));
      }
    }
    return Decision::unknown({});
  }

  Decision is_stable() { return prove_locally_stable(question_, frame_); }

  Decision is_alone() {
    Premises premises;
    premises.take(frame_.prove(inside_, inside_, proof::Effort::Algebra));
    for (const theorems::Rest& rest : rests_) {
      if (!theorems::is_interior(system_, rest.point)) continue;
      const Expr there = substitute(others_, bindings(system_.states, rest.point));
      if (!premises.take(frame_.prove(!there, listed_ ? rest.facts : balanced(rest))))
        return Decision::unknown(phrase("there may be another interior equilibrium"));
    }
    return premises.summarise(phrase("there is no other interior equilibrium"));
  }

  /// The same equations with the centre's used up, and without their factors that are states.
  Expr balanced(const theorems::Rest& rest) const {
    Exprs facts{interior(system_)};
    for (std::size_t i = 0; i < system_.size(); ++i) {
      const Expr change = system_.is_map ? frame_.rates[i] - rest.point[i] : frame_.rates[i];
      facts.push_back(equal(factored(system_.nonnegative[i] ? change / rest.point[i] : change), 0));
    }
    return all_of(facts);
  }

  Decision boundary_repels() { return theorems::prove_boundary_repels(frame_, rests_, others_); }

  Decision cannot_cycle() {
    if (!system_.is_map && !theorems::is_interior(system_, frame_.centre))
      return restated(is_alone(), phrase("there is no cycle, since a cycle surrounds an equilibrium"));
    Premises premises;
    monotone_ = premises.take(theorems::prove_monotone(frame_, inside_));
    if (system_.is_map) {
      // Positive principal minors make the map one-to-one on the quadrant (Gale and Nikaido).
      const ExprMatrix slopes = jacobian(system_.rates, system_.states);
      const Expr minors = greater(slopes[0][0], 0) && greater(slopes[1][1], 0) && greater(determinant(slopes), 0);
      if (monotone_ && premises.take(restated(frame_.prove(minors, inside_),
                                              phrase("its Jacobian has a positive diagonal and determinant"))))
        return premises.conclude(phrase("each orbit is monotone in the end (de Mottoni and Schiaffino)"));
      return Decision::unknown(phrase("orbits are not proved to converge"));
    }
    if (monotone_) return premises.conclude(phrase("there is no cycle"));
    const Decision none = dulac::search(system_, frame_.in_closed_form(inside_), known()).decision;
    return none.is_proved() ? none : Decision::unknown(phrase("a cycle is not excluded"));
  }

  Decision is_bounded() {
    const Decision bounded = invariance::prove_bounded(system_, frame_.in_closed_form(inside_), known()).decision;
    return bounded.is_proved() ? bounded : Decision::unknown(phrase("orbits are not proved to be bounded"));
  }

  /// The equations of the equilibrium would only slow a search that does not mention it.
  Expr known() const {
    return depends_on(frame_.in_closed_form(edges_), symbols_in(question_.equilibrium.point.facts))
               ? frame_.exact_given
               : question_.equilibrium.exists;
  }

  const Question& question_;
  const Frame& frame_;
  const System& system_;
  Expr edges_, inside_;
  std::vector<theorems::Rest> rests_;
  Expr others_; ///< it holds at each of those rests that matters
  bool listed_ = false, monotone_ = false;
};

template <class Item>
void erase_at(std::vector<Item>& items, std::size_t position) {
  items.erase(items.begin() + static_cast<long>(position));
}

Question without_state(Question question, std::size_t state) {
  System& system = question.system;
  erase_at(system.states, state);
  erase_at(system.rates, state);
  erase_at(system.nonnegative, state);
  erase_at(system.initial, state);
  question.region = interior(system);
  equilibria::Choice& choice = question.equilibrium;
  erase_at(choice.point.coordinates, state);
  if (choice.numeric) {
    erase_at(choice.numeric->at, state);
    choice.numeric->exact = choice.point;
  }
  return question;
}

/// That the rate of z is g + λ z, where g and λ are functions of the others, and λ damps z at the centre.
Decision prove_follows(const Frame& frame, std::size_t state) {
  const System& system = frame.system;
  const Expr& z = system.states[state];
  const auto linear = coefficients(system.rates[state], z);
  Premises premises;
  if (!linear || linear->size() != 2) return Decision::unknown({});
  const Expr &source = (*linear)[0], &own = (*linear)[1], where = around_centre(frame);
  const Expr damping = frame.at_centre(frame.put(own));
  if (!premises.take(frame.prove(system.is_map ? less(-1, damping) && less(damping, 1) : less(damping, 0))) ||
      (system.is_map && system.nonnegative[state] && !premises.take(frame.prove(greater_equal(own, 0), where))) ||
      !premises.take(frame.prove_regular({system.rates[state]}, Regularity::Lipschitz, where)) ||
      (system.nonnegative[state] && !premises.take(frame.prove(greater_equal(source, 0), where))))
    return Decision::unknown({});
  return premises.summarise(
      phrase("{} acts on no other state, and follows them: its own equation is linear and damped", z));
}

} // namespace

Answer by_gause_theorems(const Question& question) {
  System system = question.system;
  system.assumptions = system.assumptions && question.equilibrium.exists;
  if (system.size() != 2 || system.is_map || !theorems::is_interior(system, question.equilibrium.point.coordinates))
    return std::nullopt;
  const auto family = theorems::as_gause(system, theorems::Aim::Count);
  for (const theorems::Theorem& theorem : family ? family->theorems : std::vector<theorems::Theorem>()) {
    if (!theorem.proof || !theorem.globally_stable) continue;
    Premises form, premises;
    form.take(*theorem.proof);
    premises.take(form.summarise(phrase("it is a Gause system, {}", family->form)));
    premises.take(form.summarise(phrase("here {} and {}", phrase("{} = {}", "g", family->parts[0].formula),
                                        phrase("{} = {}", "h", family->parts[1].formula))));
    premises.take(*theorem.proof);
    return Result{premises.conclude(phrase("the equilibrium is globally asymptotically stable")), "gause"};
  }
  return std::nullopt;
}

Answer by_planar_limit_sets(const Question& question, const Frame& frame, const Listed& listed, Phrase& obstacle) {
  return PlanarArgument(question, frame, listed).run(obstacle);
}

Answer by_cascade(const Question& question, const Frame& frame) {
  for (std::size_t i = frame.size(); i-- > 0;) {
    Question rest = without_state(question, i);
    Premises premises;
    const Decision follows =
        lyapunov::mentions(rest.system.rates, {frame.states()[i]}) ? Decision::unknown({}) : prove_follows(frame, i);
    if (!follows.is_proved()) continue;
    Result result = decide(rest);
    if (!result.decision.is_proved()) return std::nullopt;
    premises.take(follows);
    premises.take(
        proof::Proof::by_theorem(phrase("without {}, {}", frame.states()[i], result.decision.proof().statement()),
                                 result.decision.proof().premises()));
    result.decision = premises.conclude(phrase("the equilibrium is globally asymptotically stable"));
    result.method = "cascade";
    return result;
  }
  return std::nullopt;
}

} // namespace pop::global
