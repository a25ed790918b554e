// x' = x f(x, y), y' = y g(x, y), with f and g defined on the axes.
#include "analysis/theorems/checking.hpp"
#include "support/budget.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

namespace pop::theorems {
namespace {

using proof::Decision;

enum class Effect { Negative, None, Positive, Changes, Unknown };

std::optional<Expr> per_capita(const Expr& rate, const Expr& state) {
  const Expr quotient = factored(rate / state);
  return try_substitute(quotient, {{state, 0}}) ? std::optional(simplify(quotient)) : std::nullopt;
}

Effect effect_of(const Expr& slope, const Expr& given) {
  if (is_identically_zero(slope)) return Effect::None;
  const Budget budget(decisive_seconds);
  const Decision lowers = proof::prove(less_equal(slope, 0), given);
  if (lowers.is_proved()) return Effect::Negative;
  const Decision raises = proof::prove(greater_equal(slope, 0), given);
  if (raises.is_proved()) return Effect::Positive;
  return lowers.is_refuted() && raises.is_refuted() ? Effect::Changes : Effect::Unknown;
}

/// `first` is the effect of y on x, and `second` that of x on y.
std::pair<std::string, Phrase> interaction_of(Effect first, Effect second, const Exprs& states) {
  const auto either = [&](Effect effect) { return first == effect || second == effect; };
  if (either(Effect::Changes))
    return {"changes", phrase("The interaction changes sign with the densities or the parameters.")};
  if (either(Effect::Unknown)) return {"unknown", phrase("The signs of the interaction could not be decided.")};
  if (first == second && first == Effect::None) return {"none", phrase("The species do not interact.")};
  if (first == second)
    return first == Effect::Negative
               ? std::pair("competition", phrase("The interaction is competition: ∂f/∂y ≤ 0 and ∂g/∂x ≤ 0."))
               : std::pair("mutualism", phrase("The interaction is mutualism: ∂f/∂y ≥ 0 and ∂g/∂x ≥ 0."));
  if (either(Effect::None))
    return either(Effect::Negative)
               ? std::pair("amensalism",
                           phrase("The interaction is amensalism: one species harms the other, unaffected."))
               : std::pair("commensalism",
                           phrase("The interaction is commensalism: one species helps the other, unaffected."));
  return {"predation",
          phrase("The interaction is predation, of {} on {}: ∂f/∂y ≤ 0 and ∂g/∂x ≥ 0.", states[1], states[0])};
}

/// A positive zero of a per capita rate along one axis.
struct Threshold {
  std::optional<Zero> zero;
  Decision exists = Decision::unknown(phrase("no zero was found"));
};

Threshold threshold_of(const Expr& rate, const Expr& absent, const Expr& state, const Expr& given, const Expr& name) {
  const auto along = try_substitute(rate, {{absent, 0}});
  if (!along) return {};
  const Expr axis = given && greater(state, 0);
  if (proof::prove(not_equal(*along, 0), axis, proof::Effort::Algebra).is_proved())
    return {std::nullopt, Decision::refuted(phrase("{} is never 0", *along))};
  const auto zero = find_zero(*along, state, true, given, name);
  if (!zero) return {};
  return {zero,
          all_hold({[&] { return proof::prove(zero->condition && greater(zero->value, 0), given && zero->facts); },
                    [&] { return proof::prove_regular({*along}, {state}, proof::Regularity::Continuous, axis); }})};
}

void add_predation(Family& family, const System& system, const Exprs& states, const Exprs& rates) {
  const Expr &x = states[0], &y = states[1], &given = system.assumptions;
  const Budget budget(decisive_seconds);
  const Threshold a = threshold_of(rates[0], x, y, given, unused_symbol(system, {"A"}));
  const Threshold b = threshold_of(rates[0], y, x, given, unused_symbol(system, {"B"}));
  const Threshold c = threshold_of(rates[1], y, x, given, unused_symbol(system, {"C"}));
  for (const auto& [name, threshold] : {std::pair("A", &a), std::pair("B", &b), std::pair("C", &c)})
    if (threshold->zero) family.parts.push_back(part_for(name, *threshold->zero));
  family.standing = {checked(phrase("f(0, 0) > 0"), survey_seconds,
                             [&] { return proof::prove(greater(substitute(rates[0], {{x, 0}, {y, 0}}), 0), given); }),
                     {phrase("f(0, A) = 0 for some A > 0"), a.exists}};
  const auto invades = [&] {
    if (!b.exists.is_proved() || !c.exists.is_proved()) return Decision::unknown(phrase("B or C is not known"));
    const Expr growth = substitute(rates[1], {{x, b.zero->value}, {y, 0}});
    return proof::prove(less(c.zero->value, b.zero->value) && greater(growth, 0),
                        given && b.zero->facts && c.zero->facts);
  };
  Theorem invasion{"invasion",
                   phrase("Kolmogorov"),
                   {{phrase("f(B, 0) = 0 for some B > 0"), b.exists},
                    {phrase("g(C, 0) = 0 for some C > 0"), c.exists},
                    checked(phrase("C < B, with g(B, 0) > 0"), decisive_seconds, invades)},
                   phrase("the predator can invade")};
  family.theorems.push_back(applied(invasion, {}));
  family.remarks.push_back(phrase("These conditions alone do not make a cycle unique."));
}

} // namespace

std::optional<Family> as_kolmogorov(const System& system) {
  if (!system.nonnegative[0] || !system.nonnegative[1]) return std::nullopt;
  Exprs states = system.states;
  const auto f = per_capita(system.rates[0], states[0]), g = per_capita(system.rates[1], states[1]);
  if (!f || !g) return std::nullopt;
  Exprs rates{*f, *g};
  const Expr given = system.assumptions && interior(system);
  Effect first = effect_of(derivative(*f, states[1]), given), second = effect_of(derivative(*g, states[0]), given);
  // The prey comes first.
  if (first == Effect::Positive && second == Effect::Negative) {
    std::swap(first, second);
    std::swap(states[0], states[1]);
    std::swap(rates[0], rates[1]);
  }
  Family family{"kolmogorov",
                in_terms_of(phrase("x' = x f(x, y), y' = y g(x, y)"), states[0], states[1]),
                {{"f", rates[0]}, {"g", rates[1]}}};
  std::tie(family.interaction, family.remarks.emplace_back()) = interaction_of(first, second, states);
  if (family.interaction == "predation") add_predation(family, system, states, rates);
  return family;
}

} // namespace pop::theorems
