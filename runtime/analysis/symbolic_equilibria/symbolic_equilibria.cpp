#include "analysis/symbolic_equilibria/symbolic_equilibria.hpp"

#include "analysis/symbolic_equilibria/elimination.hpp"
#include "analysis/symbolic_equilibria/linear_stability.hpp"
#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/conditions.hpp"
#include "symbolic/simplify.hpp"

#include <algorithm>

namespace pop::symbolic_equilibria {
namespace {

using conditions::Reducer;

/// An assumed equality makes the parameters non-generic, so it is solved for one of them.
System with_equalities_solved(System system, Expr& region, const Exprs& over) {
  for (std::size_t i = 0; i < conjuncts_of(system.assumptions).size(); ++i) {
    const Expr fact = conjuncts_of(system.assumptions)[i];
    if (!is_equality(fact) || depends_on(fact, over)) continue;
    for (const Expr& name : symbols_in(fact)) {
      const auto line = coefficients(fact.arg(0) - fact.arg(1), name);
      if (!line || line->size() != 2) continue;
      const Bindings value{{name, simplify(-(*line)[0] / (*line)[1])}};
      Exprs others = conjuncts_of(system.assumptions);
      std::erase(others, fact);
      system.assumptions = substitute(all_of(others), value);
      system.rates = substitute(system.rates, value);
      region = substitute(region, value);
      return with_equalities_solved(std::move(system), region, over);
    }
  }
  return system;
}

std::size_t conserved_equalities(const System& system, const Expr& region) {
  return std::ranges::count_if(conjuncts_of(region), [&](const Expr& part) {
    if (!is_equality(part)) return false;
    const Expr level = part.arg(0) - part.arg(1);
    return is_identically_zero(system.is_map ? substitute(level, bindings(system.states, system.rates)) - level
                                             : derivative_along(level, system.states, system.rates));
  });
}

/// A parameter that is a coordinate by itself, such as a carrying capacity, is the natural subject of a condition.
Exprs subjects_of(const Locations& found) {
  Exprs subjects;
  for (const Located& located : found.points)
    for (const Expr& coordinate : located.point.coordinates)
      if (coordinate.is(Kind::Symbol) && located.point.equations.empty()) subjects.push_back(coordinate);
  return subjects;
}

/// What a point with no closed form is known by: its equations, and the signs of its coordinates.
Expr defining_facts(const Point& point, const Exprs& stars) {
  Exprs facts;
  for (const Expr& equation : point.equations) facts.push_back(equal(equation, 0));
  for (const Expr& condition : conjuncts_of(point.exists))
    if (depends_on(condition, stars)) facts.push_back(condition);
  return all_of(facts);
}

Expr reduced_existence(const Point& point, const Exprs& stars, Reducer& reducer) {
  Exprs on_parameters, on_coordinates;
  for (const Expr& condition : conjuncts_of(point.exists))
    (depends_on(condition, stars) ? on_coordinates : on_parameters).push_back(condition);
  return reducer.reduce(all_of(on_parameters)) && all_of(on_coordinates);
}

} // namespace

bool has_free_parameters(const System& system, const pop::equilibria::Search& search) {
  Exprs formulas = system.rates;
  formulas.push_back(search.region);
  const Exprs known = joined(joined(system.states, search.over), {time_symbol()});
  return joined(known, symbols_in(formulas)).size() > known.size();
}

Equilibria find(const System& given, const pop::equilibria::Search& given_search, bool with_stability) {
  pop::equilibria::Search search = given_search;
  const System system = with_equalities_solved(given, search.region, search.over);
  Equilibria all{joined(system.states, search.over)};
  Locations found = within(seconds_left() / 2, [&] { return locate(system, search); }).value();
  const Exprs stars = substitute(all.unknowns, starred(all.unknowns));

  const Exprs subjects = subjects_of(found);
  std::optional<Reducer> reducer;
  std::size_t waiting = found.points.size();
  for (Located& located : found.points) {
    Point& point = located.point;
    const auto study = [&] {
      if (!reducer) reducer.emplace(system.assumptions, subjects);
      point.exists = reduced_existence(point, stars, *reducer);
      if (point.exists.is_false() || !with_stability) return true;
      std::optional<Reducer> own;
      if (!point.equations.empty()) own.emplace(system.assumptions && defining_facts(point, stars));
      decide_stability(system, all.unknowns, conserved_equalities(system, search.region), own ? *own : *reducer,
                       located);
      return true;
    };
    if (!within(seconds_left() * (waiting-- > 1 ? 0.5 : 0.8), study))
      point.remark = phrase("Its stability condition is too large to work out in the time allowed.");
    if (!point.exists.is_false()) all.points.push_back(point);
  }
  std::ranges::stable_sort(all.points, {}, [](const Point& point) {
    std::vector<bool> absent;
    for (const Expr& coordinate : point.coordinates) absent.push_back(coordinate.is_zero());
    return std::pair(std::ranges::count(absent, false), absent);
  });

  all.continua = found.continua;
  all.assumptions = conjuncts_of(given.assumptions);
  for (const Expr& quantity : found.generic)
    all.assumptions.push_back(within(0.05, [&] {
                                return conditions::balanced(quantity, Relation::NotEqual);
                              }).value_or(not_equal(quantity, 0)));
  all.complete = found.gaps.empty();
  all.out_of_time = found.out_of_time;
  if (!all.complete)
    all.reason = found.gaps.size() == 1
                     ? found.gaps[0]
                     : phrase("{} (other unsettled parts of the domain: {})", found.gaps[0], found.gaps.size() - 1);
  return all;
}

pop::equilibria::Choice choice_of(const Equilibria& all, const Point& point) {
  const Exprs stars = substitute(all.unknowns, starred(all.unknowns));
  Exprs on_parameters = conjuncts_of(point.exists);
  std::erase_if(on_parameters, [&](const Expr& condition) { return depends_on(condition, stars); });
  return {{point.coordinates, defining_facts(point, stars) && point.exists},
          std::nullopt,
          all_of(on_parameters),
          point.stable};
}

Expr at_point(const Expr& e, const Equilibria& all, const Point& point) {
  Bindings values;
  for (std::size_t i = 0; i < all.unknowns.size(); ++i)
    values[equilibrium_symbol(all.unknowns[i])] = point.coordinates[i];
  return simplify(put_in(e, values).value_or(e));
}

} // namespace pop::symbolic_equilibria
