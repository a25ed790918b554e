#include "interpreter/commands/commands.hpp"

#include "analysis/cycles/rests.hpp"
#include "interpreter/grid.hpp"
#include "interpreter/plotting.hpp"
#include "report/results/bifurcation.hpp"
#include "report/results/dynamics.hpp"
#include "report/results/dynamics_figures.hpp"
#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace pop::commands {
namespace {

using bifurcation::Span;
using Vector = std::vector<double>;

/// A chaotic map has about 2^P / P orbits of period P.
constexpr double longest_map_period = 64;
/// Each run keeps its whole result, which takes a few kilobytes.
constexpr std::size_t most_runs = 250'000, most_rows_shown = 40;
constexpr double seconds_for_count = 3, seconds_for_exact_values = 0.3;

System system_of(const Request& request, const Exprs& keep = {}) {
  if (request.model.states.empty())
    fail("not-applicable", phrase("there is no equation to study"), phrase("Declare one first, such as `N' = r N`."));
  return keep.empty() ? write_out(request.model) : request.system(keep);
}

void require_in_domain(const System& system, const double* start) {
  for (std::size_t i = 0; i < system.size(); ++i)
    if (!std::isfinite(start[i]) || (system.nonnegative[i] && start[i] < 0))
      fail("not-applicable", phrase("`{}` starts at {}, outside its domain", system.states[i].name(), start[i]),
           phrase("If it may take either sign, declare `state {} : real`.", system.states[i].name()));
}

/// The orbits of a request's grid, from point `first` to before `end`.
class GridOfOrbits {
public:
  explicit GridOfOrbits(const Request& request) : request_(request) {
    for (const Axis& axis : request.grid)
      if (!axis.initial) varied_.push_back(axis.name);
    system_ = system_of(request, varied_);
    if (varied_.empty()) system_ = with_values(system_);
    for (const Axis& axis : request.grid)
      if (axis.initial) system_.initial[std::ranges::find(system_.states, axis.name) - system_.states.begin()] = Expr(1);
    initial_values(system_);
  }

  const System& system() const { return system_; }

  Vector point(std::size_t index) const {
    Vector values;
    for (const std::size_t place : grid_places(request_.grid, index)) values.push_back(request_.grid[values.size()].values[place]);
    return values;
  }

  std::vector<orbit::Fate> fates(std::size_t first, std::size_t end, bool brief) const {
    if (end - first > most_runs)
      fail("too-large", phrase("`{}` would run {} times, and the limit is {}", request_.verb, end - first, most_runs),
           phrase("Use fewer values, or split the grid with `--shard`."));
    const Vector declared = parameter_values(system_);
    const auto prepare = [&](std::size_t run, double* x, double* parameters) {
      const Vector chosen = point(first + run);
      Values values;
      for (std::size_t i = 0; i < chosen.size(); ++i) values[symbol(request_.grid[i].key())] = chosen[i];
      for (std::size_t i = 0; i < declared.size(); ++i) parameters[i] = values.try_emplace(system_.parameters[i], declared[i]).first->second;
      for (std::size_t i = 0; i < system_.size(); ++i) {
        const auto given = values.find(symbol(system_.states[i].name() + "(0)"));
        x[i] = given != values.end() ? given->second : evaluate(*system_.initial[i], values);
      }
      require_in_domain(system_, x);
    };
    return orbit::find_fates(system_, {end - first, prepare, varied_, request_.settings.threads, brief, request_.settings.progress});
  }

private:
  const Request& request_;
  Exprs varied_;
  System system_;
};

Outcome sweep_orbits(const Request& request) {
  const GridOfOrbits grid(request);
  const std::size_t size = request.grid_size(), first = size * request.settings.shard / request.settings.shards;
  const auto fates = grid.fates(first, size * (request.settings.shard + 1) / request.settings.shards, false);
  Exprs keys;
  for (const Axis& axis : request.grid) keys.push_back(symbol(axis.key()));
  Report::Table table{joined(series(keys).items, {phrase("where the orbit ends up"), phrase("exponent")})};
  Data::List runs;
  for (std::size_t i = 0; i < fates.size(); ++i) {
    const Vector point = grid.point(first + i);
    const Data data = results::data_of(grid.system(), fates[i]);
    runs.emplace_back(joined(Data::Object{{"with", Data::point(keys, point)}}, std::get<Data::Object>(data.value())));
    if (i < most_rows_shown / 2 || i + most_rows_shown / 2 >= fates.size())
      table.rows.push_back(joined(series(point).items, {results::summary_of(grid.system(), fates[i]),
                                                        fates[i].exponent ? just(*fates[i].exponent) : just("")}));
    else if (i == most_rows_shown / 2)
      table.rows.emplace_back(table.header.size(), just("…"));
  }
  return {Data().set("runs", std::move(runs)).set("evidence", "numerical"), {{std::move(table)}}};
}

Outcome run_orbit(const Request& request) {
  if (!request.grid.empty()) return sweep_orbits(request);
  const System system = system_of(request);
  require_in_domain(system, initial_values(system).data());
  const orbit::Fate fate = orbit::find_fate(system);
  return {results::data_of(system, fate), results::report_of(system, fate)};
}

double checked_period(double period, bool is_map) {
  if (is_map && (period != std::round(period) || period < 2 || period > longest_map_period))
    fail("bad-range", phrase("the period of a map must be a whole number from 2 to {}", longest_map_period));
  if (!(period > 0)) fail("bad-range", phrase("the longest period must be positive"));
  return period;
}

Outcome run_cycles(const Request& request) {
  const System system = system_of(request);
  require_autonomous(system, request.verb);
  parameter_values(system);
  cycles::Search search{request.valued(request.region)};
  if (!request.ranges.empty()) {
    const Range& range = request.ranges[0];
    if (request.ranges.size() > 1 || range.name || range.from || range.step || !range.to)
      fail("bad-range", phrase("`cycles` takes only a longest period"), phrase("Write `cycles to 8`."));
    search.longest_period = checked_period(request.number(*range.to), system.is_map);
  }
  cycles::Cycles found = cycles::find_cycles(system, search);
  if (search.region.is_true() && !search.longest_period) {
    const Budget budget(seconds_for_count);
    cycles::prove_count(system, found);
  }
  return {results::data_of(system, found), results::report_of(system, found)};
}

/// The parameters that the command varies, each once.
Exprs varied_parameters(const Request& request) {
  Exprs names = request.subjects;
  for (const Range& range : request.ranges)
    if (range.name && !contains(names, *range.name)) names.push_back(*range.name);
  if (names.empty() || names.size() > (request.symbolic ? 1U : 2U))
    fail("bad-subject", request.symbolic ? phrase("`symbolic bifurcate` needs one parameter") : phrase("`{}` needs one parameter, or two", request.verb),
         phrase("Write `{} k from 0 to 5`.", request.verb));
  const System system = system_of(request);
  require_autonomous(system, request.verb);
  for (const Expr& name : names)
    if (!contains(system.parameters, name))
      fail("bad-subject", phrase("{} is not a parameter", name), phrase("A bifurcation diagram varies a name that `param` declares."));
  return names;
}

std::vector<Span> spans_of(const Request& request, const Exprs& names) {
  std::vector<Span> spans;
  for (const Expr& name : names) {
    const auto range = std::ranges::find(request.ranges, name, &Range::name);
    if (range == request.ranges.end() || !range->from || !range->to || range->step || request.ranges.size() > names.size())
      fail("bad-range", phrase("{} needs one range with both ends, and no step", name),
           phrase("Write `{0} {1} from 0 to 5`. For formulas, write `symbolic bifurcate {1}`.", request.verb, name.name()));
    const auto [from, to] = std::minmax({request.number(*range->from), request.number(*range->to)});
    if (!(to - from > 1e-9 * std::abs(to)) || !(to - from < 1e100))
      fail("bad-range", phrase("the range of {} is too narrow or too wide to follow", name));
    spans.push_back({name, from, to});
  }
  return spans;
}

/// Only the varied parameters are left, and every other has its value.
System varied_system(const Request& request, const Exprs& names) {
  System system = system_of(request, names), valued = system;
  for (const Expr& name : names) {
    valued.values[name] = 1;
    if (std::ranges::none_of(system.rates, [&](const Expr& rate) { return depends_on(rate, name); }))
      fail("bad-subject", phrase("the equations do not depend on {}", name));
  }
  valued.initial.assign(system.size(), std::nullopt);
  parameter_values(valued);
  for (auto& start : system.initial)
    if (start && !std::ranges::all_of(symbols_in(*start), [&](const Expr& name) { return contains(names, name); })) start.reset();
  system.parameters = names;
  return system;
}

bifurcation::Diagram diagram_of(const Request& request, const System& system, const Span& span) {
  bifurcation::Options options;
  if (const auto period = request.number_option("period")) {
    if (!system.is_map) fail("bad-option", phrase("`period` is for maps"), {}, request.options.at("period").span);
    options.longest_period = static_cast<std::size_t>(checked_period(*period, true));
  }
  return bifurcation::bifurcate(system, span, options);
}

Outcome run_thresholds(const Request& request, const Exprs& names) {
  const System system = request.system(names);
  Expr region = truth(true);
  for (const Range& range : request.ranges) {
    if (range.from) region = region && greater_equal(names[0], *range.from);
    if (range.to) region = region && less_equal(names[0], *range.to);
  }
  const bifurcation::Thresholds thresholds = bifurcation::find_thresholds(system, names[0], region);
  return {results::data_of(system, thresholds), results::report_of(system, thresholds)};
}

template <class Result>
Outcome outcome_of(const Request& request, const System& system, const Result& result) {
  Outcome outcome{results::data_of(system, result), results::report_of(system, result)};
  if (request.into) outcome.rows = results::rows_of(system, result);
  return outcome;
}

Outcome run_bifurcate(const Request& request) {
  const Exprs names = varied_parameters(request);
  if (request.symbolic) return run_thresholds(request, names);
  const std::vector<Span> spans = spans_of(request, names);
  const System system = varied_system(request, names);
  if (spans.size() == 2) return outcome_of(request, system, bifurcation::bifurcate(system, std::array{spans[0], spans[1]}));
  bifurcation::Diagram diagram = diagram_of(request, system, spans[0]);
  const Budget budget(seconds_for_exact_values);
  bifurcation::add_exact_values(system, diagram);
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
    const bifurcation::Chart chart = bifurcation::bifurcate(system, std::array{spans[0], spans[1]});
    return with_caveats(plotted(request, results::figure_of(chart)), results::caveats_of(chart));
  }
  std::vector<std::size_t> states = chosen_states(request, system);
  const std::size_t shown = states.empty() ? std::min<std::size_t>(system.size(), system.is_map ? 1 : 3) : 0;
  for (std::size_t i = 0; i < shown; ++i) states.push_back(i);
  const auto diagram = [&] {
    const Budget budget(0.7 * seconds_left());
    return diagram_of(request, system, spans[0]);
  }();
  figure::Figure figure =
      system.is_map ? results::figure_of(system, diagram, states, bifurcation::orbit_diagram(system, diagram, request.settings.threads))
                    : results::figure_of(system, diagram, states);
  return with_caveats(plotted(request, std::move(figure)), results::caveats_of(diagram));
}

/// The ends that `on` leaves open take in the landmarks, with a margin.
basins::Side side_of(const System& system, std::size_t state, const figure::Axis& axis, const std::vector<Vector>& landmarks,
                     std::size_t cells) {
  double low = system.nonnegative[state] ? 0 : HUGE_VAL, high = -low;
  for (const Vector& point : landmarks) {
    low = std::min(low, point[state]);
    high = std::max(high, point[state]);
  }
  if (landmarks.empty()) low = high = 0;
  const double margin = high > low ? 0.35 * (high - low) : std::max(2.0, std::abs(high));
  basins::Side side{state, 0, axis.high.value_or(std::max(high, axis.low.value_or(high)) + margin), axis.log, cells};
  side.low = axis.low.value_or(axis.log ? side.high / 1000 : system.nonnegative[state] ? 0 : std::min(low, side.high) - margin);
  if (system.nonnegative[state]) side.low = std::max(side.low, 0.0);
  if (!(side.low < side.high) || (axis.log && side.low <= 0))
    fail("empty-region", phrase("the window of {} is empty", system.states[state]));
  return side;
}

Outcome plot_basins(const Request& request) {
  const System system = system_of(request);
  if (system.size() < 2)
    fail("wrong-dimension", phrase("`plot basins` needs two states or more"), phrase("With one state, `plot rate` and `plot cobweb` show them."));
  parameter_values(system);
  const auto [across, up] = chosen_plane(request, system);
  const auto axes = requested_axes(request, system.states[across], system.states[up]);
  const double cells = request.number_option("cells").value_or(200);
  if (!(cells >= 4 && cells <= 1000))
    fail("bad-option", phrase("`cells` must be between 4 and 1000"), {}, request.options.at("cells").span);

  std::vector<equilibria::Equilibrium> points;
  std::vector<Vector> landmarks;
  if (is_autonomous(system)) {
    const Budget budget(3);
    points = equilibria::find_equilibria(with_values(system)).isolated;
    for (const equilibria::Equilibrium& point : points) landmarks.push_back(point.at);
    for (const cycles::Cycle& cycle : cycles::find_cycles(system, {.longest_period = system.is_map ? std::optional(4.0) : std::nullopt}).found)
      landmarks.insert(landmarks.end(), {cycle.min, cycle.max});
  }
  if (const auto start = cycles::declared_start(system)) landmarks.push_back(*start);
  if (system.size() > 2) points.clear();
  const auto columns = static_cast<std::size_t>(cells);
  const std::array sides{side_of(system, across, axes[0], landmarks, columns), side_of(system, up, axes[1], landmarks, columns * 3 / 4)};
  return plotted(request, results::figure_of(system, basins::find_basins(system, sides, request.settings.threads), points));
}

Outcome plot_regimes(const Request& request) {
  if (request.grid.empty() || request.grid.size() > 2)
    fail("bad-range", phrase("`plot regimes` needs a grid of one name or two"),
         phrase("Write `plot regimes for k in linspace(1, 6, 60), d in linspace(0.1, 0.9, 40)`."));
  const GridOfOrbits grid(request);
  std::vector<results::RegimeAxis> axes;
  for (const Axis& axis : request.grid) axes.push_back({symbol(axis.key()), axis.values});
  return plotted(request, results::regime_figure(grid.system(), axes, grid.fates(0, request.grid_size(), true)));
}

} // namespace

std::vector<Command> dynamics() {
  return {
      {.verb = "orbit",
       .usage = "orbit",
       .summary = phrase("where the orbit from the initial state ends up"),
       .run = run_orbit,
       .sweeps = true,
       .budgeted = false,
       .example = "param r = 3.5\nx(t+1) = r x (1 - x)\ninit x = 0.1\norbit for r in [2.5, 3.5, 4]\n"},
      {.verb = "cycles",
       .usage = "cycles [to P]",
       .summary = phrase("limit cycles, stable or not, or the periodic orbits of a map"),
       .clauses = {Clause::Range, Clause::On},
       .run = run_cycles,
       .example = "state x, y : real\nx' = y\ny' = (1 - x^2) y - x\ncycles\n"},
      {.verb = "bifurcate",
       .usage = "bifurcate k from A to B [, d from C to D]",
       .summary = phrase("every branch and bifurcation as a parameter varies, or the curves in two"),
       .subject = Subject::Names,
       .clauses = {Clause::Range, Clause::Using, Clause::Symbolic},
       .options = {"period"},
       .run = run_bifurcate,
       .example = "param r = 0.5, K = 10\nN' = r N (1 - N/K) - N^2/(1 + N^2)\nbifurcate r from 0.1 to 1\n"},
      {.verb = "plot bifurcation",
       .usage = "plot bifurcation k from A to B [, d from C to D]",
       .summary = phrase("the bifurcation diagram; for a map, its orbit diagram and exponent"),
       .subject = Subject::Names,
       .clauses = {Clause::Range, Clause::On, Clause::Using},
       .options = plot_options({"period"}),
       .run = plot_bifurcation,
       .example = "param r = 0.5, K = 10\nN' = r N (1 - N/K) - N^2/(1 + N^2)\nplot bifurcation r from 0.1 to 1\n"},
      {.verb = "plot basins",
       .usage = "plot basins",
       .summary = phrase("the starts that lead to each attractor"),
       .clauses = {Clause::On, Clause::Using},
       .options = plot_options({"cells"}),
       .run = plot_basins,
       .example = "x' = x (3 - x - 2 y)\ny' = y (2 - x - y)\nplot basins\n"},
      {.verb = "plot regimes",
       .usage = "plot regimes for k in VALUES [, d in VALUES]",
       .summary = phrase("where the orbit ends up, over a grid of values"),
       .clauses = {Clause::Using},
       .options = plot_options(),
       .run = plot_regimes,
       .sweeps = true,
       .budgeted = false,
       .example = "param a = 1, b = 1\nx' = x (1 - x - a y)\ny' = y (1 - y - b x)\ninit x = 0.2, y = 0.1\n"
                  "plot regimes for a in linspace(0.1, 2, 12), b in linspace(0.1, 2, 12)\n"},
  };
}

} // namespace pop::commands
