#include "report/results/symbolic_equilibria.hpp"

#include "analysis/conditions/reduce.hpp"
#include "symbolic/print.hpp"
#include "symbolic/simplify.hpp"

#include <algorithm>

namespace pop::results {
namespace {

using symbolic_equilibria::Block;
using symbolic_equilibria::Equilibria;
using symbolic_equilibria::Point;
using symbolic_equilibria::Test;

/// Longer than this, a formula reads better in the point's coordinates than with their closed forms put in.
constexpr std::size_t substitution_allowance = 30;
// Lengths as written_length() counts them: a line of text is about 200.
constexpr std::size_t max_inline_root = 100, max_inline_fraction = 200, max_shown_existence = 330,
                      max_shown_stability = 900;
constexpr std::size_t max_listed_points = 32;
constexpr std::size_t max_listed_assumption = 120;

Expr shown(const Expr& e, const Equilibria& all, const Point& point) {
  const Expr plain = simplify(e), explicit_form = at_point(plain, all, point);
  return written_length(explicit_form) <= written_length(plain) + substitution_allowance ? explicit_form : plain;
}

Phrase holds_when(const Expr& condition) {
  if (condition.is_true()) return phrase("always holds");
  if (written_length(condition) > max_shown_stability) return phrase("depends on the parameters");
  return condition.is_false() ? phrase("never holds") : phrase("holds if {}", condition);
}

/// λ^n + c1 λ^(n-1) + …, with the coefficients by name.
Math general_polynomial(std::size_t degree) {
  Exprs terms;
  for (std::size_t k = 0; k <= degree; ++k)
    terms.push_back((k == 0 ? Expr(1) : symbol("c" + std::to_string(k))) * pow(symbol("λ"), degree - k));
  return {[terms](const MathStyle& style) {
    std::string text;
    for (const Expr& term : terms) text += (text.empty() ? "" : " + ") + print(term, {style.notation, {"λ"}});
    return text;
  }};
}

void describe_block(const Block& block, const Equilibria& all, const Point& point, Report::List& list) {
  Exprs states;
  for (const std::size_t index : block.states) states.push_back(all.unknowns[index]);
  const auto coefficient = [&](std::size_t k, int sign) { return shown(sign * block.characteristic[k], all, point); };
  if (states.size() == 1) {
    list.items.push_back({phrase("The eigenvalue for {} is {}.", states[0], coefficient(1, -1))});
  } else if (states.size() == 2) {
    list.items.push_back(
        {phrase("For {}, the characteristic polynomial is λ² - trace λ + determinant.", series(states))});
    list.items.push_back({phrase("trace = {}", coefficient(1, -1)), 1});
    list.items.push_back({phrase("determinant = {}", coefficient(2, 1)), 1});
  } else {
    list.items.push_back({phrase("For {}, the characteristic polynomial is {}, with Hurwitz determinants Δ.",
                                 series(states), general_polynomial(states.size()))});
    for (std::size_t k = 1; k <= states.size(); ++k)
      list.items.push_back({phrase("{} = {}", symbol("c" + std::to_string(k)), coefficient(k, 1)), 1});
  }
  for (const Test& test : block.tests)
    list.items.push_back({phrase("{}: {}", test.name, holds_when(test.condition)), 1});
}

ExprMatrix shown_jacobian(const Equilibria& all, const Point& point) {
  ExprMatrix matrix = point.jacobian;
  for (Exprs& row : matrix)
    for (Expr& entry : row) entry = shown(entry, all, point);
  return matrix;
}

/// Where the point is the subject, its coordinates go by the states' own names.
Expr unstarred(const Expr& e, const Equilibria& all) {
  Bindings names;
  for (const Expr& unknown : all.unknowns) names[equilibrium_symbol(unknown)] = unknown;
  return substitute(e, names);
}

/// The point's heading, and the definitions of the coordinates that it leaves as names.
std::pair<Exprs, Report::List> position(const Equilibria& all, const Point& point) {
  Exprs coordinates = point.coordinates;
  Report::List list;
  for (const auto& [star, formula] : point.steps) {
    const auto index = std::ranges::find(all.unknowns, unstarred(star, all)) - all.unknowns.begin();
    const Expr brief = std::min(simplify(formula), coordinates[index],
                                [](const Expr& a, const Expr& b) { return written_length(a) < written_length(b); });
    const bool has_root = !is_rational_in(coordinates[index], symbols_in(coordinates[index]));
    if (written_length(coordinates[index]) <= (has_root ? max_inline_root : max_inline_fraction)) continue;
    list.items.push_back({phrase("{} = {}", all.unknowns[index], unstarred(brief, all))});
    coordinates[index] = star;
  }
  if (!point.equations.empty()) list.items.push_back({phrase("has no useful closed form: it is any solution of")});
  for (const Expr& equation : point.equations) list.items.push_back({just(equal(unstarred(equation, all), 0)), 1});
  if (point.eliminant) list.items.push_back({phrase("and so of {}", equal(unstarred(*point.eliminant, all), 0)), 1});
  for (Expr& coordinate : coordinates) coordinate = unstarred(coordinate, all);
  return {coordinates, list};
}

Phrase existence(const Equilibria& all, const Point& point) {
  if (point.exists.is_true()) return phrase("always exists");
  if (!point.equations.empty()) return phrase("with {}", unstarred(point.exists, all));
  if (written_length(point.exists) <= max_shown_existence) return phrase("exists if {}", point.exists);
  return phrase("exists if these values are real and in the domain (`--json` has the condition)");
}

Phrase stability(const Equilibria& all, const Point& point) {
  if (point.stable->is_true())
    return point.exists.is_true() ? phrase("always stable") : phrase("stable whenever it exists");
  if (point.stable->is_false())
    return point.remark.empty() || point.blocks.empty() ? phrase("always unstable") : phrase("never linearly stable");
  const Expr condition = unstarred(point.stable_in_coordinates.value_or(*point.stable), all);
  if (written_length(condition) <= max_shown_stability) return phrase("stable if {}", condition);
  return phrase("stable under a condition too long to print (`stability` shows its parts, and `--json` has it)");
}

void describe_point(const System& system, const Equilibria& all, const Point& point, bool working, Report& report) {
  auto [coordinates, list] = position(all, point);
  report.say(coordinates == all.unknowns ? just(tuple(coordinates))
                                         : phrase("{} = {}", tuple(all.unknowns), tuple(coordinates)));
  if (point.equations.empty() || !point.exists.is_true()) list.items.push_back({existence(all, point)});
  if (point.stable) list.items.push_back({stability(all, point)});
  if (!point.remark.empty()) list.items.push_back({point.remark});
  report.add(std::move(list));
  if (!working || point.jacobian.empty()) return;
  report.say(phrase("The Jacobian there, shortened by the equilibrium equations, is"));
  report.add(Report::Matrix{notation("J", "J"), shown_jacobian(all, point)});
  report.say(system.is_map ? phrase("Its eigenvalues must lie inside the unit circle (Jury).")
                           : phrase("Its eigenvalues must have negative real parts (Routh–Hurwitz)."));
  Report::List steps;
  for (const Block& block : point.blocks) describe_block(block, all, point, steps);
  report.add(std::move(steps));
}

void describe_assumptions(const Equilibria& all, Report& report) {
  Exprs positive, others;
  std::size_t unlisted = 0;
  for (const Expr& fact : all.assumptions) {
    if (fact.is(Kind::Compare) && fact.relation() == Relation::Less && fact.arg(0).is_zero() &&
        fact.arg(1).is(Kind::Symbol))
      positive.push_back(fact.arg(1));
    else if (written_length(fact) <= max_listed_assumption)
      others.push_back(fact);
    else
      ++unlisted;
  }
  Series facts = series(others, Series::Kind::List);
  if (!positive.empty())
    facts.items.insert(facts.items.begin(), phrase("{} > 0", series(positive, Series::Kind::Commas)));
  if (unlisted > 0) facts.items.push_back(phrase("{} longer conditions, which `--json` lists", unlisted));
  if (!facts.items.empty()) report.say(phrase("Assuming {}.", facts), Tone::Note);
}

Data working_data(const Equilibria& all, const Point& point) {
  Data blocks = Data::List{};
  for (const Block& block : point.blocks) {
    Data states = Data::List{}, characteristic = Data::List{}, tests = Data::List{};
    for (const std::size_t index : block.states) states.push(all.unknowns[index].name());
    for (const Expr& coefficient : block.characteristic) characteristic.push(at_point(coefficient, all, point));
    for (const Test& test : block.tests)
      tests.push(Data().set("positive", at_point(test.quantity, all, point)).set("condition", test.condition));
    blocks.push(Data().set("states", states).set("characteristic", characteristic).set("tests", tests));
  }
  return blocks;
}

Data equations_data(const Exprs& equations) {
  Data list = Data::List{};
  for (const Expr& equation : equations) list.push(equal(equation, 0));
  return list;
}

} // namespace

Report report_of(const System& system, const Equilibria& all, bool working) {
  Report report;
  if (all.points.empty() && all.continua.empty() && all.complete)
    report.say(phrase("There is no equilibrium in the domain."));
  for (std::size_t i = 0; i < std::min(all.points.size(), max_listed_points); ++i)
    describe_point(system, all, all.points[i], working, report);
  if (all.points.size() > max_listed_points)
    report.say(phrase("`--json` lists {} more.", all.points.size() - max_listed_points));
  for (const auto& continuum : all.continua) {
    Exprs equations;
    for (const Expr& equation : continuum.equations)
      equations.push_back(conditions::balanced(equation, Relation::Equal));
    report.say(equations.empty() ? phrase("Every point is an equilibrium.")
                                 : phrase("Every point of the domain with {} is an equilibrium.", all_of(equations)));
  }
  if (!all.complete) report.say(phrase("There may be others: {}.", all.reason), Tone::Unknown);
  describe_assumptions(all, report);
  return report;
}

Data data_of(const System&, const Equilibria& all, bool working) {
  Data points = Data::List{}, continua = Data::List{};
  for (const Point& point : all.points) {
    Data entry;
    entry.set("exact", Data::point(all.unknowns, point.coordinates)).set("exists", point.exists);
    entry.set("stable", point.stable ? Data(*point.stable) : Data());
    if (!point.equations.empty()) entry.set("equations", equations_data(point.equations));
    if (!point.stable) entry.set("reason", point.remark);
    if (working && !point.jacobian.empty()) {
      Data matrix;
      for (Exprs row : point.jacobian) {
        for (Expr& value : row) value = at_point(value, all, point);
        matrix.push(Data::list(row));
      }
      entry.set("jacobian", matrix).set("blocks", working_data(all, point));
    }
    points.push(entry);
  }
  for (const auto& continuum : all.continua)
    continua.push(Data().set("equations", equations_data(continuum.equations)));
  Data data;
  data.set("evidence", "proved").set("complete", all.complete).set("equilibria", points).set("continua", continua);
  data.set("assumptions", Data::list(all.assumptions));
  if (!all.complete) data.set("reason", all.reason);
  return data;
}

} // namespace pop::results
