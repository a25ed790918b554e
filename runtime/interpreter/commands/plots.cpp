#include "analysis/integral/integral.hpp"
#include "analysis/lyapunov/lyapunov.hpp"
#include "interpreter/commands/commands.hpp"
#include "interpreter/commands/plot_runs.hpp"
#include "interpreter/stepping.hpp"
#include "report/results/portraits.hpp"
#include "support/budget.hpp"

#include <algorithm>

namespace pop::commands {
namespace {

using figure::Live;

constexpr double equilibrium_seconds = 10;
/// In a projection of a larger system they are an aid, and not worth a long search.
constexpr std::size_t most_states_for_markers = 6;

portrait::Settings scalar_settings(const Request& request, Starts starts) {
  portrait::Settings settings = settings_of(request, starts);
  require_size(settings.front().system, 1, request.verb);
  require_autonomous(settings.front().system, request.verb);
  look_for_equilibria(request, settings, equilibrium_seconds);
  return settings;
}

Outcome plot_rate(const Request& request) {
  const portrait::Settings settings = scalar_settings(request, Starts::Optional);
  const System& system = settings.front().system;
  const auto axes = requested_axes(request, system.states[0], system.rates[0]);
  return plotted(request, results::rate_figure(portrait::rate_picture(settings, side_of(axes[0])), settings), settings,
                 {});
}

Outcome plot_cobweb(const Request& request) {
  if (!request.model.is_map)
    fail("not-applicable", phrase("a cobweb needs a map, and this model is a flow"),
         phrase("`plot rate` draws the phase line of a flow."));
  portrait::Settings settings = scalar_settings(request, Starts::Optional);
  const Expr state = settings.front().system.states[0];
  const auto axes = requested_axes(request, state, state);
  portrait::Side side = side_of(axes[0]);
  side.log = axes[0].log || axes[1].log;
  const portrait::Cobweb picture = portrait::cobweb(settings, side, timing_of(request));
  std::vector<Diagnostic> warnings;
  for (const auto& web : picture.webs) warn_of_ending(web.ending, request, warnings);
  figure::Figure figure = results::cobweb_figure(picture, settings);
  const bool fixed = side.high.has_value();
  make_live(figure,
            {.kind = Live::Kind::Cobweb,
             .shown = {0},
             .to = std::max(picture.generations, 60.0),
             .fixed_x = fixed,
             .fixed_y = fixed},
            request, settings);
  return plotted(request, std::move(figure), settings, warnings);
}

Outcome plot_tracedet(const Request& request) {
  portrait::Settings settings = settings_of(request, Starts::Unused);
  require_size(settings.front().system, 2, request.verb);
  require_autonomous(settings.front().system, request.verb);
  look_for_equilibria(request, settings, equilibrium_seconds);
  Outcome outcome = plotted(request, results::trace_determinant_figure(settings), settings, {});
  const auto has_unplaced = [](const portrait::Setting& setting) {
    return !setting.equilibria.continua.empty() ||
           std::ranges::any_of(setting.equilibria.isolated, [](const auto& e) { return e.eigenvalues.empty(); });
  };
  if (std::ranges::any_of(settings, has_unplaced))
    outcome.report.say(phrase("Equilibria that are not isolated, or have no Jacobian, are not shown."), Tone::Note);
  return outcome;
}

std::optional<Expr> searched_levels(const Request& request, const System& system) {
  const auto asked = [&](const char* method) { return std::ranges::count(request.methods, method) > 0; };
  if (!asked("lyapunov") && !asked("integral")) return std::nullopt;
  require_autonomous(system, request.verb);
  const auto search = [&] {
    if (asked("integral")) return integral::search(system, interior(system)).function;
    return lyapunov::search({system, equilibria::choose_equilibrium(system, request.at), interior(system)}).function;
  };
  const auto found = within(equilibrium_seconds, search);
  if (!found || !*found)
    fail("not-applicable",
         asked("integral") ? phrase("no first integral was found") : phrase("no Lyapunov function was found"),
         phrase("Give the function, as in `using levels = x^2 + y^2`."));
  return *found;
}

/// The function of `using lyapunov`, `integral` or `levels`, with numbers for `eq(x)`.
std::optional<Expr> requested_levels(const Request& request, const portrait::Settings& settings) {
  const System& general = settings.front().system;
  const System system = with_values(general);
  std::optional<Expr> function = searched_levels(request, system);
  for (const char* name : {"lyapunov", "integral", "levels"})
    if (const auto option = request.options.find(name); option != request.options.end()) {
      if (option->second.formulas.size() != 1)
        fail("bad-option", phrase("`{}` needs one formula", name), {}, option->second.span);
      function = option->second.formulas.front();
    }
  if (!function) return function;
  if (!portrait::has_scenery(system) || settings.size() > 1)
    fail("bad-option", phrase("level curves need two states, no `t`, and one set of parameter values"));
  Expr valued = substitute(*function, general.values);
  if (depends_on(valued, Exprs{equilibrium_symbol(system.states[0]), equilibrium_symbol(system.states[1])})) {
    const auto at = equilibria::choose_equilibrium(system, request.at).numeric.value().at;
    for (const std::size_t i : {0, 1})
      valued = substitute(valued, {{equilibrium_symbol(system.states[i]), exactly(at[i])}});
  }
  for (const Expr& name : symbols_in(valued))
    if (std::ranges::count(system.states, name) == 0) request.number(name);
  return valued;
}

void hide_parts(const Request& request, portrait::PhaseQuestion& question) {
  const auto option = request.options.find("hide");
  if (option == request.options.end()) return;
  const std::map<std::string, bool*> parts{{"field", &question.field},
                                           {"nullclines", &question.nullclines},
                                           {"separatrices", &question.separatrices},
                                           {"cycles", &question.cycles},
                                           {"orbits", &question.orbits}};
  const auto& words = option->second.words;
  if (words.empty() || !std::ranges::all_of(words, [&](const std::string& word) { return parts.contains(word); }))
    fail("bad-option", phrase("`hide` takes `field`, `nullclines`, `separatrices`, `cycles` or `orbits`"), {},
         option->second.span);
  for (const std::string& word : words) *parts.at(word) = false;
}

/// Two states whose rates mention no other, as S and I in an epidemic, have a planar portrait of their own.
void reduce_to_plane(portrait::Settings& settings, std::array<std::size_t, 2>& plane) {
  const std::array<std::size_t, 2> kept = plane;
  for (portrait::Setting& setting : settings) {
    const auto part = portrait::closed_subsystem(setting.system, {kept[0], kept[1]});
    if (!part) return;
    portrait::Setting reduced(*part);
    reduced.name = setting.name;
    for (const portrait::Start& start : setting.starts)
      reduced.starts.push_back({{start.state[kept[0]], start.state[kept[1]]}, start.name});
    setting = std::move(reduced);
    plane = {0, 1};
  }
}

Outcome plot_phase(const Request& request) {
  portrait::Settings settings = settings_of(request, Starts::Optional);
  if (settings.front().system.size() == 1) return request.model.is_map ? plot_cobweb(request) : plot_rate(request);
  portrait::PhaseQuestion question{.plane = chosen_plane(request, settings.front().system),
                                   .timing = timing_of(request)};
  reduce_to_plane(settings, question.plane);
  const System& system = settings.front().system;
  if (!portrait::has_scenery(system) && settings.front().starts.empty()) initial_values(system);
  const auto axes = requested_axes(request, system.states[question.plane[0]], system.states[question.plane[1]]);
  question.sides = {side_of(axes[0]), side_of(axes[1])};
  if (results::Overlay(settings.size()).is_crowd() && !settings.front().starts.empty())
    question.nullclines = question.cycles = false;
  hide_parts(request, question);
  question.levels = requested_levels(request, settings);
  if (system.size() <= most_states_for_markers) look_for_equilibria(request, settings, equilibrium_seconds);

  const portrait::PhasePortrait picture = portrait::phase_portrait(settings, question);
  std::vector<Diagnostic> warnings;
  for (const portrait::Scenery& scenery : picture.sceneries)
    for (const portrait::Orbit& orbit : scenery.orbits) warn_of_ending(orbit.ending, request, warnings);
  figure::Figure figure = results::phase_figure(picture, settings, question);
  const double from = question.timing.from;
  make_live(figure,
            {.shown = {question.plane[0], question.plane[1]},
             .from = from,
             .to = from + picture.duration,
             .fixed_x = axes[0].high.has_value(),
             .fixed_y = axes[1].high.has_value()},
            request, settings);
  return plotted(request, std::move(figure), settings, warnings);
}

std::vector<std::string_view> with_integrators(std::initializer_list<std::string_view> methods) {
  std::vector<std::string_view> all = integrator_names();
  all.insert(all.end(), methods);
  return all;
}

} // namespace

std::vector<Command> plots() {
  using enum Clause;
  std::vector<Command> rows{
      {.verb = "plot time",
       .usage = "plot time [from A] [to B]",
       .summary = phrase("the states against time, with the levels of the equilibria"),
       .clauses = {On, Range, Using},
       .methods = with_integrators({"log", "interactive"}),
       .options = plot_options({"interactive", "tol"}),
       .run = plot_time,
       .example = "param r = 0.5, K = 100\nN' = r N (1 - N/K)\nplot time for N(0) in [5, 50, 150]"},
      {.verb = "plot rate",
       .usage = "plot rate",
       .summary = phrase("the rate of a model with one state, over its phase line"),
       .clauses = {On, Using},
       .options = plot_options(),
       .run = plot_rate,
       .example = "param r = 1, K = 100, H = 16\nN' = r N (1 - N/K) - H\nplot rate"},
      {.verb = "plot phase",
       .usage = "plot phase [to B]",
       .summary = phrase("the phase portrait: field, nullclines, equilibria, separatrices, cycles and orbits"),
       .clauses = {On, At, Range, Using},
       .methods = with_integrators({"lyapunov", "integral", "interactive"}),
       .options = plot_options({"lyapunov", "integral", "levels", "hide", "interactive", "tol"}),
       .run = plot_phase,
       .example = "x' = x (3 - x - 2 y)\ny' = y (2 - x - y)\nplot phase"},
      {.verb = "plot cobweb",
       .usage = "plot cobweb [to B]",
       .summary = phrase("the iterates of a map with one state, on its graph"),
       .clauses = {On, Range, Using},
       .methods = {"interactive"},
       .options = plot_options({"interactive"}),
       .run = plot_cobweb,
       .example = "param r = 3.2\nx(t+1) = r x (1 - x)\ninit x = 0.1\nplot cobweb"},
      {.verb = "plot tracedet",
       .usage = "plot tracedet",
       .summary = phrase("the equilibria of a planar model on the trace–determinant plane"),
       .clauses = {On, Using},
       .options = plot_options(),
       .run = plot_tracedet,
       .example = "x' = x (3 - x - 2 y)\ny' = y (2 - x - y)\nplot tracedet"},
      {.verb = "plot",
       .usage = "plot f, g over x [from A to B]",
       .summary = phrase("formulas against a state, a parameter or time"),
       .subject = Subject::Formulas,
       .clauses = {On, At, Range, Over, Using},
       .methods = {"log"},
       .options = plot_options(),
       .run = plot_formulas,
       .example =
           "param r = 1, K = 100, E = 0.4\nN' = r N (1 - N/K) - E N\nplot r N (1 - N/K), E N over N from 0 to K"},
  };
  for (Command& row : rows) {
    row.sweeps = true;
    row.budgeted = false;
  }
  return rows;
}

} // namespace pop::commands
