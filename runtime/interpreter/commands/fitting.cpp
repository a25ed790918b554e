#include "interpreter/commands/commands.hpp"
#include "interpreter/plotting.hpp"
#include "model/entries.hpp"
#include "proof/roots/constants.hpp"
#include "report/results/fit.hpp"
#include "support/files.hpp"
#include "support/limits.hpp"
#include "support/lists.hpp"
#include "symbolic/evaluate.hpp"

#include <cmath>

namespace pop::commands {
namespace {

constexpr double max_restarts = 10'000;
/// The sensitivity equations number the states times the fitted values.
constexpr std::size_t max_sensitivities = 5000;

/// The system whose parameters are just the fitted values, in the order given.
System fitted_system(const Request& request) {
  const Exprs& names = request.subjects;
  System system = with_values(write_out(request.model), names);
  for (std::size_t i = 0; i < system.size(); ++i)
    if (const Expr start = model::initial_symbol(system.states[i]); contains(names, start)) {
      if (system.initial[i] && system.initial[i] != start) system.values[start] = *system.initial[i];
      system.initial[i] = start;
      system.parameters = joined(system.parameters, {start});
    }
  for (const Expr& name : names) {
    if (std::ranges::count(names, name) > 1) fail("bad-subject", phrase("`{}` is named twice", name.name()));
    if (contains(system.states, name))
      fail("bad-subject", phrase("`{}` is a state, so it cannot be fitted", name.name()),
           phrase("To fit its initial value, write `{}(0)`.", name.name()));
    if (!contains(system.parameters, name)) fail("bad-subject", phrase("`{}` is not a parameter", name.name()));
  }
  if (names.size() * system.size() > max_sensitivities)
    fail("too-large", phrase("the states times the fitted values are past the limit of {}", max_sensitivities));
  // These name whatever else has no value.
  System trial = system;
  trial.formulas.clear();
  for (const Expr& name : names) trial.values[name] = ratio(1000, 1013);
  for (auto& start : trial.initial)
    if (start && depends_on(*start, names)) start = sum(symbols_in(*start));
  parameter_values(trial);
  initial_values(trial);
  system.parameters = names;
  return system;
}

bool wants_logarithms(const Request& request) {
  const std::string scale =
      request.word_option("residuals").value_or(contains(request.methods, "log") ? "log" : "linear");
  if (scale != "log" && scale != "linear")
    fail("bad-option", phrase("`residuals` is `linear` or `log`"), {}, request.options.at("residuals").span);
  return scale == "log";
}

fit::Observations read_observations(const Request& request, const System& system) {
  if (!request.data_file)
    fail("cannot-fit", phrase("`{}` needs a data file", request.verb), phrase("Add `to \"counts.csv\"`."));
  const std::string name = std::filesystem::path(*request.data_file).filename().string();
  const syntax::Table table = syntax::read_table(read_file(*request.data_file, limits::data_bytes), name);
  std::vector<fit::Quantity> candidates;
  for (const Expr& state : system.states) candidates.push_back({state.name(), state});
  for (const auto& [label, formula] : request.model.named)
    if (depends_on(unroll(formula), system.states)) candidates.push_back({label, formula});
  fit::Observations data = fit::observations_in(table, candidates, system.is_map, wants_logarithms(request));
  for (fit::Quantity& quantity : data.quantities) {
    quantity.formula = request.valued(unroll(quantity.formula), request.subjects);
    for (const Expr& other : symbols_in(quantity.formula))
      if (other != time_symbol() && !contains(system.states, other) && !contains(system.parameters, other))
        fail("needs-value", phrase("{} has no value", phrase("`{}`", other.name())));
  }
  if (data.values.size() < system.parameters.size())
    fail("cannot-fit",
         phrase("{} values cannot be fitted to {} observed ones", system.parameters.size(), data.values.size()));
  return data;
}

fit::Unknown unknown_for(const Expr& name, const System& system, const fit::Observations& data) {
  fit::Unknown unknown{name, contains(conjuncts_of(system.assumptions), greater(name, 0))};
  if (const auto value = system.values.find(name); value != system.values.end())
    if (const double guess = evaluate(substitute(value->second, system.values)); std::isfinite(guess))
      unknown.guess = guess;
  for (std::size_t i = 0; i < system.size(); ++i) {
    if (model::initial_symbol(system.states[i]) != name) continue;
    unknown.positive = system.nonnegative[i];
    for (const auto& [t, quantity, value] : data.values)
      if (!unknown.guess && data.quantities[quantity].formula == system.states[i]) unknown.guess = value;
  }
  if (unknown.positive && unknown.guess <= 0.0) unknown.guess.reset();
  return unknown;
}

fit::Effort effort_of(const Request& request) {
  fit::Effort effort;
  const double restarts = request.number_option("restarts").value_or(effort.restarts);
  if (!(restarts >= 0 && restarts <= max_restarts) || restarts != std::floor(restarts))
    fail("bad-option", phrase("`restarts` is a whole number from 0 to {}", max_restarts), {},
         request.options.at("restarts").span);
  effort.restarts = static_cast<std::size_t>(restarts);
  effort.tolerance = request.number_option("tol").value_or(effort.tolerance);
  if (!(effort.tolerance >= 1e-14 && effort.tolerance <= 1e-3))
    fail("bad-option", phrase("for a fit, `tol` lies between 1e-14 and 1e-3"), {}, request.options.at("tol").span);
  return effort;
}

Outcome run(const Request& request, bool draw) {
  const Exprs& names = request.subjects;
  const fit::Effort effort = effort_of(request);
  const System system = fitted_system(request);
  const fit::Observations data = read_observations(request, system);
  const fit::Predictor predictor(system, data);
  Outcome outcome{.data = Data::Object{}};
  fit::Vector values;
  if (!names.empty()) {
    std::vector<fit::Unknown> unknowns;
    for (const Expr& name : names) unknowns.push_back(unknown_for(name, system, data));
    const fit::Fit best = fit::estimate(predictor, data, unknowns, effort);
    values = best.values();
    outcome = {results::data_of(best, names, data), results::report_of(best, names, data),
               results::warnings_of(best, names), results::rows_of(best, names)};
    // Twelve digits are more than the data hold, and keep later exact algebra quick.
    for (std::size_t i = 0; i < names.size(); ++i)
      outcome.new_values.emplace(names[i], roots::decimal_near(values[i], 12));
    for (const std::string& header : data.unused)
      outcome.warnings.push_back(warning(
          "unused-column", phrase("the column `{}` names no state or `let` expression, so it is left out", header)));
  }
  if (!draw) return outcome;
  const Outcome picture = plotted(request, results::figure_of(predictor, values, data, system.is_map));
  outcome.report.append(picture.report);
  outcome.warnings.insert(outcome.warnings.end(), picture.warnings.begin(), picture.warnings.end());
  if (predictor.values(values, data.values, {effort.tolerance}).size() < data.values.size())
    outcome.warnings.push_back(
        warning("not-converged", phrase("with these values the orbit stops before the last observation")));
  return outcome;
}

} // namespace

std::vector<Command> fitting() {
  return {{.verb = "fit",
           .usage = "fit r, K, N(0) to \"data.csv\" [using log]",
           .summary = phrase("least-squares estimates of parameters and initial values, which become current"),
           .subject = Subject::Names,
           .clauses = {Clause::DataFile, Clause::Using},
           .methods = {"log"},
           .options = {"residuals", "restarts", "tol"},
           .run = [](const Request& request) { return run(request, false); },
           .budgeted = false,
           .example = "param r = 0.03, K = 300\nN' = r N (1 - N/K)\ninit N = 4\n# fit r, K, N(0) to \"counts.csv\""},
          {.verb = "plot fit",
           .usage = "plot fit [r, K] [to \"data.csv\"]",
           .summary = phrase("the data, the model's curves and the residuals"),
           .subject = Subject::Names,
           .clauses = {Clause::DataFile, Clause::On, Clause::Using},
           .methods = {"log"},
           .options = plot_options({"residuals", "restarts", "tol"}),
           .run = [](const Request& request) { return run(request, true); },
           .budgeted = false,
           .example = "param r = 0.03, K = 300\nN' = r N (1 - N/K)\ninit N = 4\n# plot fit to \"counts.csv\""}};
}

} // namespace pop::commands
