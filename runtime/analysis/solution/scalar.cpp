// One equation: a change of variable that makes it linear, else separation of variables.
#include "analysis/conditions/reduce.hpp"
#include "analysis/solution/methods.hpp"
#include "symbolic/integrate.hpp"
#include "symbolic/simplify.hpp"
#include "symbolic/solve.hpp"

namespace pop::solution {
namespace {

/// u = forward(x), and x = backward(u).
struct Change {
  Phrase method;
  Expr forward, backward;
};

Expr new_variable() { return symbol("changed variable"); }

std::vector<Change> changes_for(const Expr& x, const Expr& rate, const Expr& given) {
  const Expr u = new_variable();
  std::vector<Change> all{{phrase("the equation is linear, and has an integrating factor"), x, u}};
  for (const Expr& term : terms_of(expand(split_positive(rate, conditions::positive_under(given && greater(x, 0))))))
    for (const Expr& factor : factors_of(term)) {
      const auto [base, power] = split_power(factor);
      if (base == x && !power.is_one() && !depends_on(power, {x, time_symbol()}))
        all.push_back({phrase("it is a Bernoulli equation, linear in {}", pow(x, 1 - power)), pow(x, 1 - power),
                       pow(u, 1 / (1 - power))});
      if (factor == ln(x)) all.push_back({phrase("the equation is linear in {}", ln(x)), ln(x), exp(u)});
    }
  return all;
}

/// `e` as a constant and a slope in the new variable.
std::optional<Exprs> as_line(const Expr& e, const Expr& x, const Change& change, const Expr& given) {
  const auto is_positive = conditions::positive_under(given && greater(x, 0) && greater(new_variable(), 0));
  const Expr changed = substitute(e, {{x, change.backward}});
  auto line = coefficients(change.forward == x ? changed : split_positive(changed, is_positive), new_variable());
  if (!line || line->size() > 2) return std::nullopt;
  line->resize(2);
  return line;
}

/// The solution of u' = a u + b.
std::optional<Expr> linear_solution(const Expr& b, const Expr& a, const Expr& start) {
  const Expr t = time_symbol();
  if (!a.is_zero() && !depends_on(factored(b / a), t)) {
    const Expr level = simplify(-b / a);
    const auto growth = integral_from(a, t, 0);
    return growth ? std::optional(level + (start - level) * exp(simplify(*growth))) : std::nullopt;
  }
  const auto growth = integral_from(a, t, 0);
  const auto forcing = growth ? integral_from(b * exp(-*growth), t, 0) : std::nullopt;
  return forcing ? std::optional(expand(exp(*growth) * (start + *forcing))) : std::nullopt;
}

/// Joins the logarithms that the change of variable split: exp(ln K + (ln N0 - ln K) f) is K exp(ln(N0/K) f).
Expr joined_logarithms(const Expr& e) {
  return rewrite(e, [](const Expr& part) {
    Exprs arguments, others;
    for (const Expr& term : part.is(Kind::Sum) ? part.args() : Exprs{}) {
      const auto [coefficient, rest] = split_coefficient(term);
      if (rest.is(Function::Ln) && abs(coefficient) == 1)
        arguments.push_back(pow(rest.arg(0), coefficient));
      else
        others.push_back(term);
    }
    return arguments.size() > 1 ? ln(product(arguments)) + sum(others) : part;
  });
}

std::optional<Found> by_change(const Expr& x, const Expr& rate, const Expr& start, const Change& change,
                               const Expr& given) {
  const auto line = as_line(derivative(change.forward, x) * rate, x, change, given);
  const auto first = line ? try_substitute(change.forward, {{x, start}}) : std::nullopt;
  const auto u = first ? linear_solution((*line)[0], (*line)[1], *first) : std::nullopt;
  if (!u) return std::nullopt;
  Expr formula = substitute(change.backward, {{new_variable(), *u}});
  if (change.forward != x && change.forward != 1 / x) {
    // An even power forgets the sign of the start; for any other change the state is positive.
    const Expr power = split_power(change.forward).second;
    const bool is_whole = change.forward.is(Kind::Power) && power.is_integer();
    if (is_whole && !conditions::positive_under(given)(start)) formula = start * pow(simplify(*u / *first), 1 / power);
  }
  const bool can_vanish = change.forward.is(Kind::Power) && !conditions::positive_under(given)(-change.forward.arg(1));
  return Found{can_vanish ? phrase("{}; the formula holds until {} reaches 0", change.method, x) : change.method,
               {joined_logarithms(formula)},
               {derivative(*u, time_symbol()) - (*line)[0] - (*line)[1] * *u}};
}

/// x' = a x² + b x + c with constant coefficients, as under a harvest quota.
std::optional<Found> quadratic(const Expr& x, const Expr& rate, const Expr& start, const Expr& given) {
  const Expr t = time_symbol();
  const auto c = depends_on(rate, t) ? std::nullopt : coefficients(rate, x);
  if (!c || c->size() != 3) return std::nullopt;
  const auto is_positive = conditions::positive_under(given);
  const Expr a = (*c)[2], centre = simplify(-(*c)[1] / (2 * a)), spread = simplify(centre * centre - (*c)[0] / a),
             gap = start - centre;
  Found found{phrase("the rate is quadratic, and completing the square separates the variables")};
  const auto with = [&](Function tangent, int sign) {
    const Expr width = tidy_sqrt(sign * spread, is_positive), turn = call(tangent, {simplify(a * width) * t});
    return centre + width * (gap - sign * width * turn) / (width - gap * turn);
  };
  const Expr repeated = centre + gap / (1 - a * gap * t);
  Exprs cases{repeated};
  if (!is_identically_zero(spread)) {
    cases = {with(Function::Tanh, 1), with(Function::Tan, -1)};
    if (is_positive(spread))
      cases.pop_back();
    else if (is_positive(-spread))
      cases.erase(cases.begin());
  }
  for (const Expr& formula : cases)
    found.residuals.push_back(derivative(formula, t) - substitute(rate, {{x, formula}}));
  found.formulas = {cases.size() == 1 ? cases[0]
                                      : if_then_else(greater(spread, 0), cases[0],
                                                     if_then_else(less(spread, 0), cases[1], repeated))};
  return found;
}

std::optional<Found> by_separation(const Expr& x, const Expr& rate, const Expr& start, const Expr& given) {
  const Expr t = time_symbol();
  const auto [constant, powers] = factorise(rate);
  Expr of_time = constant, of_state = 1;
  for (const auto& [factor, count] : powers) (depends_on(factor, x) ? of_state : of_time) *= pow(factor, count);
  const auto left = depends_on(of_state, t) ? std::nullopt : integral_from(1 / of_state, x, start);
  const auto right = left ? integral_from(of_time, t, 0) : std::nullopt;
  if (!right) return std::nullopt;
  Found found{phrase("the variables separate"), {}, {derivative(*left, x) * rate - derivative(*right, t)}};
  const auto is_positive = conditions::positive_under(given);
  for (const Root& root : solve_for(*left - *right, x, is_positive).found) {
    const auto first = try_substitute(root.value, {{t, 0}});
    if (first && is_identically_zero(split_positive(simplify(*first), is_positive) - start))
      found.formulas = {root.value};
  }
  if (found.formulas.empty()) found.implicit = equal(simplify(*left), simplify(*right));
  return found;
}

} // namespace

std::optional<Found> solve_scalar_flow(const Expr& state, const Expr& rate, const Expr& start, const Expr& given) {
  for (const Change& change : changes_for(state, rate, given))
    if (auto found = by_change(state, rate, start, change, given)) return found;
  if (auto found = quadratic(state, rate, start, given)) return found;
  return by_separation(state, rate, start, given);
}

std::optional<Found> solve_scalar_map(const System& system, const Expr& start) {
  const Expr &x = system.states[0], u = new_variable();
  for (const Change& change : {Change{{}, 1 / x, 1 / u}, Change{{}, ln(x), exp(u)}}) {
    const auto next = try_substitute(change.forward, {{x, system.rates[0]}}),
               first = try_substitute(change.forward, {{x, start}});
    const auto line = next && first ? as_line(*next, x, change, system.assumptions) : std::nullopt;
    if (!line) continue;
    System linear = system;
    linear.states = {u};
    linear.rates = {(*line)[0] + (*line)[1] * u};
    auto found = solve_linear_system(linear, {*first});
    if (!found) continue;
    found->method = phrase("the equation is linear in {}", change.forward);
    found->formulas = {joined_logarithms(substitute(change.backward, {{u, found->formulas[0]}}))};
    return found;
  }
  return std::nullopt;
}

} // namespace pop::solution
