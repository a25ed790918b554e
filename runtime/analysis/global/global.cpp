#include "analysis/global/global.hpp"

#include "analysis/global/arguments.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "analysis/lyapunov/samples.hpp"
#include "analysis/theorems/planar.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::global {
namespace {

using lyapunov::attempt;

/// Each sampled value of the parameters costs a search for equilibria.
constexpr std::size_t early_tries = 3, late_tries = 25;
/// Beyond this, listing the equilibria of every face takes longer than a proof.
constexpr std::size_t many_states = 6;

/// What attracts a larger region attracts this one, so the conditions that cut through the equilibrium are dropped.
Question widened(Question question, const Frame& frame) {
  Exprs kept{interior(question.system)};
  for (const Expr& condition : restrictions(frame, question.region))
    if (prove_near_centre(frame, condition).is_proved()) kept.push_back(condition);
  question.region = all_of(kept);
  return question;
}

Answer by_lyapunov(const Question& question, lyapunov::Reach reach) {
  lyapunov::Result found = lyapunov::search(question, reach);
  if (found.conclusion != lyapunov::Conclusion::GloballyAsymptoticallyStable) return std::nullopt;
  return Result{found.decision, "lyapunov", found};
}

Answer prove(const Question& question, const std::vector<Frame>& frames, const Listed& listed, Phrase& obstacle) {
  const System& system = question.system;
  const auto with_share = [](double share, const auto& argument) { return attempt(seconds_left() * share, argument); };
  if (system.size() == 1)
    for (const Frame& frame : frames)
      if (Answer answer =
              with_share(0.6, [&] { return (system.is_map ? by_scalar_map : by_scalar_flow)(question, frame); }))
        return answer;
  if (system.size() == 1 && !system.is_map) return std::nullopt;
  // A Lyapunov function is the plainer proof, but with roots or exponentials the theorems are much the quicker.
  const bool is_rational =
      std::ranges::all_of(system.rates, [&](const Expr& rate) { return is_rational_in(rate, system.states); });
  for (const bool theorems : {!is_rational, is_rational})
    if (Answer answer = with_share(0.5, [&] {
          return theorems ? by_gause_theorems(question) : by_lyapunov(question, lyapunov::Reach::Quick);
        }))
      return answer;
  if (system.size() == 2)
    if (Answer answer = with_share(0.8, [&] { return by_planar_limit_sets(question, frames[0], listed, obstacle); }))
      return answer;
  if (Answer answer = with_share(0.4, [&] { return by_comparison(question, frames[0], listed); })) return answer;
  if (system.size() > 1)
    if (Answer answer = with_share(0.7, [&] { return by_cascade(question, frames[0]); })) return answer;
  return with_share(1, [&] { return by_lyapunov(question, lyapunov::Reach::Region); });
}

Phrase tried_for(const System& system) {
  if (system.size() == 1)
    return system.is_map ? phrase("Coppel's theorem and Lyapunov functions") : phrase("the sign of the flow");
  if (system.size() > 2)
    return phrase("Lyapunov functions, comparison for cooperative systems, and the removal of states that only follow");
  return system.is_map ? phrase("Lyapunov functions and monotone orbits")
                       : phrase("Lyapunov functions, the theorems on Gause systems, and Poincaré-Bendixson");
}

Answer settle(const Question& question, Phrase& obstacle) {
  const auto& numeric = question.equilibrium.numeric;
  const bool is_unstable = numeric && numeric->stability == equilibria::Stability::Unstable;
  if (question.system.size() > many_states && !is_unstable)
    if (Answer answer = attempt(seconds_left() / 2, [&] { return by_lyapunov(question, lyapunov::Reach::Quick); }))
      return answer;
  Listed listed;
  if (numeric && !is_unstable)
    listed = attempt(seconds_left() / 5, [&] { return std::optional(equilibria::find_equilibria(question.system)); });
  if (Answer answer = attempt(seconds_left() / 4, [&] {
        return numeric ? refute_by_equilibria(question, listed) : refute_for_some_values(question, early_tries);
      }))
    return answer;
  const std::vector<Frame> frames = lyapunov::frames_of(question);
  Question wider = widened(question, frames[0]);
  if (Answer answer = attempt(seconds_left() * 0.8, [&] { return prove(wider, frames, listed, obstacle); }))
    return answer;
  if (wider.region != interior(question.system)) {
    wider.region = interior(question.system);
    Phrase ignored;
    if (Answer answer = attempt(seconds_left() / 2, [&] { return prove(wider, frames, listed, ignored); }))
      return answer;
  }
  if (!numeric)
    if (Answer answer = attempt(seconds_left() / 2, [&] { return refute_for_some_values(question, late_tries); }))
      return answer;
  return refute_by_orbit(question, frames[0]);
}

} // namespace

Result decide(const lyapunov::Question& question) {
  Phrase obstacle;
  if (Answer answer = attempt(seconds_left(), [&] { return settle(question, obstacle); })) return *answer;
  const Phrase tried = phrase("no argument settled it; Pop tried {}", tried_for(question.system));
  return {Decision::unknown(obstacle.empty() ? tried : phrase("{}, where {}", tried, obstacle))};
}

Decision prove_existence(const lyapunov::Question& question) {
  const System& system = question.system;
  const auto& [coordinates, facts] = question.equilibrium.point;
  Exprs conditions{question.equilibrium.exists}, stars;
  for (const Expr& state : system.states) stars.push_back(equilibrium_symbol(state));
  for (std::size_t i = 0; i < system.size(); ++i)
    if (system.nonnegative[i] && !coordinates[i].is_zero() && !depends_on(coordinates[i], stars))
      conditions.push_back(greater(coordinates[i], 0));
  const Budget budget(1.5);
  Decision stated = proof::prove(all_of(conditions), system.assumptions);
  if (!stated.is_proved() || question.equilibrium.numeric || !lyapunov::mentions(coordinates, stars)) return stated;
  const auto implicit = attempt(seconds_left(), [&]() -> std::optional<Decision> {
    for (const Bindings& values : lyapunov::admitted_values(system, truth(true), 2 * early_tries))
      if (lyapunov::instance_of(question, values).lacks_equilibrium())
        return Decision::refuted(phrase("its equations have no solution in the domain"), values);
    if (!theorems::is_interior(system, coordinates)) return std::nullopt;
    return theorems::prove_interior_equilibrium(system);
  });
  return implicit.value_or(Decision::unknown(phrase("its equations are not proved to have a solution in the domain")));
}

} // namespace pop::global
