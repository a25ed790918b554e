#include "interpreter/commands/dynamics.hpp"

#include "analysis/cycles/rests.hpp"
#include "interpreter/commands/commands.hpp"
#include "interpreter/grid.hpp"
#include "interpreter/plotting.hpp"
#include "report/results/dynamics.hpp"
#include "report/results/dynamics_figures.hpp"
#include "support/budget.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace pop::commands {
namespace {

using Vector = std::vector<double>;

/// A chaotic map has about 2^P / P orbits of period P.
constexpr double longest_map_period = 64;
/// Each run keeps its whole result, which takes a few kilobytes.
constexpr std::size_t most_runs = 250'000, most_rows_shown = 40;
constexpr double seconds_for_count = 3;

void require_in_domain(const System& system, const double* start) {
  for (std::size_t i = 0; i < system.size(); ++i)
    if (const std::string& name = system.states[i].name(); !std::isfinite(start[i]))
      fail("needs-value", phrase("the value of `{}` is not a finite real number", name + "(0)"));
    else if (system.nonnegative[i] && start[i] < 0)
      fail("negative-start", phrase("`{}` starts at {}, but it cannot be negative", name, start[i]),
           phrase("If it may take either sign, declare `state {} : real`.", name.substr(0, name.find('['))));
}

/// The orbits of a request's grid, from point `first` to before `end`.
class GridOfOrbits {
public:
  explicit GridOfOrbits(const Request& request) : request_(request) {
    for (const Axis& axis : request.grid)
      if (!axis.initial) varied_.push_back(axis.name);
    system_ = studied_system(request, varied_);
    if (varied_.empty()) system_ = with_values(system_);
    for (const Axis& axis : request.grid)
      if (axis.initial)
        system_.initial[std::ranges::find(system_.states, axis.name) - system_.states.begin()] = Expr(1);
    initial_values(system_);
  }

  const System& system() const { return system_; }

  Vector point(std::size_t index) const {
    Vector values;
    for (const std::size_t place : grid_places(request_.grid, index))
      values.push_back(request_.grid[values.size()].values[place]);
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
      for (std::size_t i = 0; i < declared.size(); ++i)
        parameters[i] = values.try_emplace(system_.parameters[i], declared[i]).first->second;
      for (std::size_t i = 0; i < system_.size(); ++i) {
        const auto given = values.find(symbol(system_.states[i].name() + "(0)"));
        x[i] = given != values.end() ? given->second : evaluate(*system_.initial[i], values);
      }
      require_in_domain(system_, x);
    };
    return orbit::find_fates(
        system_, {end - first, prepare, varied_, request_.settings.threads, brief, request_.settings.progress});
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
  Report::Table table{series(keys).items};
  table.header.insert(table.header.end(), {phrase("where the orbit ends up"), phrase("exponent")});
  Data::List runs;
  for (std::size_t i = 0; i < fates.size(); ++i) {
    const Vector point = grid.point(first + i);
    auto run = std::get<Data::Object>(results::data_of(grid.system(), fates[i]).value());
    run.emplace(run.begin(), "with", Data::point(keys, point));
    runs.emplace_back(std::move(run));
    if (i < most_rows_shown / 2 || i + most_rows_shown / 2 >= fates.size()) {
      std::vector<Phrase>& row = table.rows.emplace_back(series(point).items);
      row.push_back(results::summary_of(grid.system(), fates[i]));
      row.push_back(fates[i].exponent ? just(*fates[i].exponent) : just(""));
    } else if (i == most_rows_shown / 2) {
      table.rows.emplace_back(table.header.size(), just("…"));
    }
  }
  return {Data().set("runs", std::move(runs)).set("evidence", "numerical"), {{std::move(table)}}};
}

Outcome run_orbit(const Request& request) {
  if (!request.grid.empty()) return sweep_orbits(request);
  const System system = studied_system(request);
  require_in_domain(system, initial_values(system).data());
  const orbit::Fate fate = orbit::find_fate(system);
  Outcome outcome{results::data_of(system, fate), results::report_of(system, fate)};
  if (system.is_map || (fate.kind != orbit::Kind::Chaotic && fate.kind != orbit::Kind::Quasiperiodic)) return outcome;
  return noting_jumps(std::move(outcome), system, phrase("the Lyapunov exponent may be wrong"));
}

Outcome run_cycles(const Request& request) {
  const System system = studied_system(request);
  require_autonomous(system, request.verb);
  parameter_values(system);
  cycles::Search search{request.valued(request.region)};
  if (!request.ranges.empty()) {
    const Range& range = request.ranges[0];
    if (request.ranges.size() > 1 || range.name || range.from || range.step || !range.to)
      fail("bad-range", phrase("`cycles` takes only a longest period"), phrase("Write `cycles to 8`."));
    search.longest_period = checked_period(request.number(*range.to), system.is_map);
  }
  cycles::Cycles found = [&] {
    const Budget budget(searching_share * seconds_left());
    return cycles::find_cycles(system, search);
  }();
  if (search.region.is_true() && !search.longest_period) {
    const Budget budget(std::min(seconds_for_count, searching_share * seconds_left()));
    cycles::prove_count(system, found);
  }
  return {results::data_of(system, found), results::report_of(system, found)};
}

/// The ends that `on` leaves open take in the landmarks, with a margin.
basins::Side side_of(const System& system, std::size_t state, const figure::Axis& axis,
                     const std::vector<Vector>& landmarks, std::size_t cells) {
  double low = system.nonnegative[state] ? 0 : HUGE_VAL, high = -low;
  for (const Vector& point : landmarks) {
    low = std::min(low, point[state]);
    high = std::max(high, point[state]);
  }
  if (landmarks.empty()) low = high = 0;
  const double margin = high > low ? 0.35 * (high - low) : std::max(2.0, std::abs(high));
  basins::Side side{state, 0, axis.high.value_or(std::max(high, axis.low.value_or(high)) + margin), axis.log, cells};
  side.low = axis.low.value_or(axis.log                    ? side.high / 1000
                               : system.nonnegative[state] ? 0
                                                           : std::min(low, side.high) - margin);
  if (system.nonnegative[state]) side.low = std::max(side.low, 0.0);
  if (!(side.low < side.high) || (axis.log && side.low <= 0))
    fail("empty-region", phrase("the window of {} is empty", system.states[state]));
  return side;
}

Outcome plot_basins(const Request& request) {
  const System system = studied_system(request);
  if (system.size() < 2)
    fail("wrong-dimension", phrase("`plot basins` needs two states or more"),
         phrase("With one state, `plot rate` and `plot cobweb` show them."));
  parameter_values(system);
  const auto [across, up] = chosen_plane(request, system);
  const auto axes = requested_axes(request, system.states[across], system.states[up]);
  const double cells = request.number_option("cells").value_or(160);
  if (!(cells >= 4 && cells <= 1000))
    fail("bad-option", phrase("`cells` must be between 4 and 1000"), {}, request.options.at("cells").span);

  std::vector<equilibria::Equilibrium> points;
  std::vector<Vector> landmarks;
  if (is_autonomous(system)) {
    const Budget budget(3);
    points = equilibria::find_equilibria(with_values(system)).isolated;
    for (const equilibria::Equilibrium& point : points) landmarks.push_back(point.at);
    for (const cycles::Cycle& cycle :
         cycles::find_cycles(system, {.longest_period = system.is_map ? std::optional(4.0) : std::nullopt}).found)
      landmarks.insert(landmarks.end(), {cycle.min, cycle.max});
  }
  if (const auto start = cycles::declared_start(system)) landmarks.push_back(*start);
  if (system.size() > 2) points.clear();
  const auto columns = static_cast<std::size_t>(cells);
  const std::array sides{side_of(system, across, axes[0], landmarks, columns),
                         side_of(system, up, axes[1], landmarks, columns * 3 / 4)};
  const basins::Basins found = [&] {
    const Budget budget(searching_share * seconds_left());
    return basins::find_basins(system, sides, request.settings.threads);
  }();
  return plotted(request, results::figure_of(system, found, points));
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

System studied_system(const Request& request, const Exprs& keep) {
  if (request.model.states.empty())
    fail("not-applicable", phrase("there is no equation to study"), phrase("Declare one first, such as `N' = r N`."));
  return keep.empty() ? write_out(request.model) : request.system(keep);
}

Outcome noting_jumps(Outcome outcome, const System& system, const Phrase& consequence) {
  const auto is_step = [&](const Expr& part) {
    const bool steps =
        part.is(Kind::If) || part.is(Function::Sign) || part.is(Function::Floor) || part.is(Function::Mod);
    return steps && depends_on(part.arg(0), system.states);
  };
  if (std::ranges::any_of(system.rates, [&](const Expr& rate) { return !find_all(rate, is_step).empty(); }))
    outcome.warnings.push_back(warning("rate-jumps", phrase("a rate may jump as the states move, so {}", consequence),
                                       phrase("If the rate is continuous, write it with `min`, `max` or `abs`.")));
  return outcome;
}

double checked_period(double period, bool is_map) {
  if (is_map && (period != std::round(period) || period < 2 || period > longest_map_period))
    fail("bad-range", phrase("the period of a map must be a whole number from 2 to {}", longest_map_period));
  if (!(period > 0)) fail("bad-range", phrase("the longest period must be positive"));
  return period;
}

std::vector<Command> dynamics() {
  std::vector<Command> table{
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
  const std::vector<Command> more = bifurcations();
  table.insert(table.begin() + 2, more.begin(), more.end());
  return table;
}

} // namespace pop::commands
