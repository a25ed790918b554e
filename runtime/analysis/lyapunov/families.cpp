#include "analysis/lyapunov/families.hpp"

#include "analysis/lyapunov/terms.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/integrate.hpp"
#include "symbolic/matrix.hpp"

#include <cmath>

namespace pop::lyapunov {
namespace {

Expr square_of(const Frame& frame, std::size_t state) { return pow(frame.offset(state), 2); }

Expr volterra_well(const Frame& frame, std::size_t state) {
  const Expr &x = frame.states()[state], &centre = frame.centre[state];
  if (!frame.system.nonnegative[state]) return square_of(frame, state);
  return frame.absent(state) ? x : x - centre - centre * ln(x / centre);
}

Basis basis_of(const Frame& frame, const Exprs& functions) {
  Basis basis{functions, {}};
  for (const Expr& function : functions) basis.changes.push_back(frame.change_of(function));
  return basis;
}

/// The slope that makes this state's effect on its partner cancel the partner's effect on it, up to a constant.
std::optional<Expr> coupling_slope(const Frame& frame, std::size_t state, std::size_t partner, const Values& centre) {
  const Expr &x = frame.states()[state], &y = frame.states()[partner];
  const Expr effect =
      frame.along(frame.absent(partner) ? derivative(frame.rates[partner], y) : frame.rates[partner], state);
  const Expr response = frame.along(derivative(frame.rates[state], y), state);
  if (is_identically_zero(response) || !depends_on(factored(effect), x)) return std::nullopt;
  Exprs varying;
  for (const auto& [factor, exponent] : factorise((effect - frame.at_centre(effect)) / response).powers)
    if (depends_on(factor, x)) varying.push_back(pow(factor, exponent));
  const double curvature = evaluate(derivative(product(varying), x), centre);
  if (!std::isfinite(curvature)) return std::nullopt;
  return curvature < 0 ? -product(varying) : product(varying);
}

std::optional<Expr> coupling_well(const Frame& frame, std::size_t state, const Values& centre) {
  const Expr& x = frame.states()[state];
  for (std::size_t partner = 0; partner < frame.size(); ++partner) {
    const auto slope = partner == state ? std::nullopt : coupling_slope(frame, state, partner, centre);
    if (!slope || frame.is_constant(factored(*slope / derivative(volterra_well(frame, state), x)))) continue;
    if (auto integral = integral_from(*slope, x, frame.centre[state])) return integral;
  }
  return std::nullopt;
}

/// The combinations of the states whose rate, plus `decay` times themselves, has only terms that `allowed` accepts.
std::vector<Exprs> totals_with(const Frame& frame, const Expr& decay, bool (*allowed)(const Expr&)) {
  std::map<Expr, Exprs> rows;
  for (std::size_t i = 0; i < frame.size(); ++i)
    for (const auto& [monomial, coefficient] :
         terms_in(frame.system.rates[i] + decay * frame.states()[i], frame.states()))
      if (!allowed(monomial)) rows.try_emplace(monomial, frame.size()).first->second[i] = coefficient;
  ExprMatrix matrix;
  for (const auto& [monomial, row] : rows) matrix.push_back(row);
  return matrix.empty() ? std::vector<Exprs>() : null_space(matrix, frame.size());
}

Expr combined_offsets(const Frame& frame, const Exprs& weights) {
  Exprs parts;
  for (std::size_t i = 0; i < frame.size(); ++i) parts.push_back(weights[i] * frame.offset(i));
  return sum(parts);
}

bool has_inflow(const Frame& frame, std::size_t state) {
  const auto inflow = try_substitute(frame.system.rates[state], {{frame.states()[state], 0}});
  return !frame.system.nonnegative[state] || !inflow || !is_identically_zero(*inflow);
}

/// The total, in which transfers between states cancel, stands for the first of its states that has an inflow.
std::optional<Basis> with_total(const Frame& frame, Exprs functions) {
  Exprs weights(frame.size());
  for (const Exprs& linear : totals_with(frame, 0, [](const Expr& term) { return term.args().empty(); }))
    for (std::size_t i = 0; i < frame.size(); ++i) weights[i] += linear[i];
  for (std::size_t i = 0; i < frame.size(); ++i) {
    if (weights[i].is_zero() || !has_inflow(frame, i)) continue;
    const Expr offset = expand(combined_offsets(frame, weights) / weights[i]);
    if (frame.states_in(offset).size() < 2) break;
    functions[i] = pow(offset, 2);
    Basis basis{functions, {}};
    const Bindings chart{{frame.states()[i], frame.states()[i] + frame.offset(i) - offset}};
    for (const Expr& function : functions)
      basis.changes.push_back(substitute(derivative_along(function, frame.states(), frame.system.rates), chart));
    return basis;
  }
  return std::nullopt;
}

} // namespace

Basis volterra_basis(const Frame& frame) {
  Exprs wells;
  for (std::size_t i = 0; i < frame.size(); ++i) wells.push_back(volterra_well(frame, i));
  return basis_of(frame, wells);
}

std::vector<Basis> coupling_bases(const Frame& frame, const Values& centre) {
  if (frame.system.is_map) return {};
  const Exprs plain = volterra_basis(frame).functions;
  Exprs all = plain;
  std::vector<Basis> bases;
  for (std::size_t i = 0; i < frame.size(); ++i) {
    const auto well = frame.absent(i) ? std::nullopt : attempt(0.5, [&] { return coupling_well(frame, i, centre); });
    if (!well) continue;
    Exprs one = plain;
    one[i] = all[i] = *well;
    bases.push_back(basis_of(frame, one));
  }
  if (bases.size() > 1) bases.insert(bases.begin(), basis_of(frame, all));
  return bases;
}

std::vector<Basis> square_bases(const Frame& frame) {
  const Exprs wells = volterra_basis(frame).functions;
  Exprs mixed, squares;
  for (std::size_t i = 0; i < frame.size(); ++i) {
    squares.push_back(square_of(frame, i));
    mixed.push_back(has_inflow(frame, i) ? squares[i] : wells[i]);
  }
  std::vector<Basis> bases;
  if (mixed != wells) bases.push_back(basis_of(frame, mixed));
  if (!frame.system.is_map)
    if (auto total = with_total(frame, mixed)) bases.push_back(std::move(*total));
  if (squares != mixed) bases.push_back(basis_of(frame, squares));
  return bases;
}

Exprs decaying_totals(const Frame& frame) {
  Exprs decays, totals;
  for (std::size_t i = 0; i < frame.size(); ++i) {
    const Terms terms = terms_in(frame.system.rates[i], frame.states());
    if (const auto own = terms.find(frame.states()[i]); own != terms.end()) decays = joined(decays, {-own->second});
  }
  for (const Expr& decay : decays) {
    if (!frame.prove(greater(decay, 0), truth(true), proof::Effort::Algebra).is_proved()) continue;
    for (const Exprs& weights : totals_with(frame, decay, [](const Expr& term) { return term.is_one(); }))
      totals.push_back(combined_offsets(frame, weights));
  }
  return totals;
}

} // namespace pop::lyapunov
