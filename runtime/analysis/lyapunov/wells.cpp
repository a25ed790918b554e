#include "analysis/lyapunov/wells.hpp"

#include "analysis/lyapunov/one_variable.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "analysis/lyapunov/terms.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

#include <algorithm>

namespace pop::lyapunov {
namespace {

using proof::Decision;
using proof::Effort;

bool is_single(const Well& well) {
  return std::ranges::count(well.direction, Expr(0)) + 1 == std::ssize(well.direction);
}

/// The function as one of a single linear form, if it is one.
std::optional<Well> as_well(const Frame& frame, const Expr& function) {
  const std::vector<std::size_t> states = frame.states_in(function);
  if (states.empty()) return std::nullopt;
  Well well{function, Exprs(frame.size()), states.front()};
  const Expr first = derivative(function, frame.states()[well.state]);
  if (is_identically_zero(first)) return std::nullopt;
  for (const std::size_t i : states) {
    well.direction[i] = i == well.state ? 1 : factored(derivative(function, frame.states()[i]) / first);
    if (!frame.is_constant(well.direction[i])) return std::nullopt;
  }
  return well;
}

void add_well(std::vector<Well>& wells, const Well& well) {
  const auto same = std::ranges::find(wells, well.direction, &Well::direction);
  if (same == wells.end())
    wells.push_back(well);
  else
    same->function += well.function;
}

Expr less_tangent(const Frame& frame, const Expr& function) {
  Exprs parts{function, -frame.at_centre(function)};
  for (const std::size_t i : frame.states_in(function))
    parts.push_back(-frame.at_centre(derivative(function, frame.states()[i])) * frame.offset(i));
  return sum(parts);
}

/// The function is its tangent plane at the centre, plus each nonlinear term less its own tangent. The plane may slope
/// only along absent species.
std::optional<std::vector<Well>> split(const Frame& frame, const Expr& function, Premises& premises) {
  std::vector<Well> wells;
  Terms quadratic;
  for (const auto& [monomial, coefficient] : terms_in(function, frame.states())) {
    if (monomial.is_one() || monomial.is(Kind::Symbol)) continue;
    if (quadratic_pair(monomial, frame.states())) {
      quadratic.emplace(monomial, coefficient);
      continue;
    }
    const auto well = as_well(frame, less_tangent(frame, coefficient * monomial));
    if (!well) return std::nullopt;
    add_well(wells, *well);
  }
  if (std::ranges::all_of(quadratic, [](const auto& term) { return term.first.is(Kind::Power); })) {
    for (const auto& term : quadratic) add_well(wells, *as_well(frame, centred(frame, {term})));
  } else {
    const auto squares = complete_squares(frame, quadratic, premises);
    if (!squares) return std::nullopt;
    for (const Square& square : *squares) add_well(wells, *as_well(frame, square.weight * pow(square.form, 2)));
  }
  for (std::size_t i = 0; i < frame.size(); ++i) {
    const Expr slope = frame.at_centre(derivative(function, frame.states()[i]));
    if (frame.vanishes(slope)) continue;
    if (!frame.absent(i)) return std::nullopt;
    add_well(wells, *as_well(frame, slope * frame.states()[i]));
  }
  return wells;
}

Expr slope_of(const Frame& frame, const Well& well) {
  return factored(derivative(well.function, frame.states()[well.state]));
}

Decision prove_rises(const Frame& frame, const Well& well, const Expr& where) {
  const Expr slope = slope_of(frame, well);
  if (is_single(well)) return prove_rises_through_zero(frame, slope, well.state, interval_of(frame, where, well.state));
  Exprs parts;
  for (std::size_t i = 0; i < frame.size(); ++i) parts.push_back(well.direction[i] * frame.offset(i));
  return frame.prove(greater(factored(slope / sum(parts)), 0), where);
}

/// The forms fix the states one after another, so they vanish together at the centre only.
bool fix_every_state(const Frame& frame, const std::vector<Well>& wells, Premises& premises) {
  std::vector<bool> fixed(frame.size());
  for (bool progress = true; progress;) {
    progress = false;
    for (const Well& well : wells) {
      std::vector<std::size_t> loose;
      for (std::size_t i = 0; i < frame.size(); ++i)
        if (!fixed[i] && !well.direction[i].is_zero()) loose.push_back(i);
      if (loose.size() == 1 && premises.take(frame.prove(not_equal(well.direction[loose[0]], 0))))
        fixed[loose[0]] = progress = true;
    }
  }
  return std::ranges::count(fixed, false) == 0;
}

/// Whether a linear inequality stops the state from going far in this direction.
bool is_stopped(const Frame& frame, const Expr& where, std::size_t state, int direction) {
  return std::ranges::any_of(sides_of(interval_of(frame, where, state)), [&](const Expr& side) {
    return frame.prove(greater(direction * derivative(side, frame.states()[state]), 0)).is_proved();
  });
}

} // namespace

std::optional<Wells> find_wells(const Frame& frame, const Expr& function, const Expr& where) {
  Premises premises;
  auto wells = split(frame, function, premises);
  if (!wells || !fix_every_state(frame, *wells, premises)) return std::nullopt;
  for (const Well& well : *wells) {
    const Expr shadow = is_single(well) ? interval_of(frame, where, well.state) : where;
    if (!premises.take(frame.prove_regular({well.function}, proof::Regularity::Smooth, shadow)) ||
        !premises.take(prove_rises(frame, well, where)))
      return std::nullopt;
  }
  const Phrase statement =
      wells->size() == 1 ? phrase("V is 0 at the equilibrium, and rises away from it")
      : std::ranges::all_of(*wells, is_single)
          ? phrase("V is a sum of wells, one for each state: each is 0 at the equilibrium, and rises away from it")
          : phrase("V is a sum of wells in independent combinations of the states: each is 0 at the equilibrium, and "
                   "rises away from it");
  return Wells{std::move(*wells), premises.summarise(statement)};
}

Decision prove_wall(const Frame& frame, const Wells& wells, const Expr& condition) {
  const std::vector<std::size_t> states = frame.states_in(condition);
  if (states.size() == 1 && is_linear_inequality(condition, frame.states())) {
    const Expr& x = frame.states()[states[0]];
    const Expr side = condition.arg(0) - condition.arg(1);
    const Expr end = factored(x - side / derivative(side, x));
    for (const Well& well : wells.wells)
      if (is_single(well) && well.state == states[0])
        return prove_pole(frame.in_closed_form(slope_of(frame, well)), x, frame.in_closed_form(end), frame.exact_given);
  }
  return Decision::unknown(phrase("V may stay finite at the edge of {}", condition));
}

Decision prove_unbounded_far_away(const Frame& frame, const Wells& wells, const Expr& where) {
  Decision failure = Decision::unknown(phrase("V may stay finite far away"));
  Premises premises;
  premises.take(wells.positive);
  for (const Well& well : wells.wells) {
    const Expr& x = frame.states()[well.state];
    const Expr slope = slope_of(frame, well);
    // A convex well rises at least as fast as a line.
    if (premises.take(frame.prove(greater_equal(derivative(slope, x), 0), where, Effort::Algebra))) continue;
    if (!is_single(well)) return failure;
    for (const int direction : {1, -1}) {
      const Expr outward = frame.in_closed_form(direction * substitute(slope, {{x, direction * x}}));
      if (!is_stopped(frame, where, well.state, direction) &&
          !premises.take(prove_integral_diverges(outward, x, frame.exact_given)))
        return failure;
    }
  }
  return premises.summarise(phrase("V tends to infinity far away"));
}

} // namespace pop::lyapunov
