#include "analysis/cycles/cycles.hpp"
#include "analysis/dulac/dulac.hpp"
#include "analysis/theorems/theorems.hpp"
#include "proof/prover.hpp"
#include "support/budget.hpp"

namespace pop::cycles {
namespace {

/// The theorems speak of the interior. A cycle cannot touch an axis that is itself made of orbits.
bool cycles_avoid_boundary(const System& system) {
  for (std::size_t i = 0; i < system.size(); ++i) {
    if (!system.nonnegative[i]) continue;
    const auto rate = try_substitute(system.rates[i], {{system.states[i], 0}});
    const Expr edge = substitute(domain(system), {{system.states[i], 0}});
    if (!rate || !(rate->is_zero() || proof::prove(not_equal(*rate, 0), edge, proof::Effort::Algebra).is_proved() ||
                   proof::prove(greater_equal(*rate, 0), edge, proof::Effort::Algebra).is_proved()))
      return false;
  }
  return true;
}

std::optional<Phrase> argument_for(const System& system, std::size_t count) {
  if (!cycles_avoid_boundary(system)) return std::nullopt;
  const theorems::Result study = theorems::study(system, theorems::Aim::Count);
  const auto wanted = count == 0 ? theorems::Cycles::None : theorems::Cycles::ExactlyOne;
  if (study.cycles == wanted && study.proof) return study.proof->statement();
  if (count > 0) return std::nullopt;
  const dulac::Result dulac = dulac::search(system, interior(system));
  if (!dulac.decision.is_proved() || !dulac.function) return std::nullopt;
  return phrase("Dulac's criterion holds with B = {}", *dulac.function);
}

} // namespace

void prove_count(const System& system, Cycles& cycles) {
  if (system.is_map || system.size() > 2 || cycles.found.size() > 1 || cycles.has_family) return;
  if (system.size() == 1) {
    cycles.count = phrase("an orbit of a flow on a line cannot turn back");
    return;
  }
  const auto argument = within(seconds_left(), [&] { return argument_for(with_values(system), cycles.found.size()); });
  if (argument) cycles.count = *argument;
}

} // namespace pop::cycles
