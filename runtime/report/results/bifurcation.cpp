#include "report/results/bifurcation.hpp"

#include "report/results/dynamics.hpp"

#include <algorithm>
#include <cmath>

namespace pop::results {
namespace {

using namespace bifurcation;

constexpr std::size_t most_branches_shown = 12;

/// Ten digits, which is what a local point is good to.
Phrase precisely(double value, int digits = 10) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.*g", digits, value);
  const std::string digits_and_power = text.data();
  const std::size_t mark = digits_and_power.find('e');
  if (mark == std::string::npos) return just(notation(digits_and_power, digits_and_power));
  const std::string head = digits_and_power.substr(0, mark),
                    power = std::to_string(std::stoi(digits_and_power.substr(mark + 1)));
  return just(notation(head + "e" + power, head + " \\times 10^{" + power + "}"));
}

Phrase kind_of(const Bifurcation& point) {
  if (point.criticality == Criticality::Unknown) return name_of(point.type);
  return point.criticality == Criticality::Supercritical ? phrase("{}, supercritical", name_of(point.type))
                                                         : phrase("{}, subcritical", name_of(point.type));
}

Phrase place_of(const System& system, const Bifurcation& point) {
  if (!point.saddles.empty()) {
    Series saddles;
    for (const Vector& saddle : point.saddles) saddles.items.push_back(tuple(saddle));
    return phrase("a cycle meets {}", saddles);
  }
  const Phrase place =
      point.where.period > 0 ? phrase("cycle of period {}", point.where.period) : tuple(point.where.at);
  if (point.invader) return phrase("{}, for the invasion of {}", place, system.states[*point.invader]);
  if (point.on_cycle) return phrase("{}, on a cycle, which ends there", place);
  return point.type == Type::Hopf ? phrase("{}, with period {}", place, point.born_period) : place;
}

Report::Table point_table(const System& system, const Diagram& diagram) {
  Report::Table table{{just(diagram.span.parameter), phrase("bifurcation"), phrase("where")}};
  for (const Bifurcation& point : diagram.points) {
    Phrase value = precisely(point.where.value, point.saddles.empty() ? 10 : 7);
    if (point.exact && !point.exact->is_integer() && point.exact->size() < 16 &&
        (!point.exact->is_number() || Integer(1000000) % point.exact->number().get_den() != 0))
      value = phrase("{} ≈ {}", *point.exact, value);
    table.rows.push_back({value, kind_of(point), place_of(system, point)});
  }
  return table;
}

/// The ranges of the parameter over which a branch attracts.
Phrase stable_ranges(const Branch& branch) {
  std::vector<std::pair<double, double>> ranges;
  bool open = false;
  for (std::size_t i = 0; i + 1 < branch.samples.size(); ++i) {
    const Sample &from = branch.samples[i], &to = branch.samples[i + 1];
    const bool stable = attracts_between(from, to);
    if (stable && !open) ranges.emplace_back(from.value, from.value);
    if (stable) ranges.back() = {std::min(ranges.back().first, to.value), std::max(ranges.back().second, to.value)};
    open = stable;
  }
  Series list;
  std::ranges::sort(ranges);
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    const auto [low, high] = ranges[i];
    const auto next_starts_at = [&](double value) {
      return i + 1 < ranges.size() && std::abs(ranges[i + 1].first - value) <= 1e-9 * (high - low);
    };
    // The next may be a mirror image, or the rest of this one where a closed branch was cut.
    if (next_starts_at(low) || next_starts_at(high))
      ranges[i + 1] = {low, std::max(high, ranges[i + 1].second)};
    else
      list.items.push_back(phrase("{} to {}", low, high));
  }
  if (std::ranges::all_of(branch.samples, [](const Sample& sample) { return std::isnan(sample.growth); }))
    return phrase("not known");
  return ranges.empty() ? phrase("nowhere") : just(list);
}

Phrase describe(const System& system, const Branch& branch) {
  const Sample& middle = branch.samples[branch.samples.size() / 2];
  Series absent;
  for (std::size_t i = 0; i < system.size(); ++i)
    if (system.nonnegative[i] && std::ranges::all_of(branch.samples, [&](const Sample& at) {
          return (branch.is_cycle() ? at.max : at.at)[i] == 0;
        }))
      absent.items.push_back(just(system.states[i]));
  Phrase name = system.is_map ? phrase("fixed points") : phrase("equilibria");
  if (branch.is_cycle()) {
    const auto [shortest, longest] = std::ranges::minmax(branch.samples, {}, &Sample::period);
    name = longest.period < (1 + 1e-6) * shortest.period
               ? phrase("cycles of period {}", middle.period)
               : phrase("cycles of period {} to {}", shortest.period, longest.period);
  }
  if (!branch.is_cycle() && std::ranges::all_of(branch.samples, [&](const Sample& at) { return at.at == middle.at; }))
    return state_phrase(system, middle.at);
  return absent.items.empty() ? name : phrase("{} without {}", name, absent);
}

Report::Table branch_table(const System& system, const Diagram& diagram) {
  Report::Table table{{phrase("branch"), just(diagram.span.parameter), phrase("stable range")}};
  for (const Branch& branch : diagram.branches) {
    const auto attracts = [](const Sample& sample) { return sample.growth < -1e-9; };
    const bool minor =
        std::ranges::none_of(branch.samples, attracts) || (system.is_map && branch.samples[0].period > 4);
    if (diagram.branches.size() > most_branches_shown && minor) continue;
    const auto [low, high] = std::ranges::minmax(branch.samples, {}, &Sample::value);
    table.rows.push_back({describe(system, branch), phrase("{} to {}", low.value, high.value), stable_ranges(branch)});
  }
  return table;
}

Phrase failure(Reason reason) {
  if (reason == Reason::LongPeriod) return phrase("its period grows without bound");
  if (reason == Reason::Undefined) return phrase("the rates have no value beyond");
  if (reason == Reason::TooLong) return phrase("it has taken too many steps");
  return phrase("Newton's method fails there, however short the step");
}

void add_remarks(Report& report, const std::vector<Phrase>& remarks, bool finished) {
  for (const Phrase& remark : remarks) report.say(remark, Tone::Note);
  if (!finished) report.say(phrase("The time ran out, so branches and points may be missing."), Tone::Unknown);
}

Phrase extremity(const Place& place) { return tuple(Vector(place.values.begin(), place.values.end())); }

Report::List threshold_list(const System& system, const Thresholds& thresholds) {
  Report::List list;
  for (const Threshold& threshold : thresholds.found) {
    const Exprs state(threshold.coordinates.begin(), threshold.coordinates.end() - 1);
    list.items.push_back(
        {phrase("{} at {} = {}", name_of(threshold.type), thresholds.parameter, threshold.coordinates.back())});
    list.items.push_back({phrase("{} = {}", tuple(system.states), tuple(state)), 1});
    for (const Expr& equation : threshold.equations) list.items.push_back({phrase("where {}", equal(equation, 0)), 1});
    if (!threshold.exists.is_true()) list.items.push_back({phrase("provided that {}", threshold.exists), 1});
  }
  return list;
}

} // namespace

Phrase name_of(Type type) {
  switch (type) {
  case Type::Fold: return phrase("fold");
  case Type::Transcritical: return phrase("transcritical");
  case Type::Pitchfork: return phrase("pitchfork");
  case Type::Hopf: return phrase("Hopf");
  case Type::PeriodDoubling: return phrase("period doubling");
  case Type::NeimarkSacker: return phrase("Neimark–Sacker");
  case Type::CycleFold: return phrase("fold of cycles");
  case Type::Homoclinic: return phrase("homoclinic");
  case Type::Heteroclinic: return phrase("heteroclinic");
  case Type::Cusp: return phrase("cusp");
  case Type::BogdanovTakens: return phrase("Bogdanov–Takens");
  case Type::Bautin: return phrase("Bautin");
  case Type::Resonance: return phrase("strong resonance");
  case Type::Chenciner: break;
  }
  return phrase("Chenciner");
}

Report caveats_of(const Diagram& diagram) {
  Report report;
  for (const Branch& branch : diagram.branches)
    for (const End& end : branch.ends) {
      if (!end.is_failure()) continue;
      const Expr& name = diagram.span.parameter;
      report.say(branch.is_cycle() ? phrase("A branch of cycles was not followed past {} = {}: {}.", name, end.value,
                                            failure(end.reason))
                                   : phrase("A branch of equilibria was not followed past {} = {}: {}.", name,
                                            end.value, failure(end.reason)),
                 Tone::Unknown);
    }
  add_remarks(report, diagram.remarks, diagram.finished);
  return report;
}

Report caveats_of(const Chart& chart) {
  Report report;
  for (const Curve& curve : chart.curves)
    for (std::size_t end = 0; end < 2; ++end)
      if (curve.ends[end].is_failure())
        report.say(phrase("A curve ({}) was not followed past {}: {}.", name_of(curve.type),
                          extremity(end == 0 ? curve.places.front() : curve.places.back()),
                          failure(curve.ends[end].reason)),
                   Tone::Unknown);
  add_remarks(report, chart.remarks, chart.finished);
  return report;
}

Report report_of(const System& system, const Diagram& diagram) {
  const auto& [name, from, to] = diagram.span;
  Report report;
  if (diagram.points.empty())
    report.say(phrase("No bifurcation was found as {} goes from {} to {}.", name, from, to));
  else
    report.say(phrase("Bifurcations as {} goes from {} to {}, found numerically:", name, from, to))
        .add(point_table(system, diagram));
  const Report::Table branches = branch_table(system, diagram);
  if (!branches.rows.empty()) report.add(branches);
  if (branches.rows.size() < diagram.branches.size())
    report.say(phrase("These are {} of {} branches: `into` a CSV file writes them all.", branches.rows.size(),
                      diagram.branches.size()),
               Tone::Note);
  for (const Cascade& cascade : diagram.cascades)
    report.say(phrase(
        "The cascade of {} doublings from {} = {} has gaps that shrink by a ratio {}, and so accumulates near {}.",
        cascade.values.size(), name, cascade.values[0], precisely(cascade.ratio, 4),
        precisely(cascade.accumulation, 7)));
  return report.append(caveats_of(diagram));
}

Report report_of(const System& system, const Chart& chart) {
  const Math plane = tuple(Exprs{chart.spans[0].parameter, chart.spans[1].parameter});
  Report report;
  Report::Table curves{{phrase("curve"), phrase("one end"), phrase("other end")}};
  for (const Curve& curve : chart.curves)
    curves.rows.push_back(
        {curve.invader ? phrase("{}, for the invasion of {}", name_of(curve.type), system.states[*curve.invader])
                       : name_of(curve.type),
         extremity(curve.places.front()), extremity(curve.places.back())});
  if (chart.curves.empty())
    report.say(phrase("No bifurcation of an equilibrium was found in this part of the plane {}.", plane));
  else
    report.say(phrase("Bifurcations of equilibria in the plane {}, found numerically:", plane)).add(curves);
  Report::Table points{
      {just(chart.spans[0].parameter), just(chart.spans[1].parameter), phrase("bifurcation"), phrase("where")}};
  for (const auto& [type, place] : chart.points)
    points.rows.push_back(
        {precisely(place.values[0], 8), precisely(place.values[1], 8), name_of(type), tuple(place.at)});
  if (!chart.points.empty()) report.add(points);
  return report.append(caveats_of(chart));
}

Report report_of(const System& system, const Thresholds& thresholds) {
  Report report;
  if (!thresholds.found.empty())
    report.say(phrase("Local bifurcations in {}:", thresholds.parameter)).add(threshold_list(system, thresholds));
  else if (thresholds.complete)
    report.say(phrase("No isolated equilibrium has a local bifurcation in {}.", thresholds.parameter));
  if (!thresholds.assumptions.empty())
    report.say(phrase("This assumes {}.", series(thresholds.assumptions)), Tone::Note);
  if (!thresholds.complete) report.say(phrase("Thresholds may be missing: {}.", thresholds.reason), Tone::Unknown);
  return report;
}

} // namespace pop::results
