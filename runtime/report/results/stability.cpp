// The working of `stability`, step by step.
#include "analysis/equilibria/working.hpp"
#include "report/results/equilibria.hpp"
#include "support/lists.hpp"
#include "symbolic/simplify.hpp"

#include <algorithm>

namespace pop::results {
namespace {

using equilibria::Number;

constexpr std::size_t max_worked_points = 16, max_exact_length = 16;

bool is_short(const Number& number) { return number.exact && written_length(*number.exact) <= max_exact_length; }

Phrase shown(const Number& number) {
  if (!is_short(number)) return just(number.value);
  return number.exact->is_number() ? just(*number.exact) : phrase("{} ≈ {}", *number.exact, number.value);
}

Number negated(const Number& number) {
  return {0 - number.value, number.exact ? std::optional(-*number.exact) : std::nullopt};
}

void add_jacobian(const Exprs& states, const equilibria::Working& working, Report& report) {
  ExprMatrix exact;
  Report::Table table{{just(notation("J", "J"))}};
  bool all_short = true;
  for (std::size_t i = 0; i < states.size(); ++i) {
    table.header.push_back(just(states[i]));
    table.rows.push_back({just(states[i])});
    exact.emplace_back();
    for (const Number& entry : working.jacobian[i]) {
      all_short = all_short && is_short(entry);
      exact.back().push_back(entry.exact.value_or(0));
      table.rows.back().push_back(just(entry.value));
    }
  }
  all_short ? report.add(Report::Matrix{notation("J", "J"), exact}) : report.add(table);
}

Phrase polynomial(const std::vector<Number>& coefficients) {
  const Expr lambda = symbol("λ");
  const bool exact =
      std::ranges::all_of(coefficients, [](const Number& c) { return is_short(c) && c.exact->is_number(); });
  Phrase text = just(pow(lambda, coefficients.size() - 1));
  for (std::size_t k = 1; k < coefficients.size(); ++k) {
    const Number& c = coefficients[k];
    const Expr power = pow(lambda, coefficients.size() - 1 - k);
    if (c.value == 0) continue;
    const Phrase term = exact            ? just(abs(*c.exact) * power)
                        : power.is_one() ? just(std::abs(c.value))
                                         : phrase("{} {}", std::abs(c.value), power);
    text = c.value < 0 ? phrase("{} - {}", text, term) : phrase("{} + {}", text, term);
  }
  return text;
}

Phrase outcome(const equilibria::Test& test) {
  if (!test.sign) return phrase("too close to tell");
  return *test.sign > 0 ? phrase("holds") : *test.sign < 0 ? phrase("fails") : phrase("fails, by an exact equality");
}

void add_block(const System& system, const equilibria::Block& block, Report::List& steps) {
  Exprs states;
  for (const std::size_t i : block.states) states.push_back(system.states[i]);
  const std::vector<Number>& c = block.characteristic;
  if (states.size() == 1)
    steps.items.push_back({phrase("The eigenvalue for {} is {}.", states[0], shown(negated(c[1])))});
  else if (states.size() == system.size())
    steps.items.push_back({phrase("The characteristic polynomial is {}.", polynomial(c))});
  else
    steps.items.push_back({phrase("For {}, the characteristic polynomial is {}.", series(states), polynomial(c))});
  for (const equilibria::Test& test : block.tests) {
    const bool needs_value = states.size() > 2 || (system.is_map && states.size() == 2 && &test != &block.tests.back());
    steps.items.push_back({phrase("{}: {}", test.name,
                                  needs_value ? phrase("{} ({})", outcome(test), test.quantity.value) : outcome(test)),
                           1});
  }
}

void add_point(const System& system, const Exprs& unknowns, const equilibria::Equilibrium& point, Report& report) {
  const Exprs& exact = point.exact.coordinates;
  const bool closed = std::ranges::all_of(exact, [](const Expr& e) { return e.is_constant() && is_short({0, e}); });
  report.heading(phrase("{} = {}", tuple(unknowns), closed ? just(tuple(exact)) : tuple(point.at)));
  const equilibria::Working working = equilibria::working_of(point);
  Report::List steps;
  if (!working.jacobian.empty() && system.size() > 1) add_jacobian(system.states, working, report);
  if (!working.blocks.empty() && system.size() > 1)
    steps.items.push_back(
        {phrase("The trace is {}, and the determinant {}.", shown(working.trace), shown(working.determinant))});
  for (const equilibria::Block& block : working.blocks) add_block(system, block, steps);
  if (point.eigenvalues.size() > 1)
    steps.items.push_back({phrase("The eigenvalues are {}.", complex_numbers(point.eigenvalues))});
  if (!point.argument.empty()) steps.items.push_back({point.argument});
  steps.items.push_back({phrase("Conclusion: {}, {}.", name_of(point.type), name_of(point.stability))});
  report.add(std::move(steps));
}

} // namespace

Report working_of(const System& system, const equilibria::Equilibria& all, const equilibria::Search& search,
                  bool chosen) {
  if (all.isolated.size() > max_worked_points)
    return report_of(system, all, search)
        .say(phrase("`stability at …` shows the working for one of them."), Tone::Note);
  Report report;
  if (!all.isolated.empty())
    report.say(
        system.is_map
            ? phrase("A fixed point attracts if the eigenvalues of its Jacobian lie inside the unit circle (Jury).")
            : phrase("An equilibrium attracts if the eigenvalues of its Jacobian have negative real parts "
                     "(Routh–Hurwitz)."));
  for (const auto& point : all.isolated) add_point(system, joined(system.states, search.over), point, report);
  return chosen ? report : report.append(remarks_on(system, all, search));
}

} // namespace pop::results
