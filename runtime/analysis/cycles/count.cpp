#include "analysis/cycles/cycles.hpp"
#include "analysis/dulac/dulac.hpp"
#include "analysis/theorems/theorems.hpp"
#include "proof/prover.hpp"
#include "support/budget.hpp"

namespace pop::cycles {
namespace {

/// The theorems speak of the interior. An orbit cannot reach an axis from which the flow never points out, or else it
/// stays there; and it cannot touch one that the flow always crosses.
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

void argue(const System& system, Cycles& cycles) {
  using Count = theorems::Cycles;
  const theorems::Result study = theorems::study(system, theorems::Aim::Count);
  const bool none = cycles.found.empty();
  if (none && (study.cycles == Count::ExactlyOne || study.cycles == Count::AtLeastOne)) {
    cycles.missed = study.proof->statement();
    return;
  }
  if (!cycles_avoid_boundary(system)) return;
  if (study.cycles == (none ? Count::None : Count::ExactlyOne)) cycles.count = study.proof->statement();
  if (cycles.count || !none) return;
  const dulac::Result dulac = dulac::search(system, interior(system));
  if (dulac.decision.is_proved() && dulac.function)
    cycles.count = phrase("there is no cycle, by Dulac's criterion with B = {}", *dulac.function);
}

} // namespace

void prove_count(const System& system, Cycles& cycles) {
  if (system.is_map || system.size() > 2 || cycles.found.size() > 1 || cycles.has_family) return;
  if (system.size() == 1) {
    cycles.count = phrase("there is no cycle, since an orbit on a line cannot turn back");
    return;
  }
  within(seconds_left(), [&] {
    argue(with_values(system), cycles);
    return true;
  });
}

} // namespace pop::cycles
