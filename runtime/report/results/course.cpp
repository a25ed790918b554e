#include "report/results/course.hpp"

#include "report/verdict.hpp"
#include "symbolic/evaluate.hpp"
#include "symbolic/print.hpp"

#include <cmath>

namespace pop::results {
namespace {

/// `name = formula`, with the number too unless the formula shows it.
Phrase valued(const Expr& name, const std::optional<Expr>& formula, std::optional<double> value) {
  if (!formula) return phrase("{} ≈ {}", name, value.value());
  if (!value || !std::isfinite(*value) || formula->is_integer()) return phrase("{} = {}", name, *formula);
  const bool is_short_decimal = formula->is_number() && (1000 * *formula).is_integer() && std::abs(*value) < 1000;
  return is_short_decimal ? phrase("{} = {}", name, *value) : phrase("{} = {} ≈ {}", name, *formula, *value);
}

Exprs as_equations(const Exprs& zeros) {
  Exprs equations;
  for (const Expr& zero : zeros) equations.push_back(equal(zero, 0));
  return equations;
}

Math at_time(const Expr& state) {
  return {[state](const MathStyle& style) { return print(state, style) + "(t)"; }};
}

Data definitions_data(const std::vector<course::Definition>& definitions) {
  Data data = Data::Object{};
  for (const auto& [name, formula] : definitions) data.set(name.name(), formula);
  return data;
}

std::optional<Expr> closed_coordinate(const course::Optimum& found, std::size_t i) {
  if (found.exact.empty() || (!found.at.empty() && !found.exact[i].is_constant())) return std::nullopt;
  return found.exact[i];
}

} // namespace

Report nullclines_report(const System& system, const std::vector<Exprs>& curves) {
  Report report;
  for (std::size_t i = 0; i < system.size(); ++i) {
    if (curves[i].empty()) {
      report.say(phrase("{} has no nullcline in the domain.", system.states[i]));
      continue;
    }
    Report::List list;
    for (const Expr& curve : curves[i]) list.items.push_back({curve.is_true() ? phrase("everywhere") : just(curve)});
    report.say(phrase("{} stands still on:", system.states[i])).add(list);
  }
  return report;
}

Data nullclines_data(const System& system, const std::vector<Exprs>& curves) {
  Data by_state = Data::Object{};
  for (std::size_t i = 0; i < system.size(); ++i) by_state.set(system.states[i].name(), Data::list(curves[i]));
  return Data().set("evidence", "proved").set("nullclines", by_state);
}

Report report_of(const System& system, const course::Inflections& found) {
  Report report;
  Report::List list;
  for (const course::Inflection& point : found.points) {
    const Phrase level = valued(system.states[0], point.exact, point.at);
    const Expr condition = all_of(as_equations(point.equations)) && point.exists;
    list.items.push_back({condition.is_true() ? level : phrase("{}, if {}", level, condition)});
  }
  if (list.items.empty())
    report.say(found.complete ? phrase("No solution has an inflection.") : phrase("No inflection was found."));
  else
    report.say(phrase("A solution has an inflection where it crosses:")).add(list);
  if (!found.complete) report.say(phrase("There may be others: {}.", found.reason), Tone::Unknown);
  return report;
}

Data data_of(const System& system, const course::Inflections& found) {
  Data points = Data::List{};
  for (const course::Inflection& point : found.points) {
    Data entry;
    if (point.at) entry.set("at", Data::point(system.states, std::vector{*point.at}));
    if (point.exact) entry.set("exact", Data::point(system.states, Exprs{*point.exact}));
    if (!point.at) entry.set("exists", point.exists);
    if (!point.equations.empty()) entry.set("equations", Data::list(as_equations(point.equations)));
    points.push(entry);
  }
  Data data;
  data.set("evidence", "proved").set("complete", found.complete).set("points", points);
  if (!found.complete) data.set("reason", found.reason);
  return data;
}

Report report_of(const System& system, const solution::Solution& found) {
  if (!found.decision.is_proved()) {
    Report report = describe_verdict(found.decision);
    return found.implicit ? report.formula(*found.implicit) : report;
  }
  Report report;
  for (std::size_t i = 0; i < system.size(); ++i) report.equation(at_time(system.states[i]), found.formulas[i]);
  report.say(phrase("Method: {}.", found.decision.proof().statement()), Tone::Note);
  if (!found.jordan_form.empty())
    report.say(phrase("The real Jordan form of the matrix is"))
        .add(Report::Matrix{notation("J", "J"), found.jordan_form});
  Exprs conditions;
  for (const Expr& quantity : found.nonzero) conditions.push_back(not_equal(quantity, 0));
  if (!conditions.empty()) report.say(phrase("Assuming {}.", series(conditions)), Tone::Note);
  return report;
}

Data data_of(const System& system, const solution::Solution& found) {
  Data data = verdict_data(found.decision);
  if (found.implicit) data.set("implicit", *found.implicit);
  if (!found.decision.is_proved()) return data;
  Data assumptions = Data::List{};
  for (const Expr& quantity : found.nonzero) assumptions.push(not_equal(quantity, 0));
  return data.set("exact", Data::point(system.states, found.formulas)).set("assumptions", assumptions);
}

Report report_of(const System& system, const course::Rescaled& found) {
  Exprs changes;
  for (const auto& [name, formula] : found.states)
    if (name != formula) changes.push_back(equal(name, formula));
  if (found.time && found.time->name != found.time->formula)
    changes.push_back(equal(found.time->name, found.time->formula));
  Report report;
  report.say(changes.empty() ? phrase("In the same variables, the model is")
                             : phrase("With {}, the model is", series(changes)));
  for (std::size_t i = 0; i < system.size(); ++i) {
    const auto in_new_states = [found, i](MathStyle style) {
      style.states.clear();
      for (const auto& state : found.states) style.states.push_back(state.name.name());
      return print(found.rates[i], style);
    };
    report.add(Report::Equation{rate_of(found.states[i].name, system.is_map), Math{in_new_states}});
  }
  Report::List groups;
  for (const auto& [name, formula] : found.groups) {
    const double value = evaluate(try_substitute(formula, system.values).value_or(name));
    if (name == formula)
      groups.items.push_back({std::isfinite(value) ? phrase("{} = {}", name, value) : just(name)});
    else
      groups.items.push_back({valued(name, formula, value)});
  }
  if (groups.items.empty()) return report.say(phrase("No parameter remains."));
  return report.say(phrase("Parameters that remain: {} of {}.", found.groups.size(), found.parameters_before))
      .add(groups);
}

Data data_of(const System&, const course::Rescaled& found) {
  Data equations = Data::Object{}, variables = definitions_data(found.states);
  for (std::size_t i = 0; i < found.states.size(); ++i) equations.set(found.states[i].name.name(), found.rates[i]);
  if (found.time) variables.set(found.time->name.name(), found.time->formula);
  Data data;
  data.set("evidence", "proved").set("count", found.groups.size()).set("groups", definitions_data(found.groups));
  return data.set("equations", equations).set("variables", variables);
}

Report report_of(const Expr& objective, const course::Optimum& found) {
  using Kind = course::Optimum::Kind;
  Report report;
  if (found.kind == Kind::None) return report.say(phrase("No best stable equilibrium was found."), Tone::Unknown);
  if (found.kind == Kind::Unbounded)
    return report.say(phrase("There seems to be no maximum: {} still rises at the end of the search.", objective),
                      Tone::Unknown);
  Report::List list;
  for (std::size_t i = found.unknowns.size(); i-- > 0;)
    if (!found.at.empty() || found.exact[i] != equilibrium_symbol(found.unknowns[i]))
      list.items.push_back({valued(found.unknowns[i], closed_coordinate(found, i),
                                   found.at.empty() ? std::nullopt : std::optional(found.at[i]))});
  for (const Expr& equation : as_equations(found.equations)) list.items.push_back({just(equation)});
  report.say(phrase("The maximum is {}, at", valued(objective, found.formula, found.value))).add(list);
  if (!found.valid.is_true()) report.say(phrase("This holds if {}.", found.valid));
  if (found.kind == Kind::Approached)
    report.say(phrase("It is approached, not reached: the stable equilibria end there."));
  if (found.proved) return report.say(phrase("Proved: no equilibrium gives more."), Tone::Proved);
  return report.say(phrase("A numerical search found no stable equilibrium that gives more; that is not proved."),
                    Tone::Note);
}

Data data_of(const course::Optimum& found) {
  using Kind = course::Optimum::Kind;
  Data data, exact = Data::Object{};
  data.set("evidence", found.proved ? "proved" : "numerical");
  if (found.kind == Kind::None || found.kind == Kind::Unbounded)
    return data.set("value", Data())
        .set("reason", found.kind == Kind::None ? phrase("no best stable equilibrium was found")
                                                : phrase("the value still rises at the end of the search"));
  for (std::size_t i = 0; i < found.unknowns.size(); ++i)
    if (const auto coordinate = closed_coordinate(found, i)) exact.set(found.unknowns[i].name(), *coordinate);
  if (!found.at.empty()) data.set("at", Data::point(found.unknowns, found.at)).set("value", found.value.value());
  data.set("exact", exact).set("attained", found.kind == Kind::Attained);
  if (found.formula) data.set("formula", *found.formula);
  if (found.at.empty()) data.set("valid", found.valid).set("equations", Data::list(as_equations(found.equations)));
  return data;
}

} // namespace pop::results
