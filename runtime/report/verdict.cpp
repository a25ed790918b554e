#include "report/verdict.hpp"

#include "report/words.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <set>

namespace pop {
namespace {

void add_steps(const proof::Proof& proof, int depth, std::set<std::string>& given, std::vector<Report::Item>& items) {
  if (!given.insert(write(proof.statement())).second) return;
  items.push_back({proof.statement(), depth});
  for (const proof::Proof& premise : proof.premises()) add_steps(premise, depth + 1, given, items);
}

} // namespace

std::vector<Report::Item> argument_of(const proof::Proof& proof, int depth) {
  std::set<std::string> given;
  std::vector<Report::Item> items;
  add_steps(proof, depth, given, items);
  return items;
}

Phrase describe_point(const Bindings& point, const Exprs& states) {
  Series coordinates{{}, Series::Kind::Commas};
  const auto add = [&](const Expr& name, const Expr& value) {
    coordinates.items.push_back(phrase("{} = {}", name, value));
  };
  for (const Expr& state : states)
    if (const auto found = point.find(state); found != point.end()) add(state, found->second);
  for (const auto& [name, value] : point)
    if (std::ranges::find(states, name) == states.end()) add(name, value);
  return just(coordinates);
}

Report describe_verdict(const proof::Decision& decision, const Exprs& states) {
  Report report;
  if (decision.is_proved()) {
    report.say(phrase("Proved: {}.", decision.proof().statement()), Tone::Proved);
    std::vector<Report::Item> steps = argument_of(decision.proof(), -1);
    steps.erase(steps.begin());
    if (!steps.empty()) report.add(Report::List{std::move(steps)});
  } else if (decision.is_refuted()) {
    report.say(phrase("Refuted: {}.", decision.reason()), Tone::Refuted);
    if (!decision.witness().empty()) report.say(phrase("Witness: {}.", describe_point(decision.witness(), states)));
  } else {
    report.say(phrase("Unknown: {}.", decision.reason()), Tone::Unknown);
  }
  return report;
}

const char* verdict_name(proof::Verdict verdict) {
  if (verdict == proof::Verdict::Proved) return "proved";
  return verdict == proof::Verdict::Refuted ? "refuted" : "unknown";
}

Data point_data(const Bindings& point) {
  Data data = Data::Object{};
  for (const auto& [name, value] : point) data.set(name.name(), evaluate(value));
  return data;
}

Data exact_point_data(const Bindings& point) {
  Data data = Data::Object{};
  for (const auto& [name, value] : point) data.set(name.name(), value);
  return data;
}

Data verdict_data(const proof::Decision& decision) {
  Data data;
  data.set("verdict", verdict_name(decision.verdict()));
  if (!decision.is_proved()) data.set("reason", decision.reason());
  if (decision.witness().empty()) return data;
  return data.set("witness", point_data(decision.witness())).set("exact_witness", exact_point_data(decision.witness()));
}

} // namespace pop
