#include "interpreter/plotting.hpp"

#include <algorithm>
#include <cmath>

namespace pop::commands {
namespace {

using figure::Figure;

/// Below this nothing is legible, and above it a PNG needs hundreds of megabytes.
constexpr figure::Extent sizes{100, 6000};

void apply_window(const Request& request, figure::Axis& axis, const Exprs& names) {
  std::optional<double> low, high;
  for (const Expr& condition : conjuncts_of(request.region))
    for (const Expr& name : names) {
      if (!is_window(request, condition, name)) continue;
      const bool above = condition.arg(0) == name;
      const double end = request.number(condition.arg(above ? 1 : 0));
      if (!(std::abs(end) < 1e300)) fail("bad-range", phrase("the window of {} needs finite ends", name));
      if (above)
        high = std::min(end, high.value_or(end));
      else
        low = std::max(end, low.value_or(end));
      if (low && high && *low >= *high) fail("empty-region", phrase("the window of {} is empty", name));
    }
  if (low) axis.low = low;
  if (high) axis.high = high;
}

/// Whether `using log` asks for the horizontal and for the vertical axis.
std::array<bool, 2> logarithmic(const Request& request, const Exprs& across, const Exprs& up) {
  std::array<bool, 2> log{false, std::ranges::count(request.methods, "log") > 0};
  const auto option = request.options.find("log");
  if (option == request.options.end()) return log;
  const auto refuse = [&] {
    fail("bad-option", phrase("`log` must name an axis"), phrase("Write `log = x`, `log = y` or `log = [x, y]`."),
         option->second.span);
  };
  if (option->second.words.empty()) refuse();
  for (const std::string& word : option->second.words) {
    const auto among = [&](const Exprs& names) { return std::ranges::count(names, symbol(word)) > 0; };
    if (among(across) || among(up))
      log[among(across) ? 0 : 1] = true;
    else if (word == "x" || word == "y")
      log[word == "x" ? 0 : 1] = true;
    else if (word == "xy" || word == "both")
      log = {true, true};
    else
      refuse();
  }
  const auto& words = option->second.words;
  if (std::ranges::count(words, "x") > 0 && std::ranges::count(words, "y") > 0) log = {true, true};
  return log;
}

void make_logarithmic(figure::Axis& axis) {
  axis.log = true;
  if (axis.high && *axis.high <= 0) fail("bad-range", phrase("a logarithmic axis needs positive values"));
}

std::optional<figure::Point> requested_size(const Request& request) {
  const auto option = request.options.find("size");
  if (option == request.options.end()) return std::nullopt;
  const auto& [words, formulas, span] = option->second;
  figure::Point size;
  if (formulas.size() == 1 || formulas.size() == 2) {
    size.x = request.number(formulas[0]);
    size.y = formulas.size() == 2 ? request.number(formulas[1]) : std::max(sizes.low, 0.8 * size.x);
  } else if (words.size() == 1) {
    char* rest = nullptr;
    size.x = static_cast<double>(std::strtol(words[0].c_str(), &rest, 10));
    if (*rest == 'x') size.y = static_cast<double>(std::strtol(rest + 1, &rest, 10));
    if (*rest != '\0') size = {};
  }
  if (!sizes.contains(size.x) || !sizes.contains(size.y))
    fail("bad-option", phrase("`size` needs a width and a height between {} and {}", sizes.low, sizes.high),
         phrase("Write `size = [800, 600]`."), span);
  return figure::Point{std::round(size.x), std::round(size.y)};
}

Exprs states_of(const Request& request) {
  Exprs states;
  for (const State& state : request.model.states) states.push_back(symbol(state.name));
  return states;
}

/// A vertical axis with no name of its own is shared by the states and the subjects.
void apply_axes(const Request& request, Figure& figure, std::vector<Diagnostic>& warnings) {
  figure::Axis& x = figure.panels.back().x;
  figure::Panel& top = figure.panels.front();
  const Exprs across = x.name ? Exprs{*x.name} : Exprs{};
  Exprs up = top.y.name ? Exprs{*top.y.name} : states_of(request);
  if (!top.y.name) up.insert(up.end(), request.subjects.begin(), request.subjects.end());
  if (x.name) std::erase(up, *x.name);
  apply_window(request, x, across);
  apply_window(request, top.y, up);
  for (std::size_t i = 1; i < figure.panels.size(); ++i)
    if (const auto& name = figure.panels[i].y.name) {
      apply_window(request, figure.panels[i].y, {*name});
      up.push_back(*name);
    }

  const auto log = logarithmic(request, across, up);
  const bool has_cells = std::ranges::any_of(
      top.layers, [](const figure::Layer& layer) { return std::holds_alternative<figure::Raster>(layer.mark); });
  if (has_cells && ((log[0] && !x.log) || (log[1] && !top.y.log)))
    fail("bad-option", phrase("the cells of this figure are not spaced for a logarithmic axis"));
  if (log[0]) make_logarithmic(x);
  if (log[1]) make_logarithmic(top.y);
  for (figure::Panel& panel : figure.panels)
    if (log[1] && panel.y.name && std::ranges::count(states_of(request), *panel.y.name) > 0) make_logarithmic(panel.y);

  up.insert(up.end(), across.begin(), across.end());
  for (const Expr& condition : conjuncts_of(request.region))
    if (std::ranges::none_of(up, [&](const Expr& name) { return is_window(request, condition, name); }))
      warnings.push_back(
          warning("not-a-window", phrase("{} does not bound an axis, so it does not change the window", condition)));
}

} // namespace

bool is_window(const Request& request, const Expr& condition, const Expr& name) {
  if (!condition.is(Kind::Compare) || condition.relation() > Relation::LessEqual) return false;
  const bool above = condition.arg(0) == name;
  return above != (condition.arg(1) == name) && request.valued(condition.arg(above ? 1 : 0)).is_constant();
}

std::vector<std::string_view> plot_options(std::initializer_list<std::string_view> more) {
  std::vector<std::string_view> options{"title", "size", "log", "xlabel", "ylabel", "states"};
  options.insert(options.end(), more);
  return options;
}

std::vector<std::size_t> chosen_states(const Request& request, const System& system) {
  const auto option = request.options.find("states");
  if (option == request.options.end()) return {};
  Exprs names = option->second.formulas;
  if (names.size() < option->second.words.size()) {
    names.clear();
    for (const std::string& word : option->second.words) names.push_back(symbol(word));
  }
  std::vector<std::size_t> chosen;
  for (const Expr& name : names) {
    const std::size_t index = std::ranges::find(system.states, name) - system.states.begin();
    if (index == system.size())
      fail("bad-option", phrase("{} is not a state", name),
           system.size() > 12 ? Phrase{} : phrase("The states are {}.", series(system.states)), option->second.span);
    if (std::ranges::count(chosen, index) > 0)
      fail("bad-option", phrase("`states` names {} twice", name), {}, option->second.span);
    chosen.push_back(index);
  }
  return chosen;
}

std::array<std::size_t, 2> chosen_plane(const Request& request, const System& system) {
  const std::vector<std::size_t> chosen = chosen_states(request, system);
  if (chosen.empty()) return {0, 1};
  if (chosen.size() != 2)
    fail("bad-option", phrase("this figure shows two states"), phrase("Write `states = [x, z]`."),
         request.options.at("states").span);
  return {chosen[0], chosen[1]};
}

std::array<figure::Axis, 2> requested_axes(const Request& request, const Expr& across, const Expr& up) {
  return requested_axes(request, across, Exprs{up});
}

std::array<figure::Axis, 2> requested_axes(const Request& request, const Expr& across, const Exprs& up) {
  if (request.region.is_false()) fail("empty-region", phrase("the window is empty"));
  std::array axes{figure::axis_of(across), up.size() == 1 ? figure::axis_of(up[0]) : figure::Axis{}};
  apply_window(request, axes[0], {across});
  apply_window(request, axes[1], up);
  const auto log = logarithmic(request, {across}, up);
  for (const std::size_t i : {0, 1})
    if (log[i]) make_logarithmic(axes[i]);
  return axes;
}

Outcome plotted(const Request& request, Figure figure) {
  Outcome outcome;
  apply_axes(request, figure, outcome.warnings);
  outcome.data.set("evidence", "numerical");
  if (const auto title = request.word_option("title")) figure.title = just(*title);
  if (const auto label = request.word_option("xlabel")) figure.panels.back().x.label = just(*label);
  if (const auto label = request.word_option("ylabel")) figure.panels.front().y.label = just(*label);
  figure.size = requested_size(request);
  figure.states.clear();
  for (const State& state : request.model.states) figure.states.push_back(state.name);
  outcome.report.add(Report::Picture{std::make_shared<const Figure>(std::move(figure))});
  return outcome;
}

} // namespace pop::commands
