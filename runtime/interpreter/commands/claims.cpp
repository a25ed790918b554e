#include "analysis/invariance/invariant.hpp"
#include "interpreter/commands/commands.hpp"
#include "interpreter/facts.hpp"
#include "proof/prover.hpp"
#include "report/results/claims.hpp"
#include "report/verdict.hpp"
#include "support/lists.hpp"

namespace pop::commands {
namespace {

template <class Result>
Outcome outcome_of(Facts facts, const Result& result) {
  return {results::data_of(result), facts.proviso.append(results::report_of(facts.system, result))};
}

Outcome outcome_of(Facts facts, const proof::Decision& decision) {
  return {verdict_data(decision), facts.proviso.append(describe_verdict(decision, facts.system.states))};
}

/// The theorems are about rates, functions and regions that do not change with time.
Facts timeless_facts(const Request& request, Part part) {
  require_autonomous(request.system(), request.verb);
  if (depends_on(request.region, time_symbol()) || depends_on(sum(request.subjects), time_symbol()))
    fail("not-autonomous", phrase("`{}` needs a function and a region that do not depend on `t`", request.verb));
  return facts_of(request, part);
}

/// Without the parameters that only need to be positive.
Bindings relevant_part(Bindings point, const Expr& claim, const Facts& facts) {
  Exprs mentioned{claim, facts.region, facts.known};
  for (const Expr& fact : conjuncts_of(facts.system.assumptions))
    if (symbols_in(fact).size() > 1) mentioned.push_back(fact);
  for (const Expr& name : facts.system.parameters)
    if (!contains(symbols_in(mentioned), name)) point.erase(name);
  return point;
}

Outcome check(const Request& request) {
  const Facts facts = facts_of(request, Part::Interior);
  const Expr& claim = facts.subjects.front();
  proof::Decision decision = proof::prove(claim, facts.all());
  if (decision.is_proved()) {
    const Phrase holds = facts.region.is_true() ? phrase("{} holds everywhere", claim) : phrase("{} holds throughout the region {}", claim, facts.region);
    decision = proof::Proof::by_theorem(claim.is_true() ? phrase("the condition holds") : holds, claim.is(Kind::And) && !claim.is_true() ? decision.proof().premises() : std::vector{decision.proof()});
  } else if (decision.is_refuted()) {
    decision = proof::Decision::refuted(claim.is_false() ? phrase("the condition is false") : decision.reason(), relevant_part(decision.witness(), claim, facts));
  }
  return outcome_of(facts, decision);
}

Outcome find_dulac(const Request& request) {
  require_flow(request.system(), request.verb);
  require_size(request.system(), 2, request.verb);
  const Facts facts = timeless_facts(request, Part::Interior);
  return outcome_of(facts, facts.subjects.empty() ? dulac::search(facts.system, facts.region, facts.known)
                                                  : dulac::check(facts.system, facts.subjects.front(), facts.region, facts.known));
}

Outcome find_integral(const Request& request) {
  const Facts facts = timeless_facts(request, Part::Interior);
  return outcome_of(facts, facts.subjects.empty() ? integral::search(facts.system, facts.region, facts.known)
                                                  : integral::check(facts.system, facts.subjects.front(), facts.region, facts.known));
}

Outcome invariant(const Request& request) {
  const Facts facts = timeless_facts(request, Part::Domain);
  Outcome outcome = outcome_of(facts, invariance::prove_invariant(facts.system, facts.region, facts.known));
  outcome.data.set("region", facts.region);
  return outcome;
}

Outcome bounded(const Request& request) {
  const Facts facts = timeless_facts(request, Part::Interior);
  return outcome_of(facts, invariance::prove_bounded(facts.system, facts.region, facts.known));
}

} // namespace

std::vector<Command> claims() {
  const std::vector<Clause> clauses{Clause::Symbolic, Clause::On, Clause::At};
  return {
      {.verb = "check",
       .usage = "check CONDITION [on REGION]",
       .summary = phrase("prove that a condition holds throughout the region, or find a point where it fails"),
       .subject = Subject::Condition,
       .clauses = clauses,
       .run = check,
       .example = "param r, K\nN' = r N (1 - N/K)\ncheck N' <= r K/4"},
      {.verb = "dulac",
       .usage = "dulac [B] [on REGION]",
       .summary = phrase("exclude closed orbits of a planar flow, with a Dulac function that is given or found"),
       .subject = Subject::OptionalFormula,
       .clauses = clauses,
       .run = find_dulac,
       .example = "param a, b, r\nu' = u (1 - u - a v)\nv' = r v (1 - v - b u)\ndulac"},
      {.verb = "integral",
       .usage = "integral [H] [on REGION]",
       .summary = phrase("check or find a function that is constant along every orbit"),
       .subject = Subject::OptionalFormula,
       .clauses = clauses,
       .run = find_integral,
       .example = "param a, b, c, d\nx' = x (a - b y)\ny' = y (d x - c)\nintegral"},
      {.verb = "invariant",
       .usage = "invariant [on REGION]",
       .summary = phrase("prove that orbits stay in a region, by default the domain"),
       .clauses = clauses,
       .run = invariant,
       .example = "param r, K\nN' = r N (1 - N/K)\ninvariant on N <= K"},
      {.verb = "bounded",
       .usage = "bounded [on REGION]",
       .summary = phrase("prove that every interior orbit stays bounded"),
       .clauses = clauses,
       .run = bounded,
       .example = "param r, K, a, c, d\nN' = r N (1 - N/K) - a N P\nP' = P (c N - d)\nbounded"},
  };
}

} // namespace pop::commands
