#include "report/results/attraction.hpp"

#include "report/verdict.hpp"
#include "symbolic/evaluate.hpp"
#include "symbolic/print.hpp"

namespace pop {
namespace {

using lyapunov::Conclusion;

const char* conclusion_name(Conclusion conclusion) {
  if (conclusion == Conclusion::GloballyAsymptoticallyStable) return "globally asymptotically stable";
  return conclusion == Conclusion::AsymptoticallyStable ? "asymptotically stable" : "stable";
}

/// A sum whose terms keep their order and their brackets.
Math in_order(const Exprs& terms) {
  return {[terms](const MathStyle& style) {
    std::string text;
    for (const Expr& term : terms) {
      const std::string written = print(term, style);
      text += text.empty() ? written : written.starts_with('-') ? " - " + written.substr(1) : " + " + written;
    }
    return text;
  }};
}

Report describe_function(const lyapunov::Result& result, const System& system) {
  Report report;
  if (result.shown_function.empty()) return report;
  const Math change = system.is_map ? notation("ΔV", "\\Delta V") : notation("V'", "\\dot V");
  return report.add(Report::Equation{notation("V", "V"), in_order(result.shown_function)})
      .add(Report::Equation{change, in_order(result.shown_derivative)});
}

void add_function(Data& data, const lyapunov::Result& result) {
  if (result.function) data.set("function", *result.function);
  if (result.derivative) data.set("derivative", *result.derivative);
}

} // namespace

Report describe_equilibrium(const lyapunov::Question& question) {
  const System& system = question.system;
  const equilibria::Choice& choice = question.equilibrium;
  Series coordinates{{}, Series::Kind::Commas};
  for (std::size_t i = 0; i < system.size(); ++i) {
    const Expr name = equilibrium_symbol(system.states[i]);
    const Expr& exact = choice.point.coordinates[i];
    const bool is_plain = exact.is_number() && abs(exact.number().get_den()) < 1000;
    if (choice.numeric && !is_plain)
      coordinates.items.push_back(phrase("{} ≈ {}", name, choice.numeric->at[i]));
    else
      coordinates.items.push_back(exact == name ? phrase("{} > 0", name) : phrase("{} = {}", name, exact));
    if (exact == name && !choice.numeric && !system.nonnegative[i]) coordinates.items.back() = just(name);
  }
  return Report().say(phrase("The equilibrium: {}.", coordinates));
}

Report describe_lyapunov(const lyapunov::Result& result, const System& system) {
  Report report = describe_function(result, system).append(describe_verdict(result.decision, system.states));
  if (!result.decision.is_proved()) return report;
  if (result.level)
    report.say(phrase("The basin of attraction holds every point where V < {}.", *result.level), Tone::Proved);
  if (!result.limit.empty()) report.say(phrase("Nothing stronger is proved: {}.", result.limit), Tone::Note);
  return report;
}

Data lyapunov_data(const lyapunov::Result& result) {
  Data data = verdict_data(result.decision);
  if (result.decision.is_proved()) data.set("conclusion", conclusion_name(result.conclusion));
  add_function(data, result);
  if (result.decision.is_proved() && result.basin)
    data.set("basin", *result.basin)
        .set("level", result.level->is_constant() ? Data(evaluate(*result.level)) : Data(*result.level));
  return data;
}

Report describe_global(const global::Result& result, const System& system) {
  Report report = result.lyapunov ? describe_function(*result.lyapunov, system) : Report();
  return report.append(describe_verdict(result.decision, system.states));
}

Data global_data(const global::Result& result) {
  Data data = verdict_data(result.decision);
  data.set("method", result.method.empty() ? Data() : Data(result.method));
  if (result.lyapunov) add_function(data, *result.lyapunov);
  return data;
}

} // namespace pop
