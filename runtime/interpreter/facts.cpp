#include "interpreter/facts.hpp"

#include "proof/prover.hpp"
#include "proof/signs.hpp"
#include "support/budget.hpp"

#include <algorithm>

namespace pop::commands {
namespace {

/// Past this, the report only warns that the facts may contradict each other.
constexpr double seconds_to_check = 3;

bool is_contradictory(const Expr& condition, Facts& facts) {
  const Budget budget(std::min(seconds_to_check, seconds_left() / 3));
  const proof::Verdict verdict = proof::satisfiable(condition).verdict();
  if (verdict == proof::Verdict::Unknown && facts.known.is_true())
    facts.proviso.say(
        phrase("No point that satisfies {} was found. If there is none, what follows says nothing.", condition),
        Tone::Note);
  return verdict == proof::Verdict::Refuted;
}

bool mentions_equilibrium(const Facts& facts) {
  Exprs coordinates, formulas = facts.subjects;
  for (const Expr& state : facts.system.states) coordinates.push_back(equilibrium_symbol(state));
  formulas.push_back(facts.region);
  return std::ranges::any_of(formulas, [&](const Expr& e) { return depends_on(e, coordinates); });
}

void choose_centre(const Request& request, Facts& facts) {
  // The part of the region that mentions the equilibrium cannot help to choose it.
  Exprs plain = conjuncts_of(facts.region);
  std::erase_if(plain, [&](const Expr& part) {
    return std::ranges::any_of(facts.system.states,
                               [&](const Expr& x) { return depends_on(part, equilibrium_symbol(x)); });
  });
  Bindings at;
  for (const auto& [name, value] : request.at) at[name] = request.valued(value);
  const equilibria::Choice choice =
      equilibria::choose_equilibrium(facts.system, at, all_of(plain), write_out(request.model).values);
  const Bindings coordinates = equilibria::coordinates_of(facts.system, choice.point);
  facts.subjects = substitute(facts.subjects, coordinates);
  facts.region = substitute(facts.region, coordinates);
  facts.known = choice.point.facts && choice.exists;
  if (!choice.exists.is_true())
    facts.proviso.say(phrase("This is about the parameters for which the equilibrium exists: {}.", choice.exists),
                      Tone::Note);
  facts.equilibrium = choice;
}

} // namespace

Facts facts_of(const Request& request, Part part, Centre centre) {
  Facts facts{request.system(), {}, request.valued(request.region)};
  for (const Expr& subject : request.subjects) facts.subjects.push_back(request.valued(subject));
  if (is_contradictory(facts.system.assumptions, facts))
    fail("contradictory-assumptions", phrase("no values of the parameters satisfy {}", facts.system.assumptions),
         phrase("Correct an `assume`. A parameter is positive unless it is declared `: real`."));
  if (centre == Centre::Always || !request.at.empty() || mentions_equilibrium(facts)) choose_centre(request, facts);
  const Expr asked = facts.region, within = part == Part::Domain ? domain(facts.system) : interior(facts.system);
  Exprs bounds = conjuncts_of(within);
  std::erase_if(bounds, [&](const Expr& bound) {
    const auto [state, signs] = proof::signed_form(bound);
    return proof::Givens(asked).evident_signs(state).within(signs);
  });
  facts.region = all_of(bounds) && asked;
  if (!(asked && facts.known).is_true() && is_contradictory(facts.all(), facts))
    fail("empty-region", phrase("the region is empty: no point satisfies {}", within && facts.known && request.region),
         phrase("A state is not negative unless it is declared `: real`, and most proofs leave out the value 0."));
  return facts;
}

} // namespace pop::commands
