#include "report/results/claims.hpp"

#include "report/verdict.hpp"

namespace pop::results {

Report report_of(const System& system, const dulac::Result& result) {
  Report report;
  if (result.function) report.equation(notation("B", "B"), *result.function);
  if (result.divergence) report.equation(notation("div(B f)", "\\operatorname{div}(B f)"), *result.divergence);
  report.append(describe_verdict(result.decision, system.states));
  if (result.witnesses.size() == 2)
    report.say(phrase("It is positive at {}, and negative at {}.", describe_point(result.witnesses[0], system.states),
                      describe_point(result.witnesses[1], system.states)));
  return report;
}

Data data_of(const dulac::Result& result) {
  Data data = verdict_data(result.decision);
  if (result.function) data.set("function", *result.function);
  if (result.divergence) data.set("divergence", *result.divergence);
  Data::List points, exact;
  for (const Bindings& point : result.witnesses) {
    points.push_back(point_data(point));
    exact.push_back(exact_point_data(point));
  }
  if (!points.empty()) data.set("witnesses", points).set("exact_witnesses", exact);
  return data;
}

Report report_of(const System& system, const integral::Result& result) {
  Report report;
  if (result.function) report.equation(notation("H", "H"), *result.function);
  if (result.change)
    report.equation(system.is_map ? notation("H(t+1) - H(t)", "H(t+1) - H(t)") : notation("H'", "H'"), *result.change);
  return report.append(describe_verdict(result.decision, system.states));
}

Data data_of(const integral::Result& result) {
  Data data = verdict_data(result.decision);
  if (result.function) data.set("function", *result.function);
  if (result.change) data.set("derivative", *result.change);
  return data;
}

Report report_of(const System& system, const invariance::Boundedness& result) {
  Report report = describe_verdict(result.decision, system.states);
  if (result.region) report.say(phrase("Each of these orbits approaches the set {}.", *result.region));
  return report;
}

Data data_of(const invariance::Boundedness& result) {
  Data data = verdict_data(result.decision);
  if (result.region) data.set("region", *result.region);
  return data;
}

} // namespace pop::results
