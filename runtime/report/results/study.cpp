#include "report/results/study.hpp"

#include "report/results/attraction.hpp"
#include "report/results/claims.hpp"
#include "report/results/dynamics.hpp"
#include "report/results/equilibria.hpp"
#include "report/results/picture.hpp"
#include "report/results/symbolic_equilibria.hpp"
#include "report/verdict.hpp"

namespace pop::results {
namespace {

constexpr std::size_t max_shown_equations = 6, max_shown_cycles = 3;

Data named(const char* command, const Data& result) {
  Data entry;
  entry.set("command", command);
  for (const auto& [key, value] : std::get<Data::Object>(result.value())) entry.set(key, value);
  return entry;
}

/// As from the command, a proof that needs the point to exist is no verdict on all the parameters.
Data attraction_data(const study::Study& study) {
  Data data = global_data(*study.global);
  if (study.provided)
    data.set("verdict", "unknown")
        .set("reason", phrase("the equilibrium needs {}; `assume` that", *study.provided))
        .set("provided", *study.provided);
  return data;
}

const char* evidence_name(Tone tone) {
  if (tone == Tone::Unknown) return "unknown";
  return tone == Tone::Proved ? "proved" : "numerical";
}

Phrase marked(const Finding& finding) {
  if (finding.tone == Tone::Unknown) return phrase("Not settled: {}.", finding.text);
  return finding.tone == Tone::Proved ? phrase("Proved: {}.", finding.text)
                                      : phrase("Observed, not proved: {}.", finding.text);
}

} // namespace

Report report_of(const System& system, const study::Study& study) {
  Report report;
  if (system.size() <= max_shown_equations)
    for (std::size_t i = 0; i < system.size(); ++i)
      report.equation(rate_of(system.states[i], system.is_map), system.rates[i]);
  if (study.numeric || study.symbolic) report.heading(system.is_map ? phrase("Fixed points") : phrase("Equilibria"));
  if (study.numeric) report.append(report_of(system, *study.numeric));
  if (study.symbolic) report.append(report_of(system, *study.symbolic, false));
  if (study.global && study.global->decision.is_proved()) {
    report.heading(phrase("Global stability"));
    if (study.provided)
      report.say(phrase("What follows is for the values of the parameters for which it exists."), Tone::Note);
    report.append(describe_global(*study.global, system));
  }
  if (study.integral && study.integral->decision.is_proved())
    report.heading(phrase("First integral")).append(report_of(system, *study.integral));

  Report cycles;
  if (study.theorems && study.theorems->proof) cycles.append(describe_verdict(*study.theorems->proof));
  if (study.dulac && study.dulac->decision.is_proved()) cycles.append(report_of(system, *study.dulac));
  if (study.cycles && !study.cycles->found.empty() && study.cycles->found.size() <= max_shown_cycles)
    cycles.append(report_of(system, *study.cycles));
  if (!cycles.blocks.empty()) report.heading(phrase("Cycles")).append(cycles);

  report.heading(phrase("The global picture"));
  for (const Finding& finding : global_picture(system, study)) report.say(marked(finding), finding.tone);
  return report;
}

Data data_of(const System& system, const study::Study& study) {
  Data results = Data::List{}, summary = Data::List{};
  if (study.numeric) results.push(named("equilibria", data_of(system, *study.numeric)));
  if (study.symbolic) results.push(named("equilibria", data_of(system, *study.symbolic, false)));
  if (study.invariant) results.push(named("invariant", verdict_data(*study.invariant)));
  if (study.global) results.push(named("global", attraction_data(study)));
  if (study.bounded) results.push(named("bounded", data_of(*study.bounded)));
  if (study.integral) results.push(named("integral", data_of(*study.integral)));
  if (study.theorems) results.push(named("theorems", theorems_data(*study.theorems)));
  if (study.dulac) results.push(named("dulac", data_of(*study.dulac)));
  if (study.cycles) results.push(named("cycles", data_of(system, *study.cycles)));
  if (study.fate) results.push(named("orbit", data_of(system, *study.fate)));
  bool proved = true;
  for (const Finding& finding : global_picture(system, study)) {
    summary.push(Data().set("statement", finding.text).set("evidence", evidence_name(finding.tone)));
    proved = proved && finding.tone == Tone::Proved;
  }
  return Data().set("evidence", proved ? "proved" : "numerical").set("results", results).set("summary", summary);
}

} // namespace pop::results
