#include "report/results/dynamics.hpp"

#include <algorithm>
#include <cmath>

namespace pop::results {
namespace {

using equilibria::Stability;
using orbit::Kind;
using Vector = std::vector<double>;

/// More cycles than this get a row each, and more points than that are left to the JSON.
constexpr std::size_t most_detailed = 3, most_points_shown = 6, most_states_named = 6;

const char* key_of(Kind kind) {
  constexpr std::array keys{"equilibrium", "periodic", "quasiperiodic", "chaotic", "unbounded", "unknown"};
  return keys.at(static_cast<std::size_t>(kind));
}

Report::Table extent_table(const System& system, const Vector& min, const Vector& max, const Vector& mean) {
  Report::Table table{{just(""), phrase("minimum"), phrase("maximum"), phrase("mean")}};
  for (std::size_t i = 0; i < system.size(); ++i)
    table.rows.push_back({just(system.states[i]), just(min[i]), just(max[i]), just(mean[i])});
  return table;
}

void add_extent(Data& data, const System& system, const Vector& min, const Vector& max, const Vector& mean) {
  const auto point = [&](const Vector& values) { return values.empty() ? Data() : Data::point(system.states, values); };
  data.set("min", point(min)).set("max", point(max)).set("mean", point(mean));
}

/// A mean over a finite run is good to about three digits.
double rounded(double value, double size = 0) {
  if (std::abs(value) < 1e-290 || !std::isfinite(value)) return value;
  const double unit = std::pow(10, std::floor(std::log10(std::max(std::abs(value), size))) - 2);
  return std::round(value / unit) * unit + 0.0;
}

Phrase headline(const System& system, const orbit::Fate& fate) {
  switch (fate.kind) {
  case Kind::Equilibrium:
    return system.is_map ? phrase("The orbit tends to the fixed point {}.", state_phrase(system, fate.at))
                         : phrase("The orbit tends to the equilibrium {}.", state_phrase(system, fate.at));
  case Kind::Periodic:
    if (fate.neutral)
      return phrase("The orbit runs round a closed curve with period {}. It is not an isolated attracting cycle.",
                    *fate.period);
    return phrase("The orbit tends to a cycle of period {}.", *fate.period);
  case Kind::Quasiperiodic:
    return phrase("The orbit is quasiperiodic: it never closes, and its neighbours do not run away from it.");
  case Kind::Chaotic:
    return phrase(
        "The orbit is chaotic: its largest Lyapunov exponent is about {}, so a small error doubles in a time {}.",
        rounded(*fate.exponent), rounded(std::log(2.0) / *fate.exponent));
  case Kind::Unbounded: return phrase("The orbit is unbounded.");
  case Kind::Unknown: break;
  }
  return phrase("Where the orbit ends up is unknown: {}.", fate.reason);
}

Phrase stability_word(Stability stability) {
  if (stability == Stability::AsymptoticallyStable) return phrase("stable");
  return stability == Stability::Unstable ? phrase("unstable") : phrase("undecided");
}

Phrase cycle_headline(const cycles::Cycle& cycle) {
  const Phrase multipliers = cycle.multipliers.size() == 1
                                 ? phrase("Its Floquet multiplier is {}.", complex_numbers(cycle.multipliers))
                                 : phrase("Its Floquet multipliers are {}.", complex_numbers(cycle.multipliers));
  if (cycle.stability == Stability::AsymptoticallyStable)
    return phrase("A stable limit cycle of period {}. {}", cycle.period, multipliers);
  if (cycle.stability == Stability::Unstable)
    return phrase("An unstable limit cycle of period {}. {}", cycle.period, multipliers);
  return phrase("A limit cycle of period {}, of undecided stability. {}", cycle.period, multipliers);
}

Phrase points_of(const cycles::Cycle& cycle) {
  Series list{{}, Series::Kind::Commas};
  const std::size_t shown = most_points_shown / std::min<std::size_t>(cycle.min.size(), 3);
  for (std::size_t i = 0; i < std::min(shown, cycle.points.size()); ++i) list.items.push_back(tuple(cycle.points[i]));
  if (cycle.points.size() > shown) list.items.push_back(just("…"));
  return just(list);
}

Report::Table cycle_table(const System& system, const cycles::Cycles& cycles) {
  Report::Table table{{phrase("period"), phrase("stability"), phrase("multipliers"),
                       system.is_map ? phrase("points") : phrase("range of {}", system.states[0])}};
  for (const cycles::Cycle& cycle : cycles.found)
    table.rows.push_back({just(cycle.period), stability_word(cycle.stability), complex_numbers(cycle.multipliers),
                          system.is_map ? points_of(cycle) : phrase("{} to {}", cycle.min[0], cycle.max[0])});
  return table;
}

Phrase tally(const System& system, const cycles::Cycles& cycles) {
  const std::size_t count = cycles.found.size();
  if (cycles.count) return phrase("Proved: {}.", *cycles.count);
  if (cycles.missed) return phrase("The search found no cycle, so it has missed one: {}.", *cycles.missed);
  if (system.is_map && count == 0) return phrase("No orbit of period 2 to {} was found.", cycles.longest_period);
  if (system.is_map && count == 1) return phrase("One orbit of period 2 to {} was found.", cycles.longest_period);
  if (system.is_map) return phrase("{} orbits of period 2 to {} were found.", count, cycles.longest_period);
  if (count == 0) return phrase("No limit cycle was found.");
  return count == 1 ? phrase("One limit cycle was found.") : phrase("{} limit cycles were found.", count);
}

} // namespace

const char* stability_key(Stability stability) {
  constexpr std::array keys{"asymptotically stable", "stable", "unstable", "undecided"};
  return keys.at(static_cast<std::size_t>(stability));
}

Phrase state_phrase(const System& system, const Vector& state) {
  if (system.size() <= most_states_named) return phrase("{} = {}", tuple(system.states), tuple(state));
  return phrase("{} = {}, …, {} = {}", system.states[0], state[0], system.states.back(), state.back());
}

Report report_of(const System& system, const orbit::Fate& fate) {
  Report report;
  report.say(headline(system, fate), fate.kind == Kind::Unknown ? Tone::Unknown : Tone::Plain);
  if (fate.kind != Kind::Equilibrium && !fate.mean.empty()) {
    const auto shown = [&](Vector values) {
      for (std::size_t i = 0; fate.kind != Kind::Periodic && i < values.size(); ++i)
        values[i] = rounded(values[i], std::min(-fate.min[i], fate.max[i]));
      return values;
    };
    report.add(extent_table(system, shown(fate.min), shown(fate.max), shown(fate.mean)));
  }
  if (fate.kind == Kind::Equilibrium && system.size() > most_states_named) {
    Report::Table table{{just(""), phrase("level")}};
    for (std::size_t i = 0; i < system.size(); ++i) table.rows.push_back({just(system.states[i]), just(fate.at[i])});
    report.add(table);
  }
  const double exponent = fate.exponent.value_or(0);
  if (fate.kind != Kind::Chaotic && fate.kind != Kind::Unknown && exponent > 0)
    report.say(phrase("That is unstable, with exponent {}: the least disturbance would lead elsewhere.", exponent),
               Tone::Note);
  else if (fate.kind != Kind::Chaotic && exponent != 0 && std::isfinite(exponent))
    report.say(
        phrase("The largest Lyapunov exponent is {}.", fate.kind == Kind::Unknown ? rounded(exponent) : exponent));
  return report;
}

Data data_of(const System& system, const orbit::Fate& fate) {
  const auto number = [](std::optional<double> value) { return value ? Data(*value) : Data(); };
  Data data;
  data.set("kind", key_of(fate.kind));
  data.set("at", fate.at.empty() ? Data() : Data::point(system.states, fate.at)).set("period", number(fate.period));
  add_extent(data, system, fate.min, fate.max, fate.mean);
  data.set("exponent", number(fate.exponent));
  if (fate.kind == Kind::Unknown) data.set("reason", fate.reason);
  return data.set("evidence", "numerical");
}

Phrase summary_of(const System& system, const orbit::Fate& fate) {
  switch (fate.kind) {
  case Kind::Equilibrium: return state_phrase(system, fate.at);
  case Kind::Periodic: return phrase("cycle of period {}", *fate.period);
  case Kind::Quasiperiodic: return phrase("quasiperiodic motion");
  case Kind::Chaotic: return phrase("chaos");
  case Kind::Unbounded: return phrase("unbounded growth");
  case Kind::Unknown: break;
  }
  return fate.reason.empty() ? phrase("not settled") : phrase("unknown: {}", fate.reason);
}

Report report_of(const System& system, const cycles::Cycles& cycles) {
  Report report;
  report.say(tally(system, cycles), cycles.count ? Tone::Proved : Tone::Plain);
  if (cycles.found.size() > (system.is_map ? 0 : most_detailed)) {
    report.add(cycle_table(system, cycles));
  } else {
    for (const cycles::Cycle& cycle : cycles.found)
      report.say(cycle_headline(cycle)).add(extent_table(system, cycle.min, cycle.max, cycle.mean));
  }
  if (!cycles.totals.empty())
    report.say(phrase("The equations keep {}, as in the initial state.", series(cycles.totals)), Tone::Note);
  if (cycles.has_family)
    report.say(
        phrase("Closed orbits fill a region, as around a centre. They are not isolated, so they are not listed."));
  if (!cycles.finished)
    report.say(phrase("The time ran out before the search was over."), Tone::Unknown);
  else if (!cycles.count && !cycles.missed)
    report.say(phrase("The search is numerical: it does not prove that there is no other."), Tone::Note);
  return report;
}

Data data_of(const System& system, const cycles::Cycles& cycles) {
  Data::List list;
  for (const cycles::Cycle& cycle : cycles.found) {
    Data item;
    Data::List points;
    for (const Vector& point : cycle.points) points.push_back(Data::point(system.states, point));
    item.set("period", cycle.period).set("stability", stability_key(cycle.stability));
    add_extent(item, system, cycle.min, cycle.max, cycle.mean);
    list.push_back(item.set("multipliers", Data::list(cycle.multipliers)).set("points", std::move(points)));
  }
  Data data;
  data.set("cycles", std::move(list)).set("complete", cycles.count.has_value()).set("finished", cycles.finished);
  if (cycles.count) data.set("argument", *cycles.count);
  if (cycles.missed) data.set("missed", *cycles.missed);
  return data.set("family", cycles.has_family).set("evidence", cycles.count ? "proved" : "numerical");
}

} // namespace pop::results
