#include "analysis/equilibria/choice.hpp"

#include "analysis/symbolic_equilibria/symbolic_equilibria.hpp"
#include "support/budget.hpp"
#include "support/diagnostic.hpp"

#include <algorithm>

namespace pop::equilibria {
namespace {

constexpr std::size_t max_listed = 8;

struct Candidate {
  Exprs coordinates;
  bool may_be_stable;
  Phrase description;
};

bool is_interior(const System& system, const Exprs& coordinates) {
  for (std::size_t i = 0; i < system.size(); ++i)
    if (system.nonnegative[i] && coordinates[i].is_zero()) return false;
  return true;
}

template <class Coordinates>
Phrase described(const System& system, const Coordinates& coordinates) {
  std::vector<Phrase> parts;
  for (std::size_t i = 0; i < system.size(); ++i) parts.push_back(phrase("{} = {}", system.states[i], coordinates[i]));
  return phrase("({})", Series{parts, Series::Kind::Commas});
}

[[noreturn]] void fail_for_none(bool complete, const Phrase& reason, bool has_continua) {
  if (has_continua)
    fail("ambiguous-equilibrium", phrase("the equilibria are not isolated"), phrase("Choose one with `at`."));
  fail("no-equilibrium",
       complete ? phrase("the model has no equilibrium there") : phrase("no equilibrium was found: {}", reason));
}

std::size_t default_among(const System& system, const std::vector<Candidate>& candidates) {
  std::vector<std::size_t> interior, stable;
  std::vector<Phrase> listed;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (is_interior(system, candidates[i].coordinates)) interior.push_back(i);
    if (candidates[i].may_be_stable) stable.push_back(i);
    if (i < max_listed) listed.push_back(candidates[i].description);
  }
  if (interior.size() == 1) return interior[0];
  if (stable.size() == 1) return stable[0];
  if (candidates.size() == 1) return 0;
  if (candidates.size() > max_listed) listed.push_back(phrase("{} more", candidates.size() - max_listed));
  fail("ambiguous-equilibrium", phrase("there are several equilibria: {}", Series{listed}),
       phrase("Choose one with `at`."));
}

Choice choose_numeric(const System& system, const Bindings& at, const Expr& region) {
  const Equilibria all = find_equilibria(system, {region});
  if (!at.empty())
    if (const auto nearest = nearest_equilibrium(system, all, at)) return {nearest->exact, nearest};
  if (all.isolated.empty()) fail_for_none(all.complete, all.reason, at.empty() && !all.continua.empty());
  std::vector<Candidate> candidates;
  for (const Equilibrium& point : all.isolated) {
    const bool stable = point.stability == Stability::AsymptoticallyStable || point.stability == Stability::Stable;
    candidates.push_back({point.exact.coordinates, stable, described(system, point.at)});
  }
  const Equilibrium& chosen = all.isolated[default_among(system, candidates)];
  return {chosen.exact, chosen};
}

/// A point of a curve of equilibria is not listed, but `at` may give it in full.
std::optional<Choice> given_in_full(const System& system, const Bindings& at) {
  const Exprs coordinates = substitute(system.states, at);
  if (depends_on(sum(coordinates), system.states) || at.size() < system.size()) return std::nullopt;
  for (const Expr& change : changes(system))
    if (try_substitute(change, at) != Expr()) return std::nullopt;
  return Choice{{coordinates}};
}

Choice choose_symbolic(const System& system, const Bindings& at, const Expr& region, const Bindings& sample) {
  // The command that asked still has its own work to do.
  const auto all = within(seconds_left() / 2, [&] { return symbolic_equilibria::find(system, {region}); }).value();
  if (!all.continua.empty())
    if (auto choice = given_in_full(system, at)) return *choice;
  if (all.points.empty()) fail_for_none(all.complete, all.reason, !all.continua.empty());
  if (all.out_of_time && at.empty()) throw OutOfBudget(); // The default may be one that was not found.
  std::vector<Candidate> candidates;
  for (const auto& point : all.points)
    candidates.push_back(
        {point.coordinates, !point.stable || !point.stable->is_false(), described(system, point.coordinates)});
  const std::size_t chosen =
      at.empty() ? default_among(system, candidates) : symbolic_equilibria::nearest_point(system, all, at, sample);
  return choice_of(all, all.points[chosen]);
}

} // namespace

Choice choose_equilibrium(const System& system, const Bindings& at, const Expr& region, const Bindings& sample) {
  if (symbolic_equilibria::has_free_parameters(system, {region})) return choose_symbolic(system, at, region, sample);
  return choose_numeric(system, at, region);
}

Bindings coordinates_of(const System& system, const ExactPoint& point) {
  Bindings values;
  for (std::size_t i = 0; i < system.size(); ++i) values[equilibrium_symbol(system.states[i])] = point.coordinates[i];
  return values;
}

} // namespace pop::equilibria
