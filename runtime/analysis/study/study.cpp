#include "analysis/study/study.hpp"

#include "analysis/invariance/invariant.hpp"
#include "support/budget.hpp"

#include <algorithm>

namespace pop::study {
namespace {

using equilibria::Stability;

// Together these keep a study within a few seconds even when every search fails. The commands themselves try longer.
constexpr double global_seconds = 1.2, search_seconds = 0.4, numeric_seconds = 0.7;
/// Past this many states the searches for proofs and cycles seldom end in their time.
constexpr std::size_t max_searched_states = 6;
/// Compiling the variational equations cannot be interrupted, and grows with the square of the states.
constexpr std::size_t max_followed_states = 100;
constexpr double longest_map_period = 4;

std::optional<equilibria::Choice> only_attractor(const equilibria::Equilibria& all) {
  const auto attracts = [](const equilibria::Equilibrium& point) {
    return point.stability == Stability::AsymptoticallyStable;
  };
  if (std::ranges::count_if(all.isolated, attracts) != 1 || !all.continua.empty()) return std::nullopt;
  const auto point = std::ranges::find_if(all.isolated, attracts);
  return equilibria::Choice{point->exact, *point};
}

std::optional<equilibria::Choice> only_attractor(const symbolic_equilibria::Equilibria& all) {
  const auto attracts = [](const symbolic_equilibria::Point& point) { return point.stable && point.stable->is_true(); };
  if (std::ranges::count_if(all.points, attracts) != 1 || !all.continua.empty()) return std::nullopt;
  return symbolic_equilibria::choice_of(all, *std::ranges::find_if(all.points, attracts));
}

bool has_constant_start(const System& system) {
  return std::ranges::all_of(system.initial, [](const auto& value) { return value && value->is_constant(); });
}

void seek_proofs(const System& system, Study& found) {
  const Expr inside = interior(system);
  found.invariant = within(search_seconds, [&] { return invariance::prove_invariant(system, domain(system)); });
  if (found.attractor)
    found.global = within(global_seconds, [&] { return global::decide({system, *found.attractor, inside}); });
  if (found.global && found.global->decision.is_proved()) {
    const auto exists = [&] { return global::prove_existence({system, *found.attractor, inside}).is_proved(); };
    if (found.attractor->numeric || within(search_seconds, exists).value_or(false)) return;
    found.provided = found.attractor->point.facts;
  }
  found.bounded = within(search_seconds, [&] { return invariance::prove_bounded(system, inside); });
  if (system.size() < 2) return;
  if (!found.attractor) found.integral = within(search_seconds, [&] { return integral::search(system, inside); });
  if (system.size() > 2 || system.is_map) return;
  found.theorems = within(2 * search_seconds, [&] { return theorems::study(system, theorems::Aim::Count); });
  if (!found.theorems || !found.theorems->proof)
    found.dulac = within(search_seconds, [&] { return dulac::search(system, inside); });
}

bool may_have_cycles(const System& system, const Study& found) {
  if (system.size() > max_searched_states || (system.size() < 2 && !system.is_map)) return false;
  if (found.global && found.global->decision.is_proved()) return false;
  if (found.dulac && found.dulac->decision.is_proved()) return false;
  return !found.theorems || found.theorems->cycles != theorems::Cycles::None;
}

} // namespace

Study study(const System& system) {
  Study found;
  const bool free = symbolic_equilibria::has_free_parameters(system);
  if (is_autonomous(system)) {
    const double seconds = seconds_left() * 0.6;
    if (free)
      found.symbolic = within(seconds, [&] { return symbolic_equilibria::find(system); });
    else
      found.numeric = within(seconds, [&] { return equilibria::find_equilibria(system); });
    if (found.numeric) found.attractor = only_attractor(*found.numeric);
    if (found.symbolic) found.attractor = only_attractor(*found.symbolic);
    if (system.size() <= (found.attractor ? max_followed_states : max_searched_states)) seek_proofs(system, found);
    const cycles::Search search{.longest_period = system.is_map ? std::optional(longest_map_period) : std::nullopt};
    if (!free && may_have_cycles(system, found))
      found.cycles = within(numeric_seconds, [&] { return cycles::find_cycles(system, search); });
  }
  if (found.cycles && found.cycles->found.size() == 1 && found.theorems &&
      found.theorems->cycles == theorems::Cycles::ExactlyOne)
    found.cycles->count = found.theorems->proof->statement();
  const bool settled = found.global && found.global->decision.is_proved();
  if (!free && !settled && system.size() <= max_followed_states && has_constant_start(system))
    found.fate = within(2 * numeric_seconds, [&] { return orbit::find_fate(system); });
  return found;
}

} // namespace pop::study
