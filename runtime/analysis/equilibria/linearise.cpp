// The Jacobian exists at a switch if all the pieces that meet there agree on it, and on a face if its entries have
// limits.
#include "analysis/equilibria/limit.hpp"
#include "analysis/equilibria/site.hpp"
#include "proof/roots/forms.hpp"
#include "support/budget.hpp"

#include <algorithm>

namespace pop::equilibria {
namespace {

using proof::Interval;

constexpr long precision = 320;

void collect_pieces(const Exprs& rates, const proof::Box& near, std::vector<Exprs>& pieces) {
  check_budget();
  const auto found = roots::outer_switch(rates);
  if (!found) return pieces.push_back(rates);
  bool covered = true;
  for (const auto& [condition, value] : roots::pieces_of(*found, near, covered)) {
    if (proof::Encloser(near, precision).holds(condition) == false) continue;
    Exprs piece;
    for (const Expr& rate : rates) {
      const auto chosen = try_substitute(rate, {{*found, value}});
      covered = covered && chosen;
      piece.push_back(chosen.value_or(0));
    }
    collect_pieces(piece, near, pieces);
  }
  if (!covered) throw roots::Undecided();
}

std::optional<Expr> value_at(const Site& site, const Bindings& at, const Expr& e) {
  auto value = try_substitute(e, at);
  if (!value || value->is_number() || site.constants->enclose(*value).is_defined()) return value;
  return site.constants->try_sign(*value) ? value : std::nullopt;
}

std::optional<Expr> limit_at(const Site& site, const Bindings& at, const Expr& e) {
  Face face{{}, site.neighbourhood()};
  for (std::size_t i = 0; i < site.size(); ++i)
    if (site.is_absent(i)) face.absent.push_back(site.system->states[i]);
  const auto limit = face.absent.empty() ? std::nullopt : limit_on(face, e);
  return limit ? value_at(site, at, *limit) : std::nullopt;
}

} // namespace

proof::Box Site::neighbourhood() const {
  const Interval radius = pow(Interval(2), -250) * Interval::of(-1, 1);
  proof::Box box = constants->box(system->rates, precision);
  for (std::size_t i = 0; i < size(); ++i) {
    const Interval range = constants->enclose(point[i], precision) + radius;
    box.emplace(system->states[i], is_absent(i) ? intersect(range, Interval::between(0, {}).without_zero()) : range);
  }
  return box;
}

Expr Site::value_of(const Expr& e) const {
  if (const auto value = try_substitute(e, at())) return *value;
  throw roots::Undecided();
}

ExprMatrix Site::value_of(ExprMatrix matrix) const {
  for (Exprs& row : matrix)
    for (Expr& entry : row) entry = value_of(entry);
  return matrix;
}

void Lineariser::linearise(Site& site) {
  const System& system = *site.system;
  std::vector<Exprs> pieces;
  const bool known = !formulas_.empty() && formulas_[0].first == system.rates;
  if (known || !roots::outer_switch(system.rates))
    pieces = {system.rates};
  else
    collect_pieces(system.rates, site.neighbourhood(), pieces);
  const Bindings at = site.at();
  bool smooth = pieces.size() == 1;
  const auto evaluate = [&](const Expr& e) {
    if (auto value = value_at(site, at, e)) return value;
    smooth = false;
    return limit_at(site, at, e);
  };
  ExprMatrix matrix;
  for (const Exprs& rates : pieces) {
    auto formulas = std::ranges::find(formulas_, rates, &std::pair<Exprs, ExprMatrix>::first);
    if (formulas == formulas_.end()) formulas = formulas_.insert(formulas, {rates, jacobian(rates, system.states)});
    ExprMatrix values(site.size());
    for (std::size_t i = 0; i < site.size(); ++i) {
      const auto rate = rates == system.rates ? Expr() : evaluate(rates[i] - (system.is_map ? site.point[i] : 0));
      // Inside a single piece, a rate that is too small to have a sign is the 0 that the point was found from.
      if (!rate || site.constants->try_sign(*rate).value_or(pieces.size() > 1 ? 1 : 0) != 0) return;
      for (const Expr& formula : formulas->second[i]) {
        const auto entry = evaluate(formula);
        if (!entry) return;
        if (!matrix.empty() && site.constants->try_sign(*entry - matrix[i][values[i].size()]) != 0) return;
        values[i].push_back(site.constants->try_sign(*entry) == 0 ? Expr() : *entry);
      }
    }
    matrix = std::move(values);
  }
  site.jacobian = std::move(matrix);
  if (smooth) site.smooth_rates = pieces[0];
}

} // namespace pop::equilibria
