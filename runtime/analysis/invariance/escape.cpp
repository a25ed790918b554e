#include "analysis/invariance/escape.hpp"

#include "analysis/invariance/invariant.hpp"
#include "proof/sampling.hpp"
#include "proof/steps.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::invariance {
namespace {

constexpr int most_corners = 4;

bool appears_true(const Expr& claim, const Expr& given) { return proof::Sampler(given && !claim).draw(1, 300).empty(); }

/// In the corner where the chosen states are at least as large as at `start`, a quantity grows at a steady rate.
std::optional<Phrase> escapes_from(const System& system, const Exprs& chosen, const Bindings& start) {
  Expr corner = interior(system), total, logarithms, rate, relative_rate;
  const Exprs steps = changes(system);
  for (std::size_t i = 0; i < system.size(); ++i) {
    const Expr& x = system.states[i];
    if (std::ranges::find(chosen, x) == chosen.end()) continue;
    corner = corner && greater_equal(x, start.at(x));
    total += x;
    rate += steps[i];
    logarithms += ln(x);
    relative_rate += steps[i] / x;
  }
  std::vector<std::pair<Expr, Expr>> measures{{total, rate}};
  if (!system.is_map) measures.emplace_back(logarithms, relative_rate);
  for (const auto& [measure, growth] : measures) {
    const auto initial = try_substitute(growth, start);
    if (!initial || !try_substitute(measure, start)) continue;
    const Expr claim = greater(*initial, 0) && greater_equal(growth, *initial / 2);
    if (appears_true(claim, corner) && proof::prove(claim, corner).is_proved() &&
        prove_invariant(system, corner).is_proved())
      return phrase("an orbit never leaves {}, where {} grows at a rate of at least {}", corner, measure,
                    simplify(*initial / 2));
  }
  return std::nullopt;
}

} // namespace

std::optional<proof::Decision> find_escape(const System& system, const Expr& region, const Expr& known) {
  const Exprs steps = changes(system);
  std::vector<std::vector<std::size_t>> groups(1);
  for (std::size_t i = 0; i < system.size(); ++i) {
    groups.front().push_back(i);
    if (system.size() > 1 && system.size() <= most_corners) groups.push_back({i});
  }
  for (const std::vector<std::size_t>& group : groups)
    for (const long size : {1, 1000}) {
      check_budget();
      Exprs chosen, conditions{system.assumptions, known, region, interior(system)};
      for (const std::size_t i : group) {
        chosen.push_back(system.states[i]);
        conditions.push_back(greater(steps[i], 0) && greater_equal(system.states[i], size));
      }
      if (proof::Sampler(all_of(conditions)).draw(1, 2000).empty()) continue;
      auto start = proof::find_point(all_of(conditions));
      if (!start) continue;
      Bindings parameters = *start;
      for (const Expr& x : system.states) {
        start->try_emplace(x, 1);
        parameters.erase(x);
      }
      System valued = system;
      for (Expr& rate : valued.rates) rate = try_substitute(rate, parameters).value_or(rate);
      valued.assumptions = truth(true);
      if (const auto reason = escapes_from(valued, chosen, *start)) return proof::Decision::refuted(*reason, *start);
    }
  return std::nullopt;
}

} // namespace pop::invariance
