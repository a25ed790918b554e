// The commands whose answer is a formula.
#include "interpreter/commands/commands.hpp"

#include "analysis/course/nullclines.hpp"
#include "analysis/equilibria/choice.hpp"
#include "proof/interval.hpp"
#include "report/results/course.hpp"
#include "support/budget.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/evaluate.hpp"

namespace pop::commands {
namespace {

/// Enough for any cancellation in a formula that a person would write.
constexpr long max_precision = 4096;
constexpr long double_precision = 54;

/// To the last digit, however much the formula cancels.
double value_of(const Expr& e, const Values& coordinates) {
  if (!e.is_constant() || e.is_number()) return evaluate(e, coordinates);
  for (long bits = 128; bits <= max_precision; bits *= 2)
    if (const auto value = proof::enclose(e, {}, bits); value.is_defined() && value.accuracy() >= double_precision)
      return value.midpoint();
  return proof::constant_sign(e) == 0 ? 0 : evaluate(e);
}

/// The chosen equilibrium, for formulas that speak of one.
struct Place {
  Bindings formulas;
  Values numbers; ///< of the coordinates with no closed form
};

Place place_of(const Request& request, const System& system, bool states_too) {
  require_autonomous(system, request.verb);
  Bindings at;
  for (const auto& [name, value] : request.at) at[name] = request.valued(value);
  const auto choice =
      equilibria::choose_equilibrium(system, at, request.valued(request.region), write_out(request.model).values);
  Place place{equilibria::coordinates_of(system, choice.point)};
  for (std::size_t i = 0; i < system.size(); ++i) {
    if (states_too) place.formulas[system.states[i]] = choice.point.coordinates[i];
    if (choice.numeric) place.numbers[equilibrium_symbol(system.states[i])] = choice.numeric->at[i];
  }
  return place;
}

bool has_value(const Expr& e, const Place& place) {
  return std::ranges::all_of(symbols_in(e), [&](const Expr& name) { return place.numbers.contains(name); });
}

Outcome print_formula(const Request& request) {
  Expr formula = request.valued(request.subjects[0]);
  const auto is_coordinate = [](const Expr& name) { return name.name().starts_with("eq("); };
  Place place;
  if (!request.at.empty() || std::ranges::any_of(symbols_in(formula), is_coordinate))
    place = place_of(request, request.system(), !request.at.empty());
  formula = substitute(formula, place.formulas);
  formula = within(seconds_left() / 2, [&] { return simplify(formula); }).value_or(formula);
  if (formula.is_condition())
    if (const auto holds = proof::Encloser({}, max_precision).holds(formula); holds && formula.is_constant())
      formula = truth(*holds);

  Outcome outcome;
  outcome.data.set("evidence", "proved").set("formula", formula);
  if (formula.is_true() || formula.is_false()) outcome.data.set("value", formula.is_true());
  if (formula.is_condition() || !has_value(formula, place)) {
    outcome.report.formula(formula);
    return outcome;
  }
  const double value = value_of(formula, place.numbers);
  outcome.data.set("value", value);
  if (formula.is_integer())
    outcome.report.formula(formula);
  else if (std::isnan(value))
    outcome.report.say(phrase("{} is not a real number.", formula));
  else
    outcome.report.say(phrase("{} ≈ {}", formula, value));
  return outcome;
}

Outcome jacobian_matrix(const Request& request) {
  const System system = request.system();
  const Place place = request.at.empty() ? Place{} : place_of(request, system, true);
  ExprMatrix matrix = jacobian(system.rates, system.states);
  Data rows = Data::List{}, values = Data::List{};
  bool numeric = true;
  for (std::size_t i = 0; i < system.size(); ++i) {
    Data numbers;
    for (std::size_t j = 0; j < system.size(); ++j) {
      const auto entry = try_substitute(matrix[i][j], place.formulas);
      if (!entry)
        fail("not-applicable",
             phrase("there is no Jacobian at this equilibrium: the derivative of {} by {} is not defined",
                    rate_of(system.states[i], system.is_map), system.states[j]));
      matrix[i][j] = simplify(*entry);
      numeric = numeric && has_value(*entry, place);
      if (!numeric) continue;
      const double value = value_of(matrix[i][j], place.numbers);
      numbers.push(value);
    }
    rows.push(Data::list(matrix[i]));
    values.push(numbers);
  }
  Outcome outcome;
  outcome.data.set("evidence", "proved").set("matrix", rows);
  if (numeric) outcome.data.set("values", values);
  outcome.report.add(Report::Matrix{notation("J", "J"), matrix});
  std::vector<Phrase> coordinates;
  for (const Expr& state : system.states)
    if (const Expr star = equilibrium_symbol(state); place.numbers.contains(star) && place.formulas.at(star) == star)
      coordinates.push_back(phrase("{} ≈ {}", star, place.numbers.at(star)));
  if (!coordinates.empty()) outcome.report.say(phrase("with {}", Series{coordinates}));
  return outcome;
}

Outcome nullclines(const Request& request) {
  const System system = request.system();
  require_autonomous(system, request.verb);
  const std::vector<Exprs> curves = course::nullclines(system);
  return {results::nullclines_data(system, curves), results::nullclines_report(system, curves)};
}

Outcome inflections(const Request& request) {
  const System system = request.system();
  require_flow(system, request.verb);
  require_size(system, 1, request.verb);
  require_autonomous(system, request.verb);
  const auto found = course::inflections(system, request.valued(request.region));
  return {results::data_of(system, found), results::report_of(system, found)};
}

Outcome solve(const Request& request) {
  const System system = request.system();
  const auto found = solution::solve(system);
  return {results::data_of(system, found), results::report_of(system, found)};
}

/// Numbers cannot be scaled away, so the parameters are symbols with or without `symbolic`.
Outcome rescale(const Request& request) {
  Request general = request;
  general.symbolic = true;
  System system = general.system();
  system.values = request.symbolic ? Bindings{} : write_out(request.model).values;
  const auto found = course::rescale(system);
  return {results::data_of(system, found), results::report_of(system, found)};
}

Outcome maximize(const Request& request) {
  if (request.over.empty())
    fail("bad-subject", phrase("`maximize` needs a parameter to vary"),
         phrase("Write, for example, `maximize E N over E`."));
  const System system = request.system();
  require_autonomous(system, request.verb);
  const Expr objective = request.valued(request.subjects[0]);
  const auto found = course::maximize(system, objective, {request.valued(request.region), request.over},
                                      write_out(request.model).values);
  return {results::data_of(found), results::report_of(objective, found)};
}

} // namespace

std::vector<Command> formulas() {
  using enum Clause;
  return {
      {.verb = "print",
       .usage = "print f [at …]",
       .summary = phrase("a simplified expression, and its value"),
       .subject = Subject::Formula,
       .clauses = {Symbolic, At, On},
       .run = print_formula,
       .example = "param r, K\nN' = r N (1 - N/K)\nprint diff(N', N)"},
      {.verb = "jacobian",
       .usage = "jacobian [at …]",
       .summary = phrase("the Jacobian matrix, in general or at an equilibrium"),
       .clauses = {Symbolic, At, On},
       .run = jacobian_matrix,
       .example = "use lotka_volterra\nsymbolic jacobian"},
      {.verb = "nullclines",
       .usage = "nullclines",
       .summary = phrase("the curves on which each state stands still"),
       .clauses = {Symbolic},
       .run = nullclines,
       .example = "use rosenzweig_macarthur\nsymbolic nullclines"},
      {.verb = "inflections",
       .usage = "inflections",
       .summary = phrase("the levels at which solutions of one equation have an inflection"),
       .clauses = {Symbolic, On},
       .run = inflections,
       .example = "use logistic\nsymbolic inflections"},
      {.verb = "solve",
       .usage = "solve",
       .summary = phrase("the solution in closed form, where one is known"),
       .clauses = {Symbolic},
       .run = solve,
       .example = "use logistic\nsymbolic solve"},
      {.verb = "rescale",
       .usage = "rescale",
       .summary = phrase("the dimensionless model with the fewest parameters"),
       .clauses = {Symbolic},
       .run = rescale,
       .example = "use rosenzweig_macarthur\nrescale"},
      {.verb = "maximize",
       .usage = "maximize f over E",
       .summary = phrase("the best value of a formula at a stable equilibrium"),
       .subject = Subject::Formula,
       .clauses = {Symbolic, On, Over},
       .run = maximize,
       .example = "use harvest_effort\nsymbolic maximize E N over E"},
  };
}

} // namespace pop::commands
