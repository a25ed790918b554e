#include "report/results/simulation.hpp"

#include <cmath>

namespace pop::results {
namespace {

using numeric::Method;
using numeric::Stop;

constexpr std::size_t most_rows = 21, most_columns = 7, most_named = 6;

const char* reason_of(Stop stop) {
  return stop == Stop::BlowUp ? "blow-up" : stop == Stop::LeftDomain ? "left domain" : "undefined";
}

Diagnostic stop_warning(Stop stop, const Phrase& message, const Phrase& help) {
  if (stop == Stop::BlowUp) return warning("blow-up", message, help);
  return stop == Stop::LeftDomain ? warning("left-domain", message, help) : warning("undefined-rate", message, help);
}

Diagnostic chatter_warning() {
  return warning("chattering",
                 phrase("switches came too fast to be located, so the result is less accurate than `tol`"),
                 phrase("A smooth response in place of the threshold avoids this."));
}

Phrase outcome_of(const numeric::Ending& ending) {
  if (ending.stop == Stop::BlowUp) return phrase("blow-up at t = {}", ending.t);
  if (ending.stop == Stop::LeftDomain) return phrase("out of the domain at t = {}", ending.t);
  return ending.failed() ? phrase("undefined at t = {}", ending.t) : just("");
}

/// A long time keeps its digits, where six would show 1000000 and 1000001 alike.
Phrase key_cell(double value) {
  return value == std::round(value) && std::abs(value) < 1e12 ? just(static_cast<long>(value)) : just(value);
}

Phrase from_logarithm(double logarithm) {
  if (logarithm < -1e9) return phrase("10^({})", logarithm);
  const double exponent = std::floor(logarithm + 1e-4);
  return phrase("{}e{}", std::round(100 * std::pow(10, logarithm - exponent)) / 100, static_cast<long>(exponent));
}

} // namespace

SimulationWriter::SimulationWriter(const Model& model, const simulation::Plan& plan)
    : names_(simulation::state_names(model)), is_map_(model.is_map), plan_(plan) {}

std::vector<std::size_t> SimulationWriter::ends_to_show(std::size_t first, std::size_t end) {
  constexpr std::size_t at_each_end = 6;
  std::vector<std::size_t> shown;
  for (std::size_t i = first; i < end; ++i) {
    if (end - first > most_rows && i == first + at_each_end) i = end - at_each_end;
    shown.push_back(i);
  }
  return shown;
}

std::vector<std::size_t> SimulationWriter::samples_to_show(std::size_t count) const {
  // Every tenth generation of a map would hide a cycle.
  if (is_map_ || count <= most_rows) return ends_to_show(0, count);
  std::vector<std::size_t> shown;
  for (std::size_t i = 0; i + 1 < count; i += (count + 8) / 10) shown.push_back(i);
  shown.push_back(count - 1);
  return shown;
}

Phrase SimulationWriter::method() const {
  const numeric::Stepping& stepping = plan_.stepping;
  if (is_map_) return phrase("by iteration");
  switch (stepping.method) {
  case Method::Euler: return phrase("by Euler's method with step {}", stepping.step);
  case Method::Heun: return phrase("by Heun's method with step {}", stepping.step);
  case Method::Trapezoid: return phrase("by the trapezoid rule with step {}", stepping.step);
  case Method::Rk4: return phrase("by the classical Runge–Kutta method with step {}", stepping.step);
  case Method::Dopri5: return phrase("by Dormand and Prince's method with relative tolerance {}", stepping.tolerance);
  case Method::Fehlberg78: return phrase("by Fehlberg's method with relative tolerance {}", stepping.tolerance);
  case Method::Rosenbrock: return phrase("by Rosenbrock's method with relative tolerance {}", stepping.tolerance);
  default: return phrase("with relative tolerance {}", stepping.tolerance);
  }
}

Report::Table SimulationWriter::table(const std::vector<std::string>& keys, const std::vector<Row>& rows,
                                      bool marks_gaps) const {
  const bool has_outcomes = std::ranges::any_of(rows, [](const Row& row) { return row.ending.failed(); });
  const auto add_states = [&](std::vector<Phrase>& cells, const auto& cell) {
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (names_.size() > most_columns && i == most_columns - 3) {
        cells.push_back(just("…"));
        i = names_.size() - 1;
      }
      cells.push_back(cell(i));
    }
  };
  Report::Table table;
  for (const std::string& key : keys) table.header.push_back(just(symbol(key)));
  add_states(table.header, [&](std::size_t i) { return just(symbol(names_[i])); });
  if (has_outcomes) table.header.push_back(phrase("stopped"));
  for (std::size_t r = 0; r < rows.size(); ++r) {
    if (marks_gaps && r > 0 && rows[r].index > rows[r - 1].index + 1)
      table.rows.emplace_back(table.header.size(), just("…"));
    std::vector<Phrase>& cells = table.rows.emplace_back();
    for (const double key : rows[r].keys) cells.push_back(key_cell(key));
    add_states(cells, [&](std::size_t i) { return rows[r].ending.failed() ? just("") : just(rows[r].state[i]); });
    if (has_outcomes) cells.push_back(outcome_of(rows[r].ending));
  }
  return table;
}

Report SimulationWriter::report(const simulation::Run& run, const std::vector<Row>& rows) const {
  Report report;
  report.say(phrase("From t = {} to {}, {}:", key_cell(plan_.times.from()), key_cell(plan_.times.to()), method()));
  report.add(table({"t"}, rows, is_map_));
  const numeric::Ending& ending = run.ending;
  if (names_.size() > most_columns) {
    const auto [least, most] = std::ranges::minmax(run.final);
    report.say(phrase("The {} states end between {} and {}.", names_.size(), least, most));
  }
  if (ending.failed()) report.say(phrase("Stopped early: {}.", outcome_of(ending)));
  if (ending.extinct.size() > most_named)
    report.say(phrase("{} states die out in finite time.", ending.extinct.size()));
  else
    for (const auto& [state, t] : ending.extinct)
      report.say(phrase("{} dies out at t = {}: it reaches exactly 0 and stays there.", symbol(names_[state]), t));
  if (run.faint.size() > most_named)
    report.say(phrase("{} states end too small to show, but are not 0.", run.faint.size()));
  else
    for (const auto& [state, logarithm] : run.faint)
      report.say(phrase("{} is not 0: its size ends near {}.", symbol(names_[state]), from_logarithm(logarithm)));
  if (ending.slid) report.say(phrase("The orbit slides along a threshold that both sides push it toward."), Tone::Note);
  if (ending.stiff) report.say(phrase("The equations are stiff, so an implicit method took over."), Tone::Note);
  return report;
}

Report SimulationWriter::report(const std::vector<std::string>& keys, const Tally& tally,
                                const std::vector<Row>& rows) const {
  Report report;
  if (tally.runs == 0) return report.say(phrase("This shard has no run."));
  const Phrase to = key_cell(plan_.times.to());
  report.say(tally.runs == 1 ? phrase("The state at t = {}, {}:", to, method())
                             : phrase("The state at t = {} in {} runs, {}:", to, tally.runs, method()));
  report.add(table(keys, rows, true));
  if (tally.extinct > 0) report.say(phrase("A state dies out in finite time in {} of the runs.", tally.extinct));
  if (tally.faint > 0)
    report.say(phrase("In {} of the runs a state shows as 0 only because it is too small to write.", tally.faint));
  return report;
}

Phrase SimulationWriter::stop_message(const numeric::Ending& ending) const {
  const std::string& name = names_[ending.state];
  if (ending.stop == Stop::BlowUp)
    return phrase("`{}` tends to infinity, or grows too large to compute, at t = {}", name, ending.t);
  if (ending.stop == Stop::LeftDomain)
    return phrase("`{}` turns negative at t = {}, and so leaves the domain", name, ending.t);
  if (!is_map_ && plan_.stepping.method == Method::Trapezoid)
    return phrase("the trapezoid rule finds no value of `{}` at t = {}", name, ending.t);
  return phrase("the equation for `{}` has no finite real value at t = {}", name, ending.t);
}

Phrase SimulationWriter::stop_help(const numeric::Ending& ending) const {
  const std::string& name = names_[ending.state];
  const std::string declared = name.substr(0, name.find('['));
  const bool is_fixed = !is_map_ && numeric::has_fixed_step(plan_.stepping.method);
  if (ending.stop == Stop::LeftDomain && is_fixed)
    return phrase("The step may be too long. To see the negative values, declare `state {} : real`.", declared);
  if (ending.stop == Stop::LeftDomain)
    return phrase("If it may take either sign, declare `state {} : real`.", declared);
  if (is_fixed) return phrase("The step may be too long.");
  return ending.stop == Stop::BlowUp
             ? Phrase()
             : phrase("Look for a division by 0, or the root or logarithm of a negative number.");
}

std::vector<Diagnostic> SimulationWriter::warnings(const numeric::Ending& ending) const {
  std::vector<Diagnostic> found;
  if (ending.failed()) found.push_back(stop_warning(ending.stop, stop_message(ending), stop_help(ending)));
  if (ending.chattered) found.push_back(chatter_warning());
  return found;
}

std::vector<Diagnostic> SimulationWriter::warnings(const std::vector<std::string>& keys, const Tally& tally) const {
  std::vector<Diagnostic> found;
  for (const auto& [stop, runs] : tally.stopped) {
    const auto& [count, first] = runs;
    Series point{{}, Series::Kind::Commas};
    for (std::size_t i = 0; i < keys.size(); ++i) point.items.push_back(phrase("{} = {}", keys[i], first.keys[i]));
    const Phrase cause = stop_message(first.ending);
    found.push_back(stop_warning(stop,
                                 count == 1
                                     ? phrase("the run with {} stops early: {}", point, cause)
                                     : phrase("{} runs stop early; in the first, with {}, {}", count, point, cause),
                                 stop_help(first.ending)));
  }
  if (tally.chattered > 0) found.push_back(chatter_warning());
  return found;
}

void SimulationWriter::add_series(Data& data, std::span<const double> samples) const {
  const std::size_t count = samples.size() / names_.size();
  Data::List times;
  for (std::size_t sample = 0; sample < count; ++sample) times.emplace_back(plan_.times[sample]);
  Data::Object series;
  for (std::size_t i = 0; i < names_.size(); ++i) {
    Data::List values;
    values.reserve(count);
    for (std::size_t sample = 0; sample < count; ++sample) values.emplace_back(samples[sample * names_.size() + i]);
    series.emplace_back(names_[i], std::move(values));
  }
  data.set("t", std::move(times)).set("series", std::move(series));
}

void SimulationWriter::add_ending(Data& data, std::span<const double> final, const numeric::Ending& ending) const {
  Data::Object point, extinct;
  for (std::size_t i = 0; i < names_.size(); ++i) point.emplace_back(names_[i], final[i]);
  for (const auto& [state, t] : ending.extinct) extinct.emplace_back(names_[state], t);
  data.set("final", std::move(point)).set("extinct", std::move(extinct));
  data.set("stopped",
           ending.failed() ? Data(Data::Object{{"reason", reason_of(ending.stop)}, {"t", ending.t}}) : Data());
  data.set("evidence", "numerical");
}

void SimulationWriter::add_faint(Data& data, const simulation::Run& run) const {
  Data::Object logarithms;
  for (const auto& [state, logarithm] : run.faint) logarithms.emplace_back(names_[state], logarithm);
  if (!logarithms.empty()) data.set("log10", std::move(logarithms));
}

} // namespace pop::results
