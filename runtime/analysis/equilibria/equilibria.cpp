#include "analysis/equilibria/equilibria.hpp"

#include "analysis/equilibria/boundary.hpp"
#include "analysis/equilibria/site.hpp"
#include "support/budget.hpp"
#include "support/diagnostic.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"

#include <algorithm>

namespace pop::equilibria {
namespace {

/// Of the time left, the shares for finding the points and then for classifying them. The caller needs some too.
constexpr double search_share = 0.5, classifying_share = 0.8;
constexpr int isolating_digits = 14;
constexpr std::size_t max_reasons = 3;

/// One run of the pass: the exact numbers that its points share.
class Study {
public:
  explicit Study(const System& system, const Exprs& over = {})
      : system_(std::make_shared<System>(System{system.is_map, system.states, system.rates, system.nonnegative})),
        unknowns_(joined(system.states, over)), changes_(changes(system)) {}

  roots::Solutions solve(const Expr& condition, const Exprs& further = {}) {
    const roots::Problem problem{unknowns_, further.empty() ? changes_ : further, domain(*system_) && condition};
    roots::Solutions found;
    const auto finished = within(search_share * seconds_left(), [&] {
      try {
        roots::solve(problem, *constants_, found);
        solve_at_limits(*system_, problem, *constants_, found);
      } catch (const Error& error) {
        found.gaps.push_back(error.diagnostic.message);
      }
      return true;
    });
    if (!finished) found.gaps.insert(found.gaps.begin(), phrase("the search needs more time or memory than it has"));
    if (!within(search_share * seconds_left(),
                [&] { return roots::remove_repeats(found, unknowns_, *constants_), true; }))
      found.gaps.push_back(phrase("time ran out, and some may be listed twice"));
    return found;
  }

  Equilibrium describe(const Exprs& point) {
    check_budget();
    Equilibrium result;
    for (const Expr& coordinate : point) result.at.push_back(constants_->value(coordinate));
    result.exact = exact_point(point);
    const auto site = std::make_shared<Site>(Site{system_, point, constants_});
    for (std::size_t i = 0; i < point.size(); ++i)
      if (result.exact.coordinates[i].is_number()) site->point[i] = result.exact.coordinates[i];
    if (unknowns_.size() > system_->size()) {
      System fixed = *system_;
      Bindings values = bindings(unknowns_, site->point);
      for (const Expr& state : fixed.states) values.erase(state);
      fixed.rates = substitute(fixed.rates, values);
      site->system = std::make_shared<System>(std::move(fixed));
      site->point.resize(system_->size());
    }
    try {
      lineariser_.linearise(*site);
    } catch (const roots::Undecided&) {
      site->jacobian.clear();
    }
    classify(*site, [&] { return families_of(site->system); }, result);
    result.site = site;
    return result;
  }

  /// The points of a continuum at which the distance to `near` may be least.
  std::vector<Exprs> closest_on(const Continuum& continuum, const Bindings& near) {
    Exprs offset(unknowns_.size()), exact = continuum.equations, stationary = continuum.equations;
    for (std::size_t i = 0; i < unknowns_.size(); ++i)
      if (near.contains(unknowns_[i])) exact.push_back(offset[i] = unknowns_[i] - near.at(unknowns_[i]));
    std::vector<Exprs> points = points_of(exact, continuum.within);
    if (!points.empty()) return points;
    for (const Exprs& tangent : null_space(jacobian(continuum.equations, unknowns_), unknowns_.size()))
      stationary.push_back(
          fraction(std::inner_product(offset.begin(), offset.end(), tangent.begin(), Expr())).numerator);
    points = points_of(stationary, continuum.within);
    for (const Expr& part : conjuncts_of(continuum.within)) {
      if (!part.is(Kind::Compare) || part.relation() != Relation::LessEqual) continue;
      const Expr edge = part.arg(0) - part.arg(1);
      if (contains(continuum.equations, edge) || contains(continuum.equations, -edge)) continue;
      Continuum rim{joined(continuum.equations, {edge}), continuum.within, continuum.dimension - 1};
      for (const Exprs& point : rim.dimension == 0 ? points_of(rim.equations, rim.within) : closest_on(rim, near))
        points.push_back(point);
    }
    return points;
  }

  double value(const Expr& e) { return constants_->value(e); }

private:
  std::vector<Exprs> points_of(const Exprs& equations, const Expr& condition) {
    roots::Solutions found = solve(condition, joined(equations, {Expr()}));
    for (const roots::Family& family : found.families) found.points.push_back(family.witness);
    return found.points;
  }

  const std::vector<roots::Family>& families_of(const std::shared_ptr<const System>& system) {
    if (const auto known = families_.find(system); known != families_.end()) return known->second;
    Study whole(*system);
    whole.constants_ = constants_;
    return families_[system] = whole.solve(truth(true)).families;
  }

  ExactPoint exact_point(const Exprs& point) {
    ExactPoint exact;
    Exprs facts;
    for (std::size_t i = 0; i < point.size(); ++i) {
      const auto closed = constants_->closed_form(point[i]);
      exact.coordinates.push_back(closed.value_or(equilibrium_symbol(unknowns_[i])));
      if (!closed)
        facts.push_back(
            roots::decimal_bounds(exact.coordinates[i], constants_->enclose(point[i], 256), isolating_digits));
    }
    if (facts.empty()) return exact;
    for (const Expr& change : changes_)
      if (const auto there = try_substitute(change, bindings(unknowns_, exact.coordinates));
          there && !there->is_constant())
        facts.push_back(equal(*there, 0));
    exact.facts = all_of(facts);
    return exact;
  }

  std::shared_ptr<const System> system_;
  Exprs unknowns_, changes_;
  std::shared_ptr<roots::Constants> constants_ = std::make_shared<roots::Constants>();
  Lineariser lineariser_;
  std::map<std::shared_ptr<const System>, std::vector<roots::Family>> families_;
};

Phrase reason_from(const std::vector<Phrase>& gaps) {
  std::vector<std::string_view> kinds;
  Phrase reason;
  for (const Phrase& gap : gaps) {
    if (contains(kinds, gap.pattern) || kinds.size() == max_reasons) continue;
    kinds.push_back(gap.pattern);
    reason = reason.empty() ? gap : phrase("{}; {}", reason, gap);
  }
  return reason;
}

} // namespace

Equilibria find_equilibria(const System& system, const Search& search) {
  Study study(system, search.over);
  Exprs known{search.region};
  for (const Expr& fact : conjuncts_of(system.assumptions))
    if (!search.over.empty() && joined(search.over, symbols_in(fact)).size() == search.over.size())
      known.push_back(fact);
  roots::Solutions found = study.solve(all_of(known));
  Equilibria all;
  for (const roots::Family& family : found.families)
    all.continua.push_back({family.equations, family.within, family.dimension});
  // If time runs out, the points with most species present matter most.
  std::vector<std::size_t> order(found.points.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](std::size_t i) { return std::ranges::count_if(found.points[i], &Expr::is_zero); });
  std::map<std::size_t, Equilibrium> described;
  const auto describe_all = [&] {
    for (const std::size_t i : order) described.emplace(i, study.describe(found.points[i]));
    return true;
  };
  if (!within(classifying_share * seconds_left(), describe_all))
    found.gaps.push_back(
        phrase("time ran out before {} of those found were classified", order.size() - described.size()));
  for (auto& [place, point] : described) all.isolated.push_back(std::move(point));
  all.complete = found.gaps.empty();
  all.reason = reason_from(found.gaps);
  return all;
}

std::optional<Equilibrium> nearest_equilibrium(const System& system, const Equilibria& all, const Bindings& near) {
  Study study(system);
  const auto distance = [&](const std::vector<double>& at) {
    double total = 0;
    for (std::size_t i = 0; i < system.size(); ++i)
      if (near.contains(system.states[i])) total = std::hypot(total, at[i] - study.value(near.at(system.states[i])));
    return total;
  };
  std::optional<Equilibrium> best;
  if (!all.isolated.empty())
    best = std::ranges::min(all.isolated, {}, [&](const Equilibrium& point) { return distance(point.at); });
  for (const Continuum& continuum : all.continua) {
    if (joined(system.states, symbols_in(joined(continuum.equations, {continuum.within}))).size() > system.size())
      continue;
    for (const Exprs& point : study.closest_on(continuum, near)) {
      std::vector<double> at;
      for (const Expr& coordinate : point) at.push_back(study.value(coordinate));
      if (!best || distance(at) < distance(best->at)) best = study.describe(point);
    }
  }
  return best;
}

} // namespace pop::equilibria
