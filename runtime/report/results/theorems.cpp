#include "report/results/attraction.hpp"
#include "report/verdict.hpp"

#include <algorithm>

namespace pop {
namespace {

using theorems::Cycles;
using theorems::Family;
using theorems::Hypothesis;
using theorems::Part;
using theorems::Theorem;

Phrase family_name(const Family& family) {
  if (family.key == "kolmogorov") return phrase("Kolmogorov system");
  return family.key == "gause" ? phrase("Gause system") : phrase("Liénard system");
}

Math part_name(const std::string& name) {
  const std::map<std::string, std::string> latex{{"μ", "\\mu"}, {"ρ", "\\rho"}, {"x*", "x^*"}, {"y*", "y^*"},
                                                 {"x0", "x_0"}, {"ξ", "\\xi"},  {"η", "\\eta"}};
  return notation(name, latex.contains(name) ? latex.at(name) : name);
}

Phrase describe(const Hypothesis& hypothesis, const Exprs& states) {
  const proof::Decision& decision = hypothesis.decision;
  if (decision.is_proved())
    return proof::Proof::by_theorem(hypothesis.statement, {decision.proof()}).summarised().premises().empty()
               ? phrase("proved: {}", hypothesis.statement)
               : phrase("proved, with Z3: {}", hypothesis.statement);
  if (!decision.is_refuted()) return phrase("unknown: {}", hypothesis.statement);
  return decision.witness().empty()
             ? phrase("refuted: {}", hypothesis.statement)
             : phrase("refuted: {} (it fails at {})", hypothesis.statement, describe_point(decision.witness(), states));
}

/// Whether the theorem applies: refuted when a hypothesis fails.
proof::Verdict verdict_of(const Theorem& theorem, const std::vector<Hypothesis>& standing) {
  const auto fails = [](const Hypothesis& hypothesis) { return hypothesis.decision.is_refuted(); };
  if (theorem.proof) return proof::Verdict::Proved;
  return std::ranges::any_of(theorem.hypotheses, fails) || std::ranges::any_of(standing, fails)
             ? proof::Verdict::Refuted
             : proof::Verdict::Unknown;
}

Report::List describe(const std::vector<Theorem>& theorems, const std::vector<Hypothesis>& standing,
                      const Exprs& states) {
  Report::List list;
  for (const Theorem& theorem : theorems) {
    const proof::Verdict verdict = verdict_of(theorem, standing);
    list.items.push_back({verdict == proof::Verdict::Proved    ? phrase("{}: {}", theorem.name, theorem.conclusion)
                          : verdict == proof::Verdict::Refuted ? phrase("{}: does not apply", theorem.name)
                                                               : phrase("{}: not known to apply", theorem.name)});
    for (const Hypothesis& hypothesis : theorem.hypotheses) list.items.push_back({describe(hypothesis, states), 1});
  }
  return list;
}

/// Kolmogorov's conditions describe the system, and no theorem here rests on them.
std::vector<Hypothesis> presumed(const Family& family) {
  return family.key == "kolmogorov" ? std::vector<Hypothesis>() : family.standing;
}

Report describe(const Family& family, const Exprs& states) {
  Report report;
  report.heading(family_name(family)).say(phrase("{}:", family.form));
  for (const Part& part : family.parts) {
    if (part.value)
      report.say(phrase("{} ≈ {}", part_name(part.name), *part.value));
    else
      report.equation(part_name(part.name), part.formula);
  }
  Report::List standing;
  for (const Hypothesis& hypothesis : family.standing) standing.items.push_back({describe(hypothesis, states)});
  if (family.key != "kolmogorov") report.say(phrase("Standing hypotheses:")).add(standing);
  for (const Phrase& remark : family.remarks) report.say(remark);
  if (family.key == "kolmogorov" && !standing.items.empty()) report.add(standing);
  if (!family.lienard_form.empty())
    report.say(phrase("With x = {} + x*, y = y* exp({}) and dτ = h dt, it is a generalised Liénard system:",
                      family.lienard_form[0].name, family.lienard_form[1].name));
  for (const Part& rate : family.lienard_form)
    report.equation(
        notation("d" + rate.name + "/dτ", "\\frac{d" + part_name(rate.name).write({Notation::Latex}) + "}{d\\tau}"),
        rate.formula);
  if (!family.theorems.empty())
    report.say(phrase("Theorems:")).add(describe(family.theorems, presumed(family), states));
  return report;
}

Data hypotheses_data(const std::vector<Hypothesis>& hypotheses) {
  Data list = Data::List{};
  for (const Hypothesis& hypothesis : hypotheses)
    list.push(verdict_data(hypothesis.decision).set("statement", hypothesis.statement));
  return list;
}

Data theorem_data(const Theorem& theorem, Data family, std::vector<Hypothesis> hypotheses) {
  Data data;
  data.set("name", theorem.key).set("family", std::move(family)).set("title", theorem.name);
  data.set("verdict", verdict_name(verdict_of(theorem, hypotheses))).set("conclusion", theorem.conclusion);
  hypotheses.insert(hypotheses.end(), theorem.hypotheses.begin(), theorem.hypotheses.end());
  return data.set("hypotheses", hypotheses_data(hypotheses));
}

Data parts_data(const std::vector<Part>& parts) {
  Data data = Data::Object{};
  for (const Part& part : parts) data.set(part.name, part.value ? Data(*part.value) : Data(part.formula));
  return data;
}

} // namespace

const char* cycles_name(Cycles cycles) {
  switch (cycles) {
  case Cycles::None: return "none";
  case Cycles::ExactlyOne: return "exactly one";
  case Cycles::AtMostOne: return "at most one";
  case Cycles::AtLeastOne: return "at least one";
  default: return "unknown";
  }
}

Report describe_theorems(const theorems::Result& result, const System& system) {
  Report report;
  if (result.families.empty()) report.say(phrase("This is no Kolmogorov, Gause or Liénard system."));
  for (const Family& family : result.families) report.append(describe(family, system.states));
  if (!result.criteria.empty())
    report.heading(phrase("Criteria for any planar flow")).add(describe(result.criteria, {}, system.states));
  report.heading(phrase("Cycles"));
  return result.proof
             ? report.say(phrase("Proved: {}.", result.proof->statement()), Tone::Proved)
             : report.say(phrase("Unknown: no theorem here counts the cycles. `cycles` looks for them numerically."),
                          Tone::Unknown);
}

Data theorems_data(const theorems::Result& result) {
  Data families = Data::List{}, list = Data::List{}, forms = Data::Object{}, data;
  for (const Family& family : result.families) {
    families.push(family.key);
    Data form;
    form.set("parts", parts_data(family.parts)).set("hypotheses", hypotheses_data(family.standing));
    if (!family.interaction.empty()) form.set("interaction", family.interaction);
    if (!family.lienard_form.empty()) form.set("lienard", parts_data(family.lienard_form));
    forms.set(family.key, form);
    for (const Theorem& theorem : family.theorems) list.push(theorem_data(theorem, family.key, presumed(family)));
  }
  for (const Theorem& theorem : result.criteria) list.push(theorem_data(theorem, {}, {}));
  data.set("families", families).set("forms", forms).set("theorems", list).set("cycles", cycles_name(result.cycles));
  data.set("verdict", result.proof ? "proved" : "unknown");
  return result.proof ? data.set("evidence", "proved")
                      : data.set("reason", phrase("no theorem here counts the cycles"));
}

} // namespace pop
