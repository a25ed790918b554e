#include "interpreter/commands/plot_runs.hpp"

#include "interpreter/stepping.hpp"
#include "report/results/simulation.hpp"
#include "support/budget.hpp"

#include <algorithm>

namespace pop::commands {
namespace {

/// More lines than this fill a figure with ink.
constexpr std::size_t most_runs = 1000;
/// A page runs a model in JavaScript, and again at each move of a slider.
constexpr std::size_t most_live_states = 20;

bool has_start(const System& system) {
  return std::ranges::all_of(system.initial, [](const auto& value) { return value.has_value(); });
}

bool varies_start(const Request& request) { return std::ranges::any_of(request.grid, &Axis::initial); }

/// A parameter whose value is a formula of others follows their sliders.
System with_derived_parameters(System system, const Model& model) {
  Bindings formulas;
  for (const Parameter& parameter : model.parameters)
    if (const auto& formula = parameter.value.formula; parameter.ranges.empty() && formula && !formula->is_constant())
      formulas[symbol(parameter.name)] = *formula;
  for (std::size_t pass = 0; pass < formulas.size(); ++pass) {
    system.rates = substitute(system.rates, formulas);
    for (auto& initial : system.initial)
      if (initial) initial = substitute(*initial, formulas);
  }
  return system;
}

} // namespace

std::size_t runs_of(const Request& request) {
  const std::size_t count = request.grid_size();
  if (count > most_runs)
    fail("too-large", phrase("a figure overlays at most {} runs, and this `for` has {}", most_runs, count));
  return count;
}

Phrase name_of_run(const Request& request, std::size_t index, bool with_starts) {
  Series values{{}, Series::Kind::Commas};
  for (auto axis = request.grid.rbegin(); axis != request.grid.rend(); index /= axis->values.size(), ++axis)
    if (with_starts || !axis->initial)
      values.items.insert(values.items.begin(),
                          phrase("{} = {}", symbol(axis->key()), axis->values[index % axis->values.size()]));
  return values.items.empty() ? Phrase{} : just(values);
}

portrait::Settings settings_of(const Request& request, Starts starts) {
  portrait::Settings settings;
  for (std::size_t i = 0, count = runs_of(request); i < count; ++i) {
    check_budget();
    const Model model = request.at_grid_point(i).model;
    const System system = write_out(model);
    if (system.size() == 0) fail("not-applicable", phrase("there is no equation to plot"));
    auto setting = std::ranges::find_if(
        settings, [&](const portrait::Setting& other) { return other.system.values == system.values; });
    if (setting == settings.end()) {
      settings.emplace_back(system).name = name_of_run(request, i, false);
      setting = settings.end() - 1;
    }
    if (starts == Starts::Unused || (starts == Starts::Optional && !has_start(system) && !varies_start(request)))
      continue;
    const portrait::State start = initial_values(system);
    // A simulator refuses such a start, and says why.
    if (!setting->in_domain(start)) simulation::Simulator(model, {{0, 1, 1}});
    setting->starts.push_back({start, name_of_run(request, i)});
  }
  return settings;
}

void look_for_equilibria(const Request& request, portrait::Settings& settings, double seconds) {
  const Exprs& states = settings.front().system.states;
  Exprs window;
  for (const Expr& bound : conjuncts_of(request.region))
    if (std::ranges::any_of(states, [&](const Expr& state) { return is_window(request, bound, state); }))
      window.push_back(less_equal(bound.arg(0), bound.arg(1)));
  for (portrait::Setting& setting : settings)
    setting.look_for_equilibria(seconds / static_cast<double>(settings.size()), all_of(window));
}

portrait::Side side_of(const figure::Axis& axis) { return {axis.low, axis.high, axis.log}; }

portrait::Timing timing_of(Request request) {
  const std::vector<std::string_view> integrators = integrator_names();
  std::erase_if(request.methods, [&](const std::string& name) { return std::ranges::count(integrators, name) == 0; });
  const Range range = request.ranges.empty() ? Range{} : request.ranges.front();
  const simulation::Plan plan = plan_of(request, 1);
  portrait::Timing timing{plan.times.from(), std::nullopt, plan.stepping};
  if (range.to) timing.to = plan.times.to();
  if (timing.to && !(*timing.to > timing.from))
    fail("bad-range", phrase("the end of the range must come after its start"));
  if (numeric::has_fixed_step(plan.stepping.method) && !range.to && !range.step)
    fail("bad-range", phrase("a method with fixed steps needs `step` or `to`"));
  return timing;
}

void warn_of_ending(const numeric::Ending& ending, const Request& request, std::vector<Diagnostic>& warnings) {
  if (!warnings.empty()) return;
  if (ending.stop == numeric::Stop::Observer)
    warnings.push_back(
        warning("orbit-cut-short", phrase("the orbit is drawn only up to {} = {}", time_symbol(), ending.t)));
  else
    warnings = results::SimulationWriter(request.model, {{0, 1, 1}}).warnings(ending);
}

void make_live(figure::Figure& figure, figure::Live live, const Request& request, const portrait::Settings& settings) {
  const auto sliders = request.options.find("interactive");
  const bool wanted = sliders != request.options.end() || std::ranges::count(request.methods, "interactive") > 0;
  const portrait::Setting& setting = settings.front();
  if (settings.size() > 1 || setting.system.size() > most_live_states) {
    if (!wanted) return;
    fail("bad-option",
         phrase("an interactive figure has at most {} states, and its `for` varies only the start", most_live_states));
  }
  live.system = with_derived_parameters(setting.system, request.model);
  live.values = setting.parameters;
  if (varies_start(request) || !has_start(setting.system))
    for (const portrait::Start& start : setting.starts) live.starts.push_back(start.state);
  std::vector<figure::SliderRequest> names;
  if (sliders != request.options.end())
    for (const std::string& word : sliders->second.words)
      if (word != "true") names.push_back({word});
  figure.live =
      std::make_shared<const figure::Live>(wanted ? figure::with_sliders(std::move(live), names) : std::move(live));
}

Outcome plotted(const Request& request, figure::Figure figure, const portrait::Settings& settings,
                const std::vector<Diagnostic>& warnings) {
  Outcome outcome = plotted(request, std::move(figure));
  outcome.warnings.insert(outcome.warnings.end(), warnings.begin(), warnings.end());
  const auto is_doubtful = [](const portrait::Setting& setting) {
    return is_autonomous(setting.system) && !setting.equilibria.complete;
  };
  if (std::ranges::any_of(settings, is_doubtful))
    outcome.report.say(phrase("The model may have other equilibria than those marked."), Tone::Note);
  return outcome;
}

} // namespace pop::commands
