#include "model/scope.hpp"

#include "model/resolver.hpp"
#include "model/size.hpp"
#include "support/limits.hpp"
#include "support/suggest.hpp"
#include "symbolic/evaluate.hpp"

#include <utility>

namespace pop::model {
namespace {

using Form = syntax::Declaration::Kind;

bool same_place(const Diagnostic& a, const Diagnostic& b) {
  return a.code == b.code && a.span.source == b.span.source && a.span.line == b.span.line &&
         a.span.column == b.span.column;
}

void add_once(std::vector<Diagnostic>& list, const Diagnostic& next) {
  if (list.size() < limits::errors &&
      std::ranges::none_of(list, [&](const Diagnostic& old) { return same_place(old, next); }))
    list.push_back(next);
}

/// With the sizes in their places, the sums written out unless they are too long, and each `eq(N)[2]` as `eq(N[2])`.
Expr for_commands(const Expr& e, const Bindings& sizes) {
  Expr result = substitute(e, sizes);
  if (loop_terms(result) <= limits::written_terms) result = unroll(result);
  Bindings coordinates;
  for (const Expr& variable : symbols_in(result)) {
    const Key key = key_of(variable);
    if (key.name.starts_with("eq(") && !key.indices.empty())
      coordinates.emplace(variable, equilibrium_symbol(element(key.name.substr(3, key.name.size() - 4), key.indices)));
  }
  return substitute(result, coordinates);
}

class Checker {
public:
  explicit Checker(Resolver& resolver) : resolver_(resolver), model_(resolver.model) {
    for (auto& [name, item] : resolver.items) items_.push_back(&item);
    std::ranges::sort(items_, {}, [](const Item* item) { return item->meaning->rank; });
  }

  void check_all() {
    for (Item* item : items_) attempt(item->span(), [&] { check(*item); });
    for (const auto& named : resolver_.declarations.meanings())
      attempt({}, [&] { check_has_equation(named.first, named.second); });
    for (const Entry& entry : resolver_.declarations.assumptions())
      attempt(entry->target.span, [&] { check_assumption(entry); });
    throw_errors();
    model_.name = resolver_.declarations.name;
    for (Item* item : items_) attempt(item->span(), [&] { add(*item); });
    for (const auto& claim : claims_) attempt(claim.second, [&] { add_assumption(claim.first, claim.second); });
    throw_errors();
  }

private:
  template <class Work>
  void attempt(const Span& span, const Work& work) {
    if (exhausted_) return;
    const std::size_t unknown = resolver_.unknown.size();
    try {
      work();
    } catch (Error& error) {
      if (!error.diagnostic.span.source) error.diagnostic.span = span;
      // What goes wrong after an undeclared name is most likely its echo.
      if (resolver_.unknown.size() == unknown) add_once(errors_, error.diagnostic);
      exhausted_ = error.diagnostic.code == "too-large" || errors_.size() >= limits::errors;
    }
  }

  void throw_errors() {
    for (const Diagnostic& name : resolver_.unknown) add_once(errors_, name);
    if (errors_.empty()) return;
    std::ranges::stable_sort(errors_, {}, [](const Diagnostic& d) { return std::pair(d.span.line, d.span.column); });
    throw Errors(errors_);
  }

  void check(Item& item) {
    if (item.sort == Sort::Function) return resolver_.try_function(*item.meaning->definitions.front().declaration);
    const Assignment& values = resolver_.values(item);
    const auto count = static_cast<double>(entry_count(resolver_.ranges(item)));
    if (values.formula && count * loop_terms(*values.formula, resolver_.ranges(item)) > limits::loop_steps)
      fail("too-large", phrase("the sums in `{}` are past the limit of {} terms", item.name, limits::loop_steps));
    if (item.sort == Sort::State) check_state(item, *values.formula);
  }

  void check_state(Item& state, const Expr& rate) {
    states_ += entry_count(resolver_.ranges(state));
    if (states_ > limits::states) fail("too-large", phrase("the model is past the limit of {} states", limits::states));
    if (!first_state_) first_state_ = &state;
    model_.is_map = first_state_->meaning->definitions.front()->kind == Form::Map;
    if ((state.meaning->definitions.front()->kind == Form::Map) != model_.is_map)
      fail("mixed-time",
           phrase("`{}` follows a flow, in continuous time, and `{}` a map, in discrete time",
                  model_.is_map ? state.name : first_state_->name, model_.is_map ? first_state_->name : state.name),
           phrase("A model is all flow or all map. To start another model, write `model name {{ … }}`."));
    const auto marks = [](const Expr& e) {
      return (e.is(Kind::Symbol) || e.is(Kind::Element)) && e.name().starts_with("eq(");
    };
    if (!find_all(rate, marks).empty())
      fail("bad-call", phrase("`eq` belongs in commands: an equation cannot mention its own equilibrium"));
    resolver_.initial(state);
    if (const auto& domain = state.meaning->domain) {
      Place place;
      const Ranges& whole = resolver_.ranges(state);
      if (entry_count(resolver_.target_ranges((*domain)->target, whole, place)) != entry_count(whole))
        fail("bad-index", phrase("all the entries of `{}` share one domain", state.name), {}, (*domain)->target.span);
    }
  }

  void check_has_equation(const std::string& name, const Meaning& meaning) {
    const Item* item = resolver_.find(name);
    if ((meaning.initial.empty() && !meaning.domain) || (item && item->sort == Sort::State)) return;
    const Span& span = (meaning.domain ? *meaning.domain : meaning.initial.front())->target.span;
    if (item) fail("not-a-state", phrase("`{}` is not a state, so it has no initial value or domain", name), {}, span);
    const auto near = nearest_word(name, resolver_.declarations.names());
    fail("no-equation", phrase("`{}` has no equation", name),
         near ? phrase("Did you mean `{}`?", *near)
              : phrase("Give it an equation, `{0}' = …` or `{0}(t+1) = …`.", name),
         span);
  }

  void check_assumption(const Entry& entry) {
    Place place;
    const Expr claim = resolver_.condition(*entry->value, place);
    resolver_.require_fixed(claim, phrase("an assumption"),
                            phrase("`assume` is for parameters. For a region of the states, give the command `on …`."),
                            entry->target.span);
    claims_.emplace_back(claim, entry->target.span);
  }

  void add_assumption(const Expr& claim, const Span& span) {
    const Expr plain = for_commands(claim, resolver_.sizes);
    if (!plain.is_constant()) model_.assumptions.push_back(plain);
    const Exprs parts = conjuncts_of(resolver_.valued(plain));
    if (std::ranges::any_of(parts, [](const Expr& part) { return part.is_constant() && evaluate(part) == 0; }))
      resolver_.warnings.push_back(
          warning("broken-assumption", phrase("the parameters' values break the assumption `{}`", syntax::quoted(span)),
                  phrase("Symbolic results need not hold for these values."), span));
  }

  Assignment sized(Assignment values) const {
    if (values.formula) values.formula = substitute(*values.formula, resolver_.sizes);
    for (auto& [position, value] : values.entries)
      if (!value.is_constant()) value = substitute(value, resolver_.sizes);
    return values;
  }

  /// Unless it is declared real, or has a declared value that is not positive. In doubt it is real, which assumes less.
  bool is_positive(Item& item) {
    const std::vector<Entry>& definitions = item.meaning->definitions;
    if (std::ranges::any_of(definitions, [](const Entry& entry) { return entry->real; })) return false;
    const bool overridden = !item.meaning->settings.empty();
    const Assignment declared = overridden ? resolver_.declared_values(item) : Assignment();
    const Assignment& values = overridden ? declared : resolver_.values(item);
    const Ranges& ranges = resolver_.ranges(item);
    // Trying each entry of a large array would cost more than simulating with it, and no symbolic pass gets that far.
    constexpr double most_tried = 1000;
    const bool varies = values.formula && !values.formula->is_constant() && !ranges.empty();
    if (varies && static_cast<double>(entry_count(ranges)) * (1 + loop_terms(*values.formula, ranges)) > most_tried)
      return false;
    const auto positive = [&](const Expr& written) {
      const Expr value = resolver_.valued(written);
      if (value.is_number()) return value.number() > 0;
      Values ones;
      for (const Expr& variable : symbols_in(value)) ones[variable] = 1;
      return evaluate(value, ones) > 0;
    };
    if (!varies)
      return (!values.formula || positive(*values.formula)) &&
             std::ranges::all_of(values.entries, [&](const auto& entry) { return positive(entry.second); });
    for (std::size_t i = 0; i < entry_count(ranges); ++i)
      if (!positive(*value_at(values, ranges, i))) return false;
    return true;
  }

  void add(Item& item) {
    if (item.sort == Sort::Function || resolver_.sizes.contains(symbol(item.name))) return;
    const Ranges& ranges = resolver_.ranges(item);
    Assignment values = sized(resolver_.values(item));
    if (item.sort == Sort::Parameter) {
      model_.parameters.push_back({item.name, ranges, is_positive(item), std::move(values)});
    } else if (item.sort == Sort::State) {
      const bool real = item.meaning->domain && (*item.meaning->domain)->real;
      State& state =
          model_.states.emplace_back(State{item.name, ranges, !real, *values.formula, sized(resolver_.initial(item))});
      if (!item.start_is_parameter) return;
      const Expr start = initial_symbol(symbol(item.name));
      model_.parameters.push_back({start.name(), {}, false, std::exchange(state.initial, {start, {}})});
    } else if (ranges.empty() && !values.formula->is_condition()) {
      model_.named.emplace_back(item.name, for_commands(*values.formula, resolver_.sizes));
      resolver_.spend(values.formula->size() / 16);
    }
  }

  Resolver& resolver_;
  Model& model_;
  std::vector<Item*> items_; ///< in the order of their declarations
  std::vector<std::pair<Expr, Span>> claims_;
  std::vector<Diagnostic> errors_;
  const Item* first_state_ = nullptr;
  std::size_t states_ = 0;
  bool exhausted_ = false;
};

/// Runs `work` for a command, whose undeclared names come before any error that they cause.
template <class Work>
auto in_command(Resolver& resolver, const Work& work) {
  resolver.unknown.clear();
  resolver.work = 0;
  Place place{.in_command = true};
  try {
    auto result = work(place);
    if (resolver.unknown.empty()) return result;
  } catch (const Error&) {
    if (resolver.unknown.empty()) throw;
  }
  throw Errors(resolver.unknown);
}

Expr command_formula(Resolver& resolver, const Term& term, Expr (Resolver::*read)(const Term&, Place&)) {
  const Expr e = in_command(resolver, [&](Place& place) { return (resolver.*read)(term, place); });
  if (loop_terms(e) > limits::written_terms)
    fail("too-large", phrase("written out, this formula is past the limit of {} terms", limits::written_terms), {},
         term.span);
  return for_commands(e, resolver.sizes);
}

} // namespace

Scope::Scope(const Declarations& declarations) : resolver_(std::make_shared<Resolver>(declarations)) {
  Checker(*resolver_).check_all();
  std::vector<Diagnostic> distinct;
  for (const Diagnostic& found : resolver_->warnings) add_once(distinct, found);
  resolver_->warnings = std::move(distinct);
}

const Model& Scope::model() const { return resolver_->model; }
const std::vector<Diagnostic>& Scope::warnings() const { return resolver_->warnings; }

Expr Scope::formula(const Term& term) const { return command_formula(*resolver_, term, &Resolver::number); }
Expr Scope::condition(const Term& term) const { return command_formula(*resolver_, term, &Resolver::condition); }
Expr Scope::formula_or_condition(const Term& term) const {
  return command_formula(*resolver_, term, &Resolver::resolve);
}

Exprs Scope::variables(const Term& term) const {
  const bool initial = term.is(Term::Kind::Product) && term.parts.size() == 2 &&
                       term.parts[1].link == syntax::Link::Beside && term.parts[1].is(Term::Kind::Group) &&
                       syntax::is_zero_bracket(term.parts[1]);
  const Term& name = initial ? term.parts[0] : term;
  if (!name.is(Term::Kind::Name) || name.primed || name.negated)
    fail("bad-subject", phrase("a name is needed here, not `{}`", syntax::quoted(term.span)), {}, term.span);
  syntax::Target target{name.text, {}, initial, term.span};
  for (const Term& index : name.parts) target.indices.push_back({"", index, {}});
  return variables(target);
}

Exprs Scope::variables(const syntax::Target& target) const {
  if (target.name == "t" && !target.initial && target.indices.empty()) return {time_symbol()};
  return in_command(*resolver_, [&](Place& place) {
    Item* item = resolver_->find(target.name);
    if (!item) throw Error(resolver_->undeclared(target.name, target.span, place));
    if (target.initial && item->sort != Sort::State)
      fail("not-a-state", phrase("`{}` is not a state, so it has no initial value", target.name), {}, target.span);
    if (item->sort == Sort::Function)
      fail("bad-call", phrase("`{}` is a function, and cannot be given a value", target.name), {}, target.span);
    const Ranges part = resolver_->target_ranges(target, resolver_->ranges(*item), place);
    if (entry_count(part) > limits::written_terms)
      fail("too-large", phrase("written out, this formula is past the limit of {} terms", limits::written_terms), {},
           target.span);
    Exprs found;
    for (std::size_t i = 0; i < entry_count(part); ++i) {
      const Expr variable = entry_symbol(target.name, indices_at(part, i));
      found.push_back(target.initial ? initial_symbol(variable) : variable);
    }
    return found;
  });
}

bool Scope::shapes_model(const std::string& name) const {
  const Item* item = resolver_->owner(symbol(name));
  return item && (item->sort == Sort::Let || resolver_->sizes.contains(symbol(name)));
}

void set_value(Model& model, const Expr& variable, const Expr& value) {
  const Key key = key_of(variable);
  const auto assign = [&](const Ranges& ranges, Assignment& values) {
    const auto position = position_of(ranges, key.indices);
    if (position && ranges.empty()) values.formula = value;
    if (position && !ranges.empty()) values.entries.insert_or_assign(*position, value);
    return position.has_value();
  };
  for (Parameter& parameter : model.parameters)
    if (parameter.name == (key.initial ? variable.name() : key.name) && assign(parameter.ranges, parameter.value))
      return;
  for (State& state : model.states)
    if (key.initial && state.name == key.name && assign(state.ranges, state.initial)) return;
  fail("bad-subject", phrase("`{}` is not a parameter or an initial value that can vary", variable.name()),
       phrase("A size is fixed, and a `let` name follows its formula. Declare a parameter with `param`."));
}

} // namespace pop::model
