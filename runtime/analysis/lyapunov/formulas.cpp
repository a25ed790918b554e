#include "analysis/lyapunov/formulas.hpp"

#include "symbolic/algebra.hpp"

namespace pop::lyapunov {
namespace {

Expr with_short_coordinates(const Frame& frame, const Expr& e) {
  Bindings coordinates;
  for (std::size_t i = 0; i < frame.size(); ++i) coordinates[equilibrium_symbol(frame.states()[i])] = frame.centre[i];
  return substitute(e, coordinates);
}

/// The terms in each set of states, less their value at the centre and with a common weight taken out.
Exprs grouped_by_state(const Frame& frame, const Expr& function) {
  std::map<std::pair<std::size_t, std::vector<std::size_t>>, Exprs> groups;
  for (const Expr& term : terms_of(function))
    if (!frame.is_constant(term)) groups[{frame.states_in(term).size(), frame.states_in(term)}].push_back(term);
  Exprs parts;
  for (const auto& [states, terms] : groups) {
    const auto value = try_substitute(sum(terms), bindings(frame.states(), frame.centre));
    if (!value) return {function};
    const Expr weight = split_coefficient(terms.front()).first;
    Exprs scaled;
    for (const Expr& term : terms_of(sum(terms) - *value)) scaled.push_back(term / weight);
    parts.push_back(weight * sum(scaled));
  }
  return is_identically_zero(sum(parts) - function) ? parts : Exprs{function};
}

} // namespace

void set_formulas(Result& result, const Frame& frame, const Expr& function, const Exprs& change) {
  const Expr shown = with_short_coordinates(frame, function);
  result.shown_function = grouped_by_state(frame, shown);
  result.shown_derivative = change.empty() ? Exprs{0} : change;
  result.function = frame.in_closed_form(shown);
  result.derivative = frame.in_closed_form(sum(change));
}

Expr plain_change(const Frame& frame, const Expr& function) {
  return simplify(plain_frame(frame.system).change_of(with_short_coordinates(frame, function)));
}

} // namespace pop::lyapunov
