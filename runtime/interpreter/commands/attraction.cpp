#include "report/results/attraction.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "analysis/symbolic_equilibria/symbolic_equilibria.hpp"
#include "interpreter/commands/commands.hpp"
#include "interpreter/facts.hpp"
#include "report/verdict.hpp"
#include "support/budget.hpp"

namespace pop::commands {
namespace {

/// Throws the Error for a region that is empty whichever equilibrium is meant.
void require_points(Request request) {
  Exprs coordinates, plain = conjuncts_of(request.region);
  for (const Expr& state : request.system().states) coordinates.push_back(equilibrium_symbol(state));
  std::erase_if(plain, [&](const Expr& condition) { return depends_on(condition, coordinates); });
  request.region = all_of(plain);
  request.at.clear();
  request.subjects.clear();
  facts_of(request, Part::Interior);
}

/// `eq(x)` stays a symbol in the region and the subject, so that the argument reads as it would on paper.
lyapunov::Question question_of(const Request& request) {
  require_autonomous(request.system(), request.verb);
  if (depends_on(request.region, time_symbol()) || lyapunov::mentions(request.subjects, {time_symbol()}))
    fail("not-autonomous", phrase("a Lyapunov function or a region must not depend on the time"));
  require_points(request);
  const System system = request.system();
  const Expr region = interior(system) && request.valued(request.region);
  // A large community has too many equilibria to list, and the proof needs its share of the time.
  const Budget budget(seconds_left() * 0.6);
  if (request.at.empty() && request.region.is_true() && !symbolic_equilibria::has_free_parameters(system)) {
    const equilibria::Equilibria inside = equilibria::find_equilibria(system, {region});
    if (inside.complete && inside.isolated.size() == 1)
      return {system, {inside.isolated[0].exact, inside.isolated[0]}, region};
  }
  // The equilibrium may lie on the edge of the region, and one that `at` names may lie outside it.
  Request choosing = request;
  choosing.region = request.at.empty() ? lyapunov::relaxed(request.region) : truth(true);
  choosing.subjects.clear();
  return {system, *facts_of(choosing, Part::Interior, Centre::Always).equilibrium, region};
}

/// A proof about an equilibrium is a verdict on all the assumed parameters only if it exists for all of them.
Outcome for_all_parameters(Outcome outcome, const lyapunov::Question& question, const proof::Decision& decision) {
  Report opening = describe_equilibrium(question);
  const bool is_conditional = decision.is_proved() && !question.equilibrium.numeric;
  if (const auto exists = is_conditional ? global::prove_existence(question) : decision;
      is_conditional && !exists.is_proved()) {
    const Expr& condition = question.equilibrium.exists;
    if (exists.is_refuted() || !condition.is_true()) {
      const Phrase reason =
          condition.is_true()
              ? phrase("the equilibrium does not exist for {}; `assume` a condition under which it does",
                       describe_point(exists.witness()))
              : phrase("the equilibrium needs {}; `assume` that", condition);
      opening.say(phrase("Unknown: {}.", reason), Tone::Unknown);
      outcome.data.set("verdict", "unknown").set("reason", reason);
    }
    opening.say(phrase("What follows is for the values of the parameters for which it exists."), Tone::Note);
    outcome.data.set("provided", condition && question.equilibrium.point.facts);
  }
  outcome.report = opening.append(outcome.report);
  return outcome;
}

Outcome run_lyapunov(const Request& request) {
  const lyapunov::Question question = question_of(request);
  // This reports a formula that divides by an `eq(x)` that is 0.
  for (const Expr& subject : request.subjects)
    substitute(request.valued(subject), equilibria::coordinates_of(question.system, question.equilibrium.point));
  const lyapunov::Result result = request.subjects.empty()
                                      ? lyapunov::search(question)
                                      : lyapunov::check(question, request.valued(request.subjects[0]));
  return for_all_parameters({lyapunov_data(result), describe_lyapunov(result, question.system)}, question,
                            result.decision);
}

Outcome run_global(const Request& request) {
  const lyapunov::Question question = question_of(request);
  const global::Result result = global::decide(question);
  return for_all_parameters({global_data(result), describe_global(result, question.system)}, question, result.decision);
}

Outcome run_theorems(const Request& request) {
  require_flow(request.system(), request.verb);
  require_size(request.system(), 2, request.verb);
  require_autonomous(request.system(), request.verb);
  const System system = facts_of(request, Part::Interior).system;
  const theorems::Result result = theorems::study(system);
  return {theorems_data(result), describe_theorems(result, system)};
}

} // namespace

std::vector<Command> attraction() {
  const std::vector<Clause> clauses{Clause::Symbolic, Clause::At, Clause::On};
  return {
      {.verb = "lyapunov",
       .usage = "lyapunov [V] [at …] [on …]",
       .summary = phrase("check a Lyapunov function on the region, or find one"),
       .subject = Subject::OptionalFormula,
       .clauses = clauses,
       .run = run_lyapunov,
       .example = "param a, b, c, d, m\nassume a d > c m\nx' = x (a - m x - b y)\ny' = y (d x - c)\nlyapunov"},
      {.verb = "global",
       .usage = "global [at …] [on …]",
       .summary = phrase("prove or refute that the equilibrium attracts every interior orbit"),
       .clauses = clauses,
       .run = run_global,
       .example = "param r, K\nassume r <= 2\nN(t+1) = N exp(r (1 - N/K))\nglobal"},
      {.verb = "theorems",
       .usage = "theorems",
       .summary = phrase("check the theorems on Kolmogorov, Gause and Liénard systems, and count the cycles"),
       .clauses = {Clause::Symbolic},
       .run = run_theorems,
       .example = "N' = N (1 - N/3) - N P/(1 + N)\nP' = P (N/(1 + N) - 0.3)\ntheorems"},
  };
}

} // namespace pop::commands
