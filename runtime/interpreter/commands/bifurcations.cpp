#include "interpreter/commands/dynamics.hpp"
#include "interpreter/plotting.hpp"
#include "report/results/bifurcation.hpp"
#include "report/results/dynamics_figures.hpp"
#include "support/budget.hpp"
#include "support/lists.hpp"

#include <algorithm>
#include <cmath>

namespace pop::commands {
namespace {

using bifurcation::Span;

/// Closed forms are a courtesy in a numerical diagram, and must not hold it up.
constexpr double seconds_for_exact_values = 0.3;

/// The parameters that the command varies, each once.
Exprs varied_parameters(const Request& request) {
  Exprs names = request.subjects;
  for (const Range& range : request.ranges)
    if (range.name && !contains(names, *range.name)) names.push_back(*range.name);
  if (names.empty() || names.size() > (request.symbolic ? 1U : 2U))
    fail("bad-subject",
         request.symbolic ? phrase("`symbolic bifurcate` needs one parameter")
                          : phrase("`{}` needs one parameter, or two", request.verb),
         phrase("Write `{} k from 0 to 5`.", request.verb));
  const System system = studied_system(request);
  require_autonomous(system, request.verb);
  for (const Expr& name : names)
    if (!contains(system.parameters, name))
      fail("bad-subject", phrase("{} is not a parameter", name),
           phrase("A bifurcation diagram varies a name that `param` declares."));
  return names;
}

std::vector<Span> spans_of(const Request& request, const Exprs& names) {
  std::vector<Span> spans;
  for (const Expr& name : names) {
    const auto range = std::ranges::find(request.ranges, name, &Range::name);
    if (range == request.ranges.end() || !range->from || !range->to || range->step ||
        request.ranges.size() > names.size())
      fail("bad-range", phrase("{} needs one range with both ends, and no step", name),
           phrase("Write `{0} {1} from 0 to 5`. For formulas, write `symbolic bifurcate {1}`.", request.verb,
                  name.name()));
    const auto [from, to] = std::minmax({request.number(*range->from), request.number(*range->to)});
    if (!(to - from > 1e-9 * std::abs(to)) || !(to - from < 1e100))
      fail("bad-range", phrase("the range of {} is too narrow or too wide to follow", name));
    spans.push_back({name, from, to});
  }
  return spans;
}

/// Only the varied parameters are left, and every other has its value.
System varied_system(const Request& request, const Exprs& names) {
  System system = studied_system(request, names), valued = system;
  for (const Expr& name : names) {
    valued.values[name] = 1;
    const auto sets = [&](const std::optional<Expr>& start) { return start && depends_on(*start, name); };
    if (!contains(symbols_in(system.rates), name) && std::ranges::none_of(system.initial, sets))
      fail("bad-subject", phrase("the equations do not depend on {}", name));
  }
  valued.initial.assign(system.size(), std::nullopt);
  parameter_values(valued);
  for (auto& start : system.initial)
    if (start && !std::ranges::all_of(symbols_in(*start), [&](const Expr& name) { return contains(names, name); }))
      start.reset();
  system.parameters = names;
  return system;
}

bifurcation::Diagram diagram_of(const Request& request, const System& system, const Span& span) {
  bifurcation::Options options;
  if (const auto period = request.number_option("period")) {
    if (!system.is_map) fail("bad-option", phrase("`period` is for maps"), {}, request.options.at("period").span);
    options.longest_period = static_cast<std::size_t>(checked_period(*period, true));
  }
  const Budget budget(searching_share * seconds_left());
  return bifurcation::bifurcate(system, span, options);
}

bifurcation::Chart chart_of(const System& system, const std::vector<Span>& spans) {
  const Budget budget(searching_share * seconds_left());
  return bifurcation::bifurcate(system, std::array{spans[0], spans[1]});
}

Outcome run_thresholds(const Request& request, const Exprs& names) {
  const System system = request.system(names);
  Expr region = truth(true);
  for (const Range& range : request.ranges) {
    if (range.from) region = region && greater_equal(names[0], *range.from);
    if (range.to) region = region && less_equal(names[0], *range.to);
  }
  const bifurcation::Thresholds thresholds = [&] {
    const Budget budget(searching_share * seconds_left());
    return bifurcation::find_thresholds(system, names[0], region);
  }();
  return {results::data_of(system, thresholds), results::report_of(system, thresholds)};
}

template <class Result>
Outcome outcome_of(const Request& request, const System& system, const Result& result) {
  Outcome outcome{results::data_of(system, result), results::report_of(system, result)};
  if (request.into) outcome.rows = results::rows_of(system, result);
  return outcome;
}

/// Continuation follows smooth pieces and corners, but not jumps.
template <Outcome (*run)(const Request&)>
Outcome continued(const Request& request) {
  Outcome outcome = run(request);
  return noting_jumps(std::move(outcome), studied_system(request),
                      phrase("branches and bifurcations at the jump may be missed"));
}

Outcome run_bifurcate(const Request& request) {
  const Exprs names = varied_parameters(request);
  if (request.symbolic) return run_thresholds(request, names);
  const std::vector<Span> spans = spans_of(request, names);
  const System system = varied_system(request, names);
  if (spans.size() == 2) return outcome_of(request, system, chart_of(system, spans));
  bifurcation::Diagram diagram = diagram_of(request, system, spans[0]);
  within(seconds_for_exact_values, [&] {
    bifurcation::add_exact_values(system, diagram);
    return true;
  });
  return outcome_of(request, system, diagram);
}

Outcome with_caveats(Outcome outcome, const Report& caveats) {
  outcome.report.append(caveats);
  return outcome;
}

Outcome plot_bifurcation(const Request& request) {
  const Exprs names = varied_parameters(request);
  const std::vector<Span> spans = spans_of(request, names);
  const System system = varied_system(request, names);
  if (spans.size() == 2) {
    const bifurcation::Chart chart = chart_of(system, spans);
    return with_caveats(plotted(request, results::figure_of(chart)), results::caveats_of(chart));
  }
  std::vector<std::size_t> states = chosen_states(request, system);
  const std::size_t shown = states.empty() ? std::min<std::size_t>(system.size(), system.is_map ? 1 : 3) : 0;
  for (std::size_t i = 0; i < shown; ++i) states.push_back(i);
  const bifurcation::Diagram diagram = diagram_of(request, system, spans[0]);
  figure::Figure figure =
      system.is_map ? results::figure_of(system, diagram, states,
                                         bifurcation::orbit_diagram(system, diagram, request.settings.threads))
                    : results::figure_of(system, diagram, states);
  return with_caveats(plotted(request, std::move(figure)), results::caveats_of(diagram));
}

} // namespace

std::vector<Command> bifurcations() {
  return {
      {.verb = "bifurcate",
       .usage = "bifurcate k from A to B [, d from C to D]",
       .summary = phrase("every branch and bifurcation as a parameter varies, or the curves in two"),
       .subject = Subject::Names,
       .clauses = {Clause::Range, Clause::Using, Clause::Symbolic},
       .options = {"period"},
       .run = continued<run_bifurcate>,
       .example = "param r = 0.5, K = 10\nN' = r N (1 - N/K) - N^2/(1 + N^2)\nbifurcate r from 0.1 to 1\n"},
      {.verb = "plot bifurcation",
       .usage = "plot bifurcation k from A to B [, d from C to D]",
       .summary = phrase("the bifurcation diagram; for a map, its orbit diagram and exponent"),
       .subject = Subject::Names,
       .clauses = {Clause::Range, Clause::On, Clause::Using},
       .options = plot_options({"period"}),
       .run = continued<plot_bifurcation>,
       .example = "param r = 0.5, K = 10\nN' = r N (1 - N/K) - N^2/(1 + N^2)\nplot bifurcation r from 0.1 to 1\n"},
  };
}

} // namespace pop::commands
