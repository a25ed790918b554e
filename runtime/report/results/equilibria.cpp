#include "report/results/equilibria.hpp"

#include "analysis/equilibria/working.hpp"
#include "support/lists.hpp"
#include "symbolic/simplify.hpp"

#include <algorithm>

namespace pop::results {
namespace {

using equilibria::Equilibria;
using equilibria::Equilibrium;
using equilibria::Stability;
using equilibria::Type;

// What fits a slide.
constexpr std::size_t max_rows = 24, max_columns = 5, max_notes = 8, max_formula_length = 60;
constexpr std::size_t max_listed = 64;
constexpr long max_denominator = 1'000'000;

std::span<const Equilibrium> listed(const Equilibria& all) {
  return std::span(all.isolated).first(std::min(all.isolated.size(), max_listed));
}

bool is_stable(const Equilibrium& point) {
  return point.stability == Stability::AsymptoticallyStable || point.stability == Stability::Stable;
}

/// A decimal, or a fraction too long to say more than its decimal does.
bool is_plain(const Expr& e) {
  if (!e.is_number()) return false;
  Integer rest = e.number().get_den();
  for (const int prime : {2, 5})
    while (rest % prime == 0) rest /= prime;
  return rest == 1 || e.number().get_den() > max_denominator;
}

void add_notes(const Exprs& unknowns, const Equilibria& all, Report& report) {
  Report::List notes;
  for (const Equilibrium& point : listed(all)) {
    const Exprs& exact = point.exact.coordinates;
    const auto is_short = [](const Expr& e) { return e.is_constant() && written_length(e) <= max_formula_length; };
    const auto root = equilibria::defining_root(point);
    if (std::ranges::all_of(exact, is_short) && !std::ranges::all_of(exact, is_plain))
      notes.items.push_back({phrase("{} is exactly {}.", tuple(point.at), tuple(exact))});
    else if (root && written_length(root->polynomial) <= max_formula_length)
      notes.items.push_back({phrase("At {}, {} is the root of {} with {}.", tuple(point.at), unknowns[root->state],
                                    root->polynomial, root->bounds)});
  }
  if (notes.items.size() > max_notes) notes.items.clear();
  for (const Equilibrium& point : listed(all))
    if (!point.argument.empty())
      notes.items.push_back(
          {phrase("{}: {}", unknowns.size() > 1 ? tuple(point.at) : phrase("{} = {}", unknowns[0], point.at[0]),
                  point.argument)});
  if (!notes.items.empty()) report.add(std::move(notes));
}

void add_table(const Exprs& unknowns, const Equilibria& all, Report& report) {
  Report::Table table;
  for (const Expr& unknown : unknowns) table.header.push_back(just(unknown));
  table.header.insert(table.header.end(), {phrase("type"), phrase("stability"), phrase("eigenvalues")});
  for (const Equilibrium& point : listed(all)) {
    std::vector<Phrase>& row = table.rows.emplace_back();
    for (const double coordinate : point.at) row.push_back(just(coordinate));
    row.insert(row.end(), {name_of(point.type), name_of(point.stability),
                           point.eigenvalues.empty() ? just("–") : complex_numbers(point.eigenvalues)});
  }
  report.add(std::move(table));
  if (all.isolated.size() > max_listed) report.say(phrase("`--json` lists {} more.", all.isolated.size() - max_listed));
}

Phrase names_at(const Exprs& unknowns, const std::vector<std::size_t>& indices) {
  Exprs names;
  for (const std::size_t i : indices) names.push_back(unknowns[i]);
  return names.empty() ? just("–") : just(series(names, Series::Kind::Commas));
}

std::vector<std::size_t> present_at(const Equilibrium& point) {
  std::vector<std::size_t> present;
  for (std::size_t i = 0; i < point.at.size(); ++i)
    if (point.at[i] != 0) present.push_back(i);
  return present;
}

/// A column for each point, since there are many states.
Report::Table sideways(const Exprs& unknowns, const std::vector<const Equilibrium*>& points) {
  Report::Table table{{just("")}, std::vector<std::vector<Phrase>>(unknowns.size() + 1)};
  for (std::size_t i = 0; i < unknowns.size(); ++i) table.rows[i].push_back(just(unknowns[i]));
  table.rows.back().push_back(phrase("leading eigenvalue"));
  for (const Equilibrium* point : points) {
    table.header.push_back(nature_of(*point));
    for (std::size_t i = 0; i < unknowns.size(); ++i) table.rows[i].push_back(just(point->at[i]));
    auto leading = point->eigenvalues;
    leading.resize(leading.empty() ? 0 : leading[0].imag() == 0 ? 1 : 2);
    table.rows.back().push_back(leading.empty() ? just("–") : complex_numbers(leading));
  }
  if (std::ranges::all_of(points, [](const Equilibrium* point) { return point->invaders.empty(); })) return table;
  table.rows.push_back({phrase("can invade")});
  for (const Equilibrium* point : points) table.rows.back().push_back(names_at(unknowns, point->invaders));
  return table;
}

void add_invasions(const Exprs& unknowns, std::vector<const Equilibrium*> points, Report& report) {
  const auto open_to_all = [&](const Equilibrium* point) {
    return !point->invaders.empty() && point->invaders.size() + present_at(*point).size() == unknowns.size();
  };
  if (points.size() > max_rows) {
    const std::size_t count = std::erase_if(points, open_to_all);
    if (points.empty())
      report.say(phrase("At each of the other {}, every absent species can invade.", count));
    else if (count > 0)
      report.say(phrase("At {} of the others, every absent species can invade. The rest are:", count));
  }
  if (points.empty()) return;
  std::ranges::stable_sort(points, {}, [](const Equilibrium* point) { return point->invaders.size(); });
  Report::Table table{{phrase("present"), phrase("can invade"), phrase("type")}};
  for (const Equilibrium* point : std::span(points).first(std::min(points.size(), max_rows)))
    table.rows.push_back(
        {names_at(unknowns, present_at(*point)), names_at(unknowns, point->invaders), nature_of(*point)});
  report.add(std::move(table));
  if (points.size() > max_rows) report.say(phrase("`--json` lists {} more.", points.size() - max_rows));
}

void add_summary(const Exprs& unknowns, const Equilibria& all, Report& report) {
  std::vector<const Equilibrium*> stable, others;
  for (const Equilibrium& point : all.isolated) (is_stable(point) ? stable : others).push_back(&point);
  report.say(phrase("Equilibria: {}. Stable ones: {}.", all.isolated.size(), stable.size()));
  const std::size_t shown =
      std::min(all.isolated.size() <= max_columns ? all.isolated.size() : stable.size(), max_columns);
  others.insert(others.begin(), stable.begin(), stable.end());
  if (shown > 0) report.add(sideways(unknowns, {others.begin(), others.begin() + shown}));
  add_invasions(unknowns, {others.begin() + shown, others.end()}, report);
}

Phrase describe(const System& system, const equilibria::Continuum& continuum) {
  Exprs parts;
  for (const Expr& equation : continuum.equations) {
    Exprs left, right;
    for (const Expr& term : terms_of(equation))
      split_coefficient(term).first > 0 ? left.push_back(term) : right.push_back(-term);
    if (sum(left).is_constant()) std::swap(left, right);
    const Rational scale = split_coefficient(sum(left)).first;
    parts.push_back(scale == 0 ? equal(equation, 0) : equal(sum(left) / scale, simplify(sum(right) / scale)));
  }
  const Exprs plain = conjuncts_of(domain(system));
  Exprs cases;
  for (const Expr& alternative : disjuncts_of(continuum.within)) {
    Exprs bounds = conjuncts_of(alternative);
    std::erase_if(bounds, [&](const Expr& part) { return contains(plain, part); });
    cases.push_back(all_of(bounds));
  }
  const Expr condition = all_of(parts) && any_of(cases);
  return condition.is_true() ? phrase("Every point is an equilibrium.")
                             : phrase("Every point of the domain with {} is an equilibrium.", condition);
}

} // namespace

Phrase name_of(Type type) {
  switch (type) {
  case Type::Saddle: return phrase("saddle");
  case Type::Focus: return phrase("focus");
  case Type::Node: return phrase("node");
  case Type::Centre: return phrase("centre");
  case Type::Semistable: return phrase("semistable");
  case Type::Singular: return phrase("singular");
  default: return phrase("degenerate");
  }
}

Phrase name_of(Stability stability) {
  switch (stability) {
  case Stability::AsymptoticallyStable: return phrase("asymptotically stable");
  case Stability::Stable: return phrase("stable");
  case Stability::Unstable: return phrase("unstable");
  default: return phrase("undecided");
  }
}

Phrase nature_of(const Equilibrium& equilibrium) {
  const bool stable = is_stable(equilibrium);
  switch (equilibrium.type) {
  case Type::Focus: return stable ? phrase("stable focus") : phrase("unstable focus");
  case Type::Node: return stable ? phrase("stable node") : phrase("unstable node");
  case Type::Singular:
  case Type::Degenerate: return phrase("{}, {}", name_of(equilibrium.type), name_of(equilibrium.stability));
  default: return name_of(equilibrium.type);
  }
}

Report remarks_on(const System& system, const Equilibria& all, const equilibria::Search& search) {
  Report report;
  for (const auto& continuum : all.continua) report.say(describe(system, continuum));
  const bool none = all.isolated.empty() && all.continua.empty();
  if (!all.complete && none)
    report.say(phrase("None was found, but {}.", all.reason), Tone::Unknown);
  else if (!all.complete)
    report.say(phrase("There may be others: {}.", all.reason), Tone::Unknown);
  else if (search.region.is_true())
    report.say(none ? phrase("Proved: the domain holds no equilibrium.")
                    : phrase("Proved: the domain holds no other equilibrium."),
               Tone::Proved);
  else
    report.say(none ? phrase("Proved: the region holds no equilibrium.")
                    : phrase("Proved: the region holds no other equilibrium."),
               Tone::Proved);
  return report;
}

Report report_of(const System& system, const Equilibria& all, const equilibria::Search& search) {
  const Exprs unknowns = joined(system.states, search.over);
  Report report;
  if (!all.isolated.empty() &&
      (unknowns.size() > max_columns || (all.isolated.size() > max_rows && unknowns.size() > 2))) {
    add_summary(unknowns, all, report);
  } else if (!all.isolated.empty()) {
    add_table(unknowns, all, report);
    add_notes(unknowns, all, report);
  }
  return report.append(remarks_on(system, all, search));
}

} // namespace pop::results
