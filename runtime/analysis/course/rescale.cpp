#include "analysis/course/rescale.hpp"

#include "analysis/conditions/reduce.hpp"
#include "support/lists.hpp"
#include "symbolic/matrix.hpp"
#include "symbolic/simplify.hpp"

#include <algorithm>

namespace pop::course {
namespace {

Expr weight_of(const Expr& name) { return symbol("weight of " + name.name()); }

/// Scaling each symbol z by s^weight(z) scales a formula by a power of s, provided that the constraints hold.
struct Dimensions {
  Exprs constraints; ///< linear in the weights, and each zero

  /// Nothing for 0, which fits any unit.
  std::optional<Expr> of(const Expr& e) {
    if (e.is_zero()) return std::nullopt;
    if (e.is_constant()) return Expr();
    if (e.is(Kind::Symbol)) return weight_of(e);
    if (e.is(Kind::Product)) {
      Expr total;
      for (const Expr& factor : e.args()) total += of(factor).value();
      return total;
    }
    if (e.is(Kind::Power)) {
      require_pure(e.arg(1));
      if (!depends_on(e.arg(1), moving)) return of(e.arg(0)).value_or(Expr()) * e.arg(1);
    }
    if (e.is(Kind::If)) {
      of(e.arg(0));
      return common({e.arg(1), e.arg(2)});
    }
    if (e.is(Kind::Sum) || e.is(Function::Abs) || (e.is(Kind::Call) && e.args().size() == 2)) return common(e.args());
    if (e.is(Kind::Compare) || e.is(Function::Sign))
      common(e.args());
    else
      std::ranges::for_each(e.args(), [&](const Expr& argument) { require_pure(argument); });
    return Expr();
  }

  std::optional<Expr> common(const Exprs& parts) {
    std::optional<Expr> shared;
    for (const Expr& part : parts) {
      const auto own = of(part);
      if (own && shared) constraints = joined(constraints, {*own - *shared});
      if (!shared) shared = own;
    }
    return shared;
  }

  void require_pure(const Expr& e) { common({e, 1}); }

  Exprs moving;
};

class Names {
public:
  explicit Names(Exprs taken) : taken_(std::move(taken)) {}

  Expr first_free(std::initializer_list<const char*> wishes) {
    for (int round = 0;; ++round)
      for (const char* wish : wishes) {
        Expr name = symbol(wish + (round == 0 ? "" : std::to_string(round)));
        if (contains(taken_, name)) continue;
        taken_.push_back(name);
        return name;
      }
  }

private:
  Exprs taken_;
};

} // namespace

Rescaled rescale(const System& system) {
  const Expr t = time_symbol();
  const auto is_positive = conditions::positive_under(system.assumptions);
  Exprs parameters = system.parameters;
  std::erase_if(parameters, [&](const Expr& parameter) { return !contains(symbols_in(system.rates), parameter); });

  Dimensions dimensions{.moving = joined(system.states, {t})};
  for (std::size_t i = 0; i < system.size(); ++i)
    dimensions.common({system.rates[i], system.is_map ? system.states[i] : system.states[i] / t});
  if (system.is_map) dimensions.require_pure(t);

  // Elimination leaves the last columns free, and those become the units: positive parameters, the first declared
  // first.
  Exprs columns(parameters.rbegin(), parameters.rend()), weights;
  std::ranges::stable_sort(columns, {}, is_positive);
  columns = joined(dimensions.moving, columns);
  std::ranges::transform(columns, std::back_inserter(weights), weight_of);
  Bindings unit = bindings(columns, Exprs(columns.size(), 1)), renamed;
  for (const Exprs& scaling : null_space(jacobian(dimensions.constraints, weights), columns.size())) {
    std::size_t own = columns.size() - 1;
    while (scaling[own].is_zero()) --own;
    if (own < dimensions.moving.size() || !is_positive(columns[own])) continue;
    renamed[columns[own]] = 1;
    for (std::size_t i = 0; i < columns.size(); ++i) unit[columns[i]] *= pow(columns[own], simplify(scaling[i]));
  }

  Rescaled result{.parameters_before = parameters.size()};
  Names names(joined(columns, system.parameters));
  const auto define = [&](const Expr& old, std::initializer_list<const char*> wishes) {
    renamed[old] = unit[old].is_one() ? old : names.first_free(wishes);
    return Definition{renamed[old], old / unit[old]};
  };
  for (const Expr& state : system.states) result.states.push_back(define(state, {"u", "v", "w"}));
  if (!system.is_map) result.time = define(t, {"τ"});
  for (const Expr& parameter : parameters)
    if (!renamed.contains(parameter))
      result.groups.push_back(define(parameter, {"α", "β", "γ", "δ", "ε", "η", "κ", "ρ"}));
  for (const Expr& rate : system.rates) result.rates.push_back(substitute(rate, renamed));
  return result;
}

} // namespace pop::course
