#include "report/results/claims.hpp"
#include "analysis/invariance/invariant.hpp"
#include "interpreter/commands/commands.hpp"
#include "interpreter/facts.hpp"
#include "proof/interval.hpp"
#include "proof/signs.hpp"
#include "proof/steps.hpp"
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

/// An equilibrium with no closed form is easier to reason about when its equations can be solved for parameters. So
/// this keeps of the parameters and the coordinates only their signs, and proves more than is asked.
std::optional<proof::Decision> prove_in_general(const Request& request, const Facts& facts) {
  if (facts.known.is_true() || !facts.equilibrium->numeric || facts.equilibrium->numeric->eigenvalues.empty())
    return std::nullopt;
  const System general = write_out(request.model);
  Exprs given{interior(general), request.region};
  for (const auto& [name, value] : general.values)
    if (const auto sign = proof::constant_sign(value)) given.push_back(proof::has_signs(name, proof::Signs::of(*sign)));
  Bindings centre;
  for (std::size_t i = 0; i < general.size(); ++i) {
    const Expr coordinate = centre[general.states[i]] = equilibrium_symbol(general.states[i]);
    if (proof::is_evident(greater(facts.equilibrium->point.coordinates[i], 0), facts.known))
      given.push_back(greater(coordinate, 0));
  }
  for (const Expr& change : changes(general)) given.push_back(equal(substitute(change, centre), 0));
  const proof::Decision decision = proof::prove(request.subjects.front(), all_of(given), proof::Effort::Algebra);
  return decision.is_proved() ? std::optional(decision) : std::nullopt;
}

/// The claim as the user wrote it, above the steps of its proof.
proof::Proof with_heading(const proof::Proof& proof, const Expr& claim, const Expr& region) {
  if (claim.is_true()) return proof::Proof::by_theorem(phrase("the condition holds"), {proof}).summarised();
  const Phrase heading = region.is_true() ? phrase("{} holds everywhere", claim)
                                          : phrase("{} holds throughout the region {}", claim, region);
  return proof::Proof::by_theorem(heading, claim.is(Kind::And) && !proof.premises().empty() ? proof.premises()
                                                                                            : std::vector{proof});
}

Outcome check(const Request& request) {
  const Facts facts = facts_of(request, Part::Interior);
  const Expr& claim = facts.subjects.front();
  const auto general = prove_in_general(request, facts);
  const proof::Decision decision = general ? *general : proof::prove(claim, facts.all());
  if (decision.is_proved())
    return outcome_of(facts, proof::Decision(with_heading(decision.proof(), claim, facts.region)));
  if (!decision.is_refuted()) return outcome_of(facts, decision);
  return outcome_of(facts,
                    proof::Decision::refuted(claim.is_false() ? phrase("the condition is false") : decision.reason(),
                                             relevant_part(decision.witness(), claim, facts)));
}

Outcome find_dulac(const Request& request) {
  require_flow(request.system(), request.verb);
  require_size(request.system(), 2, request.verb);
  const Facts facts = timeless_facts(request, Part::Interior);
  return outcome_of(facts, facts.subjects.empty()
                               ? dulac::search(facts.system, facts.region, facts.known)
                               : dulac::check(facts.system, facts.subjects.front(), facts.region, facts.known));
}

Outcome find_integral(const Request& request) {
  const Facts facts = timeless_facts(request, Part::Interior);
  return outcome_of(facts, facts.subjects.empty()
                               ? integral::search(facts.system, facts.region, facts.known)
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
