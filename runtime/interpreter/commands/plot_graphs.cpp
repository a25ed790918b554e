// `plot time`, and `plot f over x`.
#include "analysis/equilibria/choice.hpp"
#include "analysis/portrait/window.hpp"
#include "interpreter/commands/plot_runs.hpp"
#include "jit/kernel.hpp"
#include "report/results/portraits.hpp"
#include "support/budget.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>

namespace pop::commands {
namespace {

using portrait::Setting;

/// The levels of equilibria are an aid, and not worth a long search.
constexpr std::size_t most_states_for_levels = 6;
constexpr double level_seconds = 2;

/// Follows every run, and draws `formulas` of its states against time.
Outcome plot_along_orbits(const Request& request, portrait::Settings settings, const Exprs& formulas,
                          std::vector<Phrase> labels, const std::vector<std::size_t>& shown) {
  const System system = settings.front().system;
  auto axes = requested_axes(request, time_symbol(), formulas);
  portrait::Timing timing = timing_of(request);
  if (!timing.to && axes[0].high > timing.from) timing.to = axes[0].high;
  if (system.size() <= most_states_for_levels) look_for_equilibria(request, settings, level_seconds);
  timing.to = portrait::end_time(settings, timing);

  std::optional<jit::Kernel> kernel;
  if (shown.empty()) kernel.emplace(formulas, system.states, system.parameters);
  results::Graphs graphs{std::move(labels), {}, system.is_map};
  std::vector<Diagnostic> warnings;
  for (std::size_t i = 0; i < settings.size(); ++i)
    for (const portrait::Start& start : settings[i].starts) {
      auto run = portrait::chronicle(settings[i], start.state, timing, formulas.size(),
                                     [&](double t, const portrait::State& x, std::vector<double>& values) {
                                       if (kernel) (*kernel)(t, x.data(), settings[i].parameters.data(), values.data());
                                       for (std::size_t k = 0; k < shown.size(); ++k) values[k] = x[shown[k]];
                                     });
      warn_of_ending(run.ending, request, warnings);
      if (run.ending.stop == numeric::Stop::BlowUp && !axes[1].log && !axes[1].low && !axes[1].high)
        portrait::cut_at_blow_up(run.lines);
      graphs.runs.push_back({start.name, i});
      for (portrait::Line& line : run.lines) graphs.runs.back().pieces.push_back({std::move(line)});
    }
  if (!axes[0].log) axes[0].low = axes[0].low.value_or(timing.from);
  axes[0].high = axes[0].high.value_or(*timing.to);

  figure::Figure figure = results::time_figure(graphs, settings, shown, axes);
  if (!shown.empty())
    make_live(figure,
              {.kind = figure::Live::Kind::Time,
               .shown = shown,
               .from = timing.from,
               .to = *timing.to,
               .fixed_x = true,
               .fixed_y = axes[1].high.has_value()},
              request, settings);
  return plotted(request, std::move(figure), {}, warnings);
}

std::vector<Phrase> labels_of(const Request& request) {
  std::vector<Phrase> labels;
  for (std::size_t i = 0; i < request.subjects.size(); ++i) {
    const bool written = request.subject_texts.size() == request.subjects.size();
    labels.push_back(written ? just(notation(request.subject_texts[i], request.subject_texts[i]))
                             : just(request.subjects[i]));
  }
  return labels;
}

bool is_state(const System& system, const Expr& name) { return std::ranges::count(system.states, name) > 0; }

Expr variable_of(const Request& request, const System& system) {
  if (request.over.size() == 1) return request.over.front();
  Exprs free;
  for (const Expr& name : symbols_in(request.subjects))
    if (is_state(system, name) || name == time_symbol()) free.push_back(name);
  if (request.over.empty() && free.size() == 1) return free.front();
  fail("bad-subject", phrase("a plot of formulas needs one variable"), phrase("Write `plot f over x from A to B`."));
}

/// Without a range, a state runs past its equilibria, and a parameter to twice its value.
portrait::Range range_of(const Request& request, const System& system, const figure::Axis& axis) {
  portrait::Side side = side_of(axis);
  if (!request.ranges.empty()) {
    const Range& given = request.ranges.front();
    if (given.from) side.low = request.number(*given.from);
    if (given.to) side.high = request.number(*given.to);
  }
  if (!std::isfinite(side.low.value_or(0) - side.high.value_or(0)) ||
      (side.low && side.high && *side.low >= *side.high))
    fail("bad-range", phrase("the end of the range must come after its start"));
  const Expr& name = *axis.name;
  portrait::Reach reach(true);
  if (!side.high && is_state(system, name)) {
    portrait::Settings settings = settings_of(request, Starts::Optional);
    look_for_equilibria(request, settings, level_seconds);
    reach = portrait::reach_of_state(settings, std::ranges::find(system.states, name) - system.states.begin());
  } else if (system.values.contains(name)) {
    const double value = evaluate(system.values.at(name));
    reach = portrait::Reach(value > 0);
    reach.hold(value, 1);
  }
  return reach.range(side, 10);
}

/// Each `eq(x)` is a coordinate of the equilibrium that is chosen at that value of the variable.
portrait::Curve equilibrium_curve(const Request& request, const Expr& formula, const Expr& variable) {
  return [&request, variable, general = write_out(request.model),
          valued = request.valued(formula, {variable})](double value) {
    System system = general;
    system.values[variable] = rational_near(value, 1e-12);
    Values values{{variable, value}};
    try {
      const auto chosen = equilibria::choose_equilibrium(with_values(system), request.at).numeric;
      for (std::size_t i = 0; chosen && i < system.size(); ++i)
        values[equilibrium_symbol(system.states[i])] = chosen->at[i];
    } catch (const Error&) {
      return figure::gap.y;
    }
    return evaluate(valued, values);
  };
}

portrait::Curve plain_curve(const Request& request, const Expr& formula, const Expr& variable) {
  Exprs others = symbols_in(request.valued(substitute(formula, request.at), {variable}));
  std::erase(others, variable);
  if (!others.empty())
    fail("needs-value", phrase("{} has no value in this plot", others.front()),
         phrase("Give a state its value with `at`, and a parameter with `with`."));
  return [variable, valued = request.valued(substitute(formula, request.at), {variable})](double value) {
    return evaluate(valued, {{variable, value}});
  };
}

bool mentions_equilibrium(const System& system, const Expr& formula) {
  return std::ranges::any_of(system.states,
                             [&](const Expr& state) { return depends_on(formula, equilibrium_symbol(state)); });
}

} // namespace

Outcome plot_time(const Request& request) {
  portrait::Settings settings = settings_of(request, Starts::Required);
  const System& system = settings.front().system;
  std::vector<std::size_t> shown = chosen_states(request, system);
  for (std::size_t i = 0, count = shown.empty() ? system.size() : 0; i < count; ++i) shown.push_back(i);
  Exprs states;
  std::vector<Phrase> labels;
  for (const std::size_t i : shown) {
    states.push_back(system.states[i]);
    labels.push_back(just(system.states[i]));
  }
  return plot_along_orbits(request, std::move(settings), states, labels, shown);
}

Outcome plot_formulas(const Request& request) {
  const System system = write_out(request.model);
  const Expr variable = variable_of(request, system);
  if (variable == time_symbol() &&
      std::ranges::any_of(request.subjects, [&](const Expr& f) { return depends_on(f, system.states); })) {
    for (const Expr& name : symbols_in(request.subjects))
      if (name != variable && !is_state(system, name)) request.number(name);
    return plot_along_orbits(request, settings_of(request, Starts::Required), request.subjects, labels_of(request), {});
  }

  auto axes = requested_axes(request, variable, request.subjects);
  const portrait::Range range = range_of(request, system, axes[0]);
  results::Graphs graphs{labels_of(request)};
  std::vector<portrait::Graph> all;
  std::vector<portrait::Point> crossings;
  for (std::size_t i = 0, count = runs_of(request); i < count; ++i) {
    const Request run = request.at_grid_point(i);
    std::vector<portrait::Curve> curves;
    graphs.runs.push_back({name_of_run(request, i)});
    for (const Expr& formula : run.subjects) {
      const bool slow = mentions_equilibrium(system, formula);
      const portrait::Curve curve =
          slow ? equilibrium_curve(run, formula, variable) : plain_curve(run, formula, variable);
      all.push_back(portrait::graph_of(curve, range, slow ? 120 : 600));
      graphs.runs.back().pieces.push_back(all.back().pieces);
      if (!slow) curves.push_back(curve);
    }
    if (curves.size() == 2 && count <= 10)
      for (const double x : portrait::roots_of([&](double at) { return curves[0](at) - curves[1](at); }, range))
        crossings.push_back({x, curves[0](x)});
  }
  if (std::ranges::all_of(all, [](const portrait::Graph& graph) { return graph.pieces.empty(); }))
    fail("not-applicable",
         phrase("there is nothing to draw: no formula has a real value between {} and {}", range.low, range.high));
  axes[0] = results::axis_over(variable, range);
  if (const auto heights = portrait::heights_without_poles(all); heights && !axes[1].low && !axes[1].high) {
    axes[1].low = heights->low;
    axes[1].high = heights->high;
  }
  return plotted(request, results::formula_figure(graphs, crossings, axes));
}

} // namespace pop::commands
