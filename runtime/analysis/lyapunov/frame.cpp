#include "analysis/lyapunov/frame.hpp"

#include "analysis/lyapunov/regions.hpp"
#include "symbolic/conditions.hpp"
#include "symbolic/derivative.hpp"
#include "symbolic/evaluate.hpp"
#include "symbolic/simplify.hpp"

#include <algorithm>
#include <cmath>

namespace pop::lyapunov {
namespace {

using proof::Decision;
using proof::Effort;

/// In characters. A longer coordinate hides the shape of the formulas that it enters.
constexpr std::size_t short_formula = 7;

bool is_short(const Expr& coordinate) {
  const bool has_root =
      !find_all(coordinate, [](const Expr& part) { return part.is(Kind::Power) && !part.arg(1).is_integer(); }).empty();
  return written_length(coordinate) <= short_formula && !has_root;
}

/// The term whose coefficient the equilibrium equation determines: the inflow if there is one, else the state's own.
Expr pivot_of(const Frame& frame, std::size_t state, const Expr& change) {
  if (!frame.system.nonnegative[state] || frame.absent(state)) return 1;
  const Exprs terms = terms_of(expand(change));
  const bool has_inflow = std::ranges::any_of(terms, [&](const Expr& term) { return frame.is_constant(term); });
  return has_inflow ? 1 : frame.states()[state] / frame.centre[state];
}

/// Subtracts from each rate a multiple of its value at the centre, which is zero.
void balance_rates(Frame& frame) {
  const Exprs change = substitute(changes(frame.system), frame.replaced);
  frame.rates = substitute(frame.system.rates, frame.replaced);
  for (std::size_t i = 0; i < frame.size(); ++i) {
    const auto residual = try_substitute(change[i], bindings(frame.states(), frame.centre));
    if (residual && !is_identically_zero(*residual)) frame.rates[i] -= *residual * pivot_of(frame, i, change[i]);
  }
}

Frame frame_with(const Question& question, bool closed_forms) {
  const auto& [coordinates, facts] = question.equilibrium.point;
  const System& system = question.system;
  const bool all_short = std::ranges::all_of(coordinates, is_short);
  Frame frame{system};
  Exprs light{system.assumptions, question.equilibrium.exists}, exact = light;
  for (std::size_t i = 0; i < system.size(); ++i) {
    const Expr name = equilibrium_symbol(system.states[i]);
    const bool is_zero =
        question.equilibrium.numeric && system.nonnegative[i] && question.equilibrium.numeric->at[i] == 0;
    const Expr value = is_zero ? 0 : coordinates[i];
    const bool spelled = closed_forms || all_short || value.is_integer();
    frame.centre.push_back(spelled ? value : name);
    if (value != name) (spelled ? frame.replaced : frame.closed).emplace(name, value);
    if (!system.nonnegative[i] || value.is_zero()) continue;
    light.push_back(greater(frame.centre[i], 0));
    exact.push_back(greater(value, 0));
  }
  for (const Expr& fact : conjuncts_of(facts))
    if (!is_equality(fact)) light.push_back(fact);
  frame.given = all_of(light);
  frame.exact_given = all_of(exact) && facts;
  balance_rates(frame);
  return frame;
}

/// A parameter that the equation gives rationally, and its value. One that comes out plainly positive loses nothing.
std::optional<std::pair<Expr, Expr>> solve_for_parameter(const Frame& frame, const Expr& equation) {
  std::optional<std::pair<Expr, Expr>> best;
  for (const Expr& parameter : frame.system.parameters) {
    if (mentions(frame.centre, {parameter})) continue;
    const auto linear = coefficients(equation, parameter);
    if (!linear || linear->size() != 2) continue;
    if (!proof::prove(not_equal((*linear)[1], 0), frame.given, Effort::Algebra).is_proved()) continue;
    const Expr value = factored(-(*linear)[0] / (*linear)[1]);
    if (proof::sign_of(value, frame.given) == proof::Sign::Positive) return std::pair(parameter, value);
    if (!best || value.size() < best->second.size()) best = {parameter, value};
  }
  return best;
}

/// The coordinates become free, and one parameter for each equation depends on them.
std::optional<Frame> with_parameters_solved(Frame frame) {
  bool changed = false;
  for (const Expr& change : changes(frame.system)) {
    const auto solved = solve_for_parameter(frame, fraction(frame.at_centre(frame.put(change))).numerator);
    if (!solved) continue;
    const Bindings step{*solved};
    for (auto& [name, value] : frame.replaced) value = substitute(value, step);
    frame.replaced.insert(*solved);
    frame.given = substitute(frame.given, step);
    changed = true;
  }
  if (!changed) return std::nullopt;
  balance_rates(frame);
  return frame;
}

} // namespace

Expr Frame::off_centre() const {
  Exprs moved;
  for (std::size_t i = 0; i < size(); ++i) moved.push_back(not_equal(states()[i], centre[i]));
  return any_of(moved);
}

std::vector<std::size_t> Frame::states_in(const Expr& e) const {
  const Exprs symbols = symbols_in(e);
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < size(); ++i)
    if (std::ranges::find(symbols, states()[i]) != symbols.end()) found.push_back(i);
  return found;
}

Expr Frame::at_centre(const Expr& e) const { return substitute(e, bindings(states(), centre)); }

Expr Frame::along(const Expr& e, std::size_t state) const {
  Bindings others = bindings(states(), centre);
  others.erase(states()[state]);
  return substitute(e, others);
}

Expr Frame::change_of(const Expr& e) const {
  return system.is_map ? substitute(e, bindings(states(), rates)) - e : derivative_along(e, states(), rates);
}

Decision Frame::prove(const Expr& claim, const Expr& where, Effort effort) const {

  const auto exactly = [&](Effort level) {
    const auto exact_claim = try_substitute(claim, closed), exact_where = try_substitute(where, closed);
    if (!exact_claim || !exact_where) return Decision::unknown(phrase("a formula is not defined at the equilibrium"));
    return proof::prove(*exact_claim, exact_given && *exact_where, level);
  };
  const bool differs = given != exact_given || !closed.empty();
  if (differs)
    if (Decision light = proof::prove(claim, given && where, Effort::Algebra); light.is_proved()) return light;
  if (Decision exact = exactly(Effort::Algebra); exact.is_proved() || effort == Effort::Algebra) return exact;
  const Budget budget(solver_seconds);
  if (differs) {
    const Budget share(seconds_left() / 2);
    if (Decision light = proof::prove(claim, given && where); light.is_proved()) return light;
  }
  return exactly(Effort::Full);
}

Decision Frame::prove_regular(const Exprs& functions, proof::Regularity wanted, const Expr& where) const {
  const Budget budget(solver_seconds);
  if (given != exact_given || !closed.empty()) {
    const Budget share(seconds_left() / 2);
    if (Decision light = proof::prove_regular(functions, states(), wanted, given && where); light.is_proved())
      return light;
  }
  return proof::prove_regular(substitute(functions, closed), states(), wanted, exact_given && in_closed_form(where));
}

bool Frame::vanishes(const Expr& constant) const {
  if (is_identically_zero(constant)) return true;
  if (constant.is_number()) return false;
  const Expr exact = in_closed_form(constant);
  if (is_identically_zero(exact)) return true;
  // Only equations, or identities between logarithms and roots, can still make it zero.
  const bool may_vanish = exact.is_constant() ? std::abs(evaluate(exact)) < 1e-9
                                              : std::ranges::any_of(conjuncts_of(exact_given), is_equality) ||
                                                    !is_rational_in(exact, symbols_in(exact));
  if (!may_vanish || prove(not_equal(constant, 0), truth(true), Effort::Algebra).is_proved()) return false;
  const Budget budget(0.3);
  return proof::prove(equal(exact, 0), exact_given).is_proved();
}

Frame plain_frame(const System& system) {
  return {system, {}, system.rates, {}, system.assumptions, {}, system.assumptions};
}

std::vector<Frame> frames_of(const Question& question) {
  std::vector<Frame> frames{frame_with(question, false)};
  const bool has_closed_forms = !frames[0].closed.empty();
  if (auto solved = attempt(1, [&] { return with_parameters_solved(frames[0]); })) frames.push_back(std::move(*solved));
  if (has_closed_forms) frames.push_back(frame_with(question, true));
  // A map's next value is seldom a sum of terms, so balancing it explains nothing.
  if (question.system.is_map) std::ranges::reverse(frames);
  return frames;
}

} // namespace pop::lyapunov
