#include "model/system.hpp"

#include "model/entries.hpp"
#include "model/size.hpp"
#include "support/budget.hpp"
#include "support/diagnostic.hpp"
#include "support/limits.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace pop {
namespace {

using model::entry_count;

void check_size(const Model& model) {
  double terms = 0, entries = 0;
  const auto add = [&](const model::Ranges& ranges, const std::optional<Expr>& formula) {
    const auto count = static_cast<double>(entry_count(ranges));
    if (formula) terms += count * model::loop_terms(*formula, ranges);
    return count;
  };
  for (const State& state : model.states) {
    entries += add(state.ranges, state.rate);
    add(state.ranges, state.initial.formula);
  }
  for (const Parameter& parameter : model.parameters) entries += add(parameter.ranges, parameter.value.formula);
  if (terms + entries > limits::written_terms)
    fail("too-large",
         phrase("with one equation a state, this model is past the limit of {} entries and terms",
                limits::written_terms),
         phrase("`simulate` keeps the sums as loops, and runs models of this size."));
}

std::optional<Expr> written_value(const Assignment& values, const model::Ranges& ranges, std::size_t position) {
  check_budget();
  const auto value = model::value_at(values, ranges, position);
  return value ? std::optional(unroll(*value)) : std::nullopt;
}

/// Adds to `known` the value of `name`: its formula with the values of the other parameters put in. The model's check
/// has ruled out a circle, and a chain too long to recurse on.
void settle(const Expr& name, const Bindings& formulas, Bindings& known) {
  const auto formula = formulas.find(name);
  if (formula == formulas.end() || known.contains(name)) return;
  for (const Expr& other : symbols_in(formula->second)) settle(other, formulas, known);
  known.emplace(name, model::within_limits(substitute(formula->second, known)));
}

/// The values of all but `keep`. One that was declared in terms of a kept parameter follows it.
Bindings replacements(const System& system, const Exprs& keep) {
  Bindings known = system.values, formulas = system.formulas;
  std::set<Expr> moving(keep.begin(), keep.end());
  for (const Expr& name : keep) {
    known.erase(name);
    formulas.erase(name);
  }
  for (std::size_t before = 0; before != moving.size();) {
    before = moving.size();
    for (const auto& [name, formula] : formulas)
      if (std::ranges::any_of(symbols_in(formula), [&](const Expr& e) { return moving.contains(e); }))
        moving.insert(name);
  }
  for (const Expr& name : moving) known.erase(name);
  for (const Expr& name : moving) settle(name, formulas, known);
  return known;
}

Expr bounded_below(const System& system, Expr (*relation)(const Expr&, const Expr&)) {
  Exprs bounds;
  for (std::size_t i = 0; i < system.size(); ++i)
    if (system.nonnegative[i]) bounds.push_back(relation(system.states[i], 0));
  return all_of(bounds);
}

Series listed(const Exprs& names) {
  constexpr std::size_t most = 6;
  Series list;
  for (const Expr& name : names) {
    if (list.items.size() == most && names.size() > most + 1) {
      list.items.push_back(phrase("{} others", names.size() - most));
      break;
    }
    list.items.push_back(phrase("`{}`", name.name()));
  }
  return list;
}

[[noreturn]] void refuse_start(const Exprs& states) {
  fail("missing-start",
       states.size() == 1 ? phrase("{} has no initial value", listed(states))
                          : phrase("{} have no initial values", listed(states)),
       phrase("Write `init {0} = …`, or add `with {0}(0) = …` to the command.", states[0].name()));
}

/// Of a formula in which every value has been put.
double finite_value(const Expr& value, const std::string& name) {
  if (const Exprs free = symbols_in(value); !free.empty()) {
    if (const model::Key key = model::key_of(free[0]); key.initial) refuse_start({symbol(key.name)});
    fail("needs-value",
         free.size() == 1 ? phrase("{} has no value", listed(free)) : phrase("{} have no values", listed(free)),
         phrase("Write `param {0} = …`, or add `with {0} = …` to the command.", free[0].name()));
  }
  const double number = evaluate(value);
  if (!std::isfinite(number)) fail("needs-value", phrase("the value of `{}` is not a finite real number", name));
  return number;
}

} // namespace

System write_out(const Model& model) {
  check_size(model);
  System system{.is_map = model.is_map};
  for (const State& state : model.states) {
    for (std::size_t i = 0; i < entry_count(state.ranges); ++i) {
      system.states.push_back(model::entry_symbol(state.name, model::indices_at(state.ranges, i)));
      system.rates.push_back(*written_value({state.rate, {}}, state.ranges, i));
      system.nonnegative.push_back(state.nonnegative);
      system.initial.push_back(written_value(state.initial, state.ranges, i));
    }
  }
  Exprs facts = model.assumptions;
  for (const Parameter& parameter : model.parameters) {
    for (std::size_t i = 0; i < entry_count(parameter.ranges); ++i) {
      const Expr& name =
          system.parameters.emplace_back(model::entry_symbol(parameter.name, model::indices_at(parameter.ranges, i)));
      if (parameter.positive) facts.push_back(greater(name, 0));
      if (const auto value = written_value(parameter.value, parameter.ranges, i))
        (value->is_constant() ? system.values : system.formulas).emplace(name, *value);
    }
  }
  for (const Expr& name : system.parameters) settle(name, system.formulas, system.values);
  system.assumptions = all_of(facts);
  return system;
}

System with_values(const System& system, const Exprs& keep) {
  const Bindings known = replacements(system, keep);
  System result{system.is_map, system.states, substitute(system.rates, known), system.nonnegative};
  for (const Expr& rate : result.rates)
    for (const Expr& term : terms_of(rate)) model::within_limits(term);
  for (const auto& start : system.initial)
    result.initial.push_back(start ? std::optional(substitute(*start, known)) : start);
  for (const Expr& name : system.parameters) {
    if (known.contains(name)) continue;
    result.parameters.push_back(name);
    if (const auto value = system.values.find(name); value != system.values.end()) result.values.insert(*value);
    if (const auto formula = system.formulas.find(name); formula != system.formulas.end())
      if (const Expr rest = substitute(formula->second, known); !rest.is_constant())
        result.formulas.emplace(name, rest);
  }
  Exprs facts;
  for (const Expr& fact : conjuncts_of(system.assumptions)) {
    if (std::ranges::all_of(symbols_in(fact), [&](const Expr& name) { return known.contains(name); })) continue;
    // A fact that these values make false would let anything be proved.
    if (const auto rest = try_substitute(fact, known); rest && !rest->is_constant()) facts.push_back(*rest);
  }
  result.assumptions = all_of(facts);
  return result;
}

Exprs changes(const System& system) {
  Exprs result = system.rates;
  for (std::size_t i = 0; system.is_map && i < result.size(); ++i) result[i] -= system.states[i];
  return result;
}

bool is_autonomous(const System& system) {
  return std::ranges::none_of(system.rates, [](const Expr& rate) { return depends_on(rate, time_symbol()); });
}

Expr domain(const System& system) { return bounded_below(system, greater_equal); }
Expr interior(const System& system) { return bounded_below(system, greater); }

std::vector<double> parameter_values(const System& system) {
  Exprs formulas = system.rates;
  for (const auto& start : system.initial)
    if (start) formulas.push_back(*start);
  const Exprs mentioned = symbols_in(formulas);
  const std::set<Expr> needed(mentioned.begin(), mentioned.end());
  Exprs unvalued;
  for (const Expr& name : system.parameters)
    if (needed.contains(name) && !system.values.contains(name)) unvalued.push_back(name);
  if (!unvalued.empty()) finite_value(sum(unvalued), {});

  std::vector<double> numbers;
  for (const Expr& name : system.parameters) {
    const Expr value = substitute(name, system.values);
    numbers.push_back(needed.contains(name) ? finite_value(value, name.name()) : evaluate(value));
  }
  return numbers;
}

std::vector<double> initial_values(const System& system) {
  Exprs missing;
  for (std::size_t i = 0; i < system.size(); ++i)
    if (!system.initial[i]) missing.push_back(system.states[i]);
  if (!missing.empty()) refuse_start(missing);
  std::vector<double> numbers;
  for (std::size_t i = 0; i < system.size(); ++i)
    numbers.push_back(finite_value(substitute(*system.initial[i], system.values), system.states[i].name() + "(0)"));
  return numbers;
}

void require_autonomous(const System& system, std::string_view verb) {
  for (std::size_t i = 0; i < system.size(); ++i)
    if (depends_on(system.rates[i], time_symbol()))
      fail("not-autonomous",
           phrase("`{}` needs an autonomous model, but the equation of `{}` depends on the time `t`", verb,
                  system.states[i].name()),
           phrase("`simulate` and `plot time` work on a forced model."));
}

void require_flow(const System& system, std::string_view verb) {
  if (system.is_map) fail("not-a-flow", phrase("`{}` needs a flow, in continuous time, but this model is a map", verb));
}

void require_size(const System& system, std::size_t states, std::string_view verb) {
  if (system.size() == states) return;
  fail("wrong-dimension",
       states == 1   ? phrase("`{}` needs a model with one state, but this one has {}", verb, system.size())
       : states == 2 ? phrase("`{}` needs a planar model, with two states, but this one has {}", verb, system.size())
                     : phrase("`{}` needs a model with {} states, but this one has {}", verb, states, system.size()));
}

} // namespace pop
