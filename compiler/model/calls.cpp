// Calls of functions, and the forms that look like them.
#include "model/resolver.hpp"

#include "model/built_ins.hpp"
#include "model/size.hpp"
#include "support/limits.hpp"
#include "symbolic/derivative.hpp"

namespace pop::model {
namespace {

Exprs variables_in(const Expr& e) {
  return find_all(e, [](const Expr& part) { return part.is(Kind::Symbol) || part.is(Kind::Element); });
}

Expr unrolled(const Expr& e) {
  if (loop_terms(e) > limits::written_terms)
    fail("too-large", phrase("written out, this formula is past the limit of {} terms", limits::written_terms));
  return unroll(e);
}

[[noreturn]] void refuse_open_index(const Span& span) {
  throw NeedsWholeIndex({"bad-index", phrase("`diff` needs to know which entry of the array is meant"),
                         phrase("Give the index as a number, or as the index of a `sum`."), span});
}

} // namespace

bool Resolver::is_function(const std::string& word, const Place& place) {
  if (const Item* item = visible(word, place)) return item->sort == Sort::Function;
  if (place.locals.contains(word) || built_in_constant(word)) return false;
  return built_in_function(word) || is_special_form(word) || library_function(word);
}

Expr Resolver::apply(const Term& word, const Term& bracket, Place& place) {
  Item* item = visible(word.text, place);
  if (item && item->sort == Sort::State) return state_at(*item, word, bracket, place);
  if (!word.is_word() || !is_function(word.text, place)) {
    const Expr stand_in = resolve(word, place);
    if (bracket.parts.size() == 1) resolve(bracket, place);
    return stand_in;
  }
  if (!item) {
    if (const auto function = built_in_function(word.text)) {
      const Exprs given = arguments(word, bracket, function->arity, function->takes_more, place);
      Expr result = function->apply(given);
      if (place.gaps) place.gaps->note_call(word.text, given, result);
      return result;
    }
    if (word.text == "eq") {
      Place there = place;
      there.gaps = nullptr;
      return at_equilibrium(arguments(word, bracket, 1, false, there)[0]);
    }
    if (word.text == "diff") return differentiate(bracket, place);
    if (word.text == "read")
      fail("bad-call", phrase("`read` gives the whole value of an array"),
           phrase("Write `param A[1..n, 1..n] = read(\"A.csv\")`."));
    if (is_special_form(word.text)) {
      if (bracket.parts.size() < 2 || !bracket.parts[1].is(Term::Kind::Loop))
        fail("bad-call", phrase("`{}` needs a formula and a range", word.text),
             phrase("Write `{}`.", word.text + "(x[j] for j in 1..n)"));
      return reduce(word.text == "sum" ? Kind::SumOver : Kind::ProductOver, bracket, 1, place);
    }
  }
  const syntax::Declaration& function =
      item ? *item->meaning->definitions.front().declaration : *library_function(word.text);
  return expand(function, arguments(word, bracket, function.formals.size(), false, place), item == nullptr, place);
}

Exprs Resolver::arguments(const Term& word, const Term& bracket, std::size_t count, bool or_more, Place& place) {
  const std::vector<Term>& parts = bracket.parts;
  if (parts.back().is(Term::Kind::Loop)) resolve(bracket, place);
  if (parts.size() < count || (parts.size() > count && !or_more)) {
    const Item* item = visible(word.text, place);
    const syntax::Declaration* function =
        item ? item->meaning->definitions.front().declaration.get() : library_function(word.text);
    Phrase help = function ? phrase("It is declared as `{}`.", syntax::quoted(function->target.span)) : Phrase();
    if (const auto number = parts.size() > count ? syntax::number_with_comma(bracket) : std::nullopt)
      help = phrase("If the comma is a decimal mark, write `{}`.", number->first->text + "." + number->second->text);
    fail("bad-call",
         count == 1 ? phrase("`{}` takes one argument, not {}", word.text, parts.size())
                    : phrase("`{}` takes {} arguments, not {}", word.text, count, parts.size()),
         help, syntax::joined(word.span, bracket.span));
  }
  Exprs found;
  for (const Term& part : parts) found.push_back(number(part, place));
  return found;
}

Expr Resolver::expand(const syntax::Declaration& function, const Exprs& given, bool library, const Place& caller) {
  const std::string& word = function.target.name;
  if (!library && std::ranges::count(underway_, word) > 0) refuse_circle(underway_, word, function.target.span);
  // Within loops and branches, the same call can have indices in range at one place and not at another.
  const bool reusable = caller.loops.empty() && caller.guards.empty() && !caller.in_command;
  std::pair key{&function, std::vector<std::size_t>{caller.on_trial}};
  for (const Expr& argument : given) key.second.push_back(argument.hash());
  if (const auto known = calls_.find(key); reusable && known != calls_.end() && known->second.first == given)
    return known->second.second;

  const Pushed pushed(underway_, library ? std::string() : word);
  Place body{{}, caller.loops, caller.guards, false, caller.in_command, library, caller.on_trial, caller.gaps};
  for (std::size_t i = 0; i < given.size(); ++i) body.locals.emplace(function.formals[i], given[i]);
  constexpr std::size_t cost_of_call = 40;
  spend(cost_of_call + underway_.size() / cost_of_call + body.loops.size() + body.guards.size());
  Expr result = resolve(*function.value, body);
  if (reusable) calls_.insert_or_assign(std::move(key), std::pair(given, result));
  return result;
}

void Resolver::try_function(const syntax::Declaration& function) {
  Exprs stand_ins;
  for (const std::string& formal : function.formals) stand_ins.push_back(symbol("(" + formal + ")"));
  expand(function, stand_ins, false, {.on_trial = true});
}

Expr Resolver::reduce(Kind kind, const Term& bracket, std::size_t at, Place& place) {
  if (at == bracket.parts.size()) return number(bracket.parts[0], place);
  const Term& loop = bracket.parts[at];
  const Expr first = index(loop.parts[0], place), last = index(loop.parts[1], place);
  for (const Expr& bound : {first, last})
    if (bound.is_number() && ::abs(bound.number()) > limits::loop_steps)
      fail("too-large", phrase("this range is past the limit of {} terms", limits::loop_steps), {}, loop.span);

  Place inner = place;
  const bool known_range = first.is_integer() && last.is_integer();
  try {
    // In a comparison the terms are written out at once, so that each can say what it requires.
    if (!place.gaps || !known_range) {
      const Expr counter = fresh_index(loop.text);
      inner.locals.insert_or_assign(loop.text, counter);
      inner.loops.push_back({counter, first, last});
      inner.gaps = nullptr;
      return reduction(kind, reduce(kind, bracket, at + 1, inner), counter, first, last);
    }
  } catch (const NeedsWholeIndex&) {
    if (!known_range) throw;
  }
  inner = place;
  Exprs parts;
  for (Rational value = first.number(); value <= last.number(); ++value) {
    inner.locals.insert_or_assign(loop.text, Expr(value));
    parts.push_back(reduce(kind, bracket, at + 1, inner));
  }
  return kind == Kind::SumOver ? sum(parts) : product(parts);
}

Expr Resolver::differentiate(const Term& bracket, Place& place) {
  if (bracket.parts.size() != 2 || !bracket.parts[1].is(Term::Kind::Name) || bracket.parts[1].primed)
    fail("bad-call", phrase("`diff` takes a formula and a name"),
         phrase("Write `diff(f, x)` for a partial derivative, or `diff(f, t)` for the derivative along orbits."));
  const Term& by = bracket.parts[1];
  if (const auto local = place.locals.find(by.text); local != place.locals.end() && local->second != time_symbol()) {
    // By an argument: differentiate first, then put in its value, which may be any formula.
    Place inner = place;
    inner.gaps = nullptr;
    const Expr stand_in = fresh_index(by.text);
    inner.locals.insert_or_assign(by.text, stand_in);
    return substitute(derivative(number(bracket.parts[0], inner), stand_in), {{stand_in, local->second}});
  }
  const Expr variable = number(by, place);
  if (variable.is(Kind::Element) && !place.on_trial) refuse_open_index(by.span);
  const Item* item = visible(by.text, place);
  if (variable.is_constant() || (item && item->sort == Sort::Let))
    fail("bad-call", phrase("`diff` differentiates by a state, a parameter or `t`, and `{}` is none of those", by.text),
         {}, by.span);
  Expr f = unrolled(number(bracket.parts[0], place));
  if (place.on_trial) return f;
  for (const Expr& inner : variables_in(f))
    if (inner.is(Kind::Element) && (variable == time_symbol() || owner(inner) == item)) refuse_open_index(bracket.span);
  const Expr result = variable == time_symbol() ? along_orbits(f) : derivative(f, variable);
  spend(std::min(result.size(), limits::formula_size) / 4);
  return result;
}

Expr Resolver::along_orbits(const Expr& e) {
  Exprs terms{derivative(e, time_symbol())};
  for (const Expr& variable : symbols_in(e)) {
    Item* state = owner(variable);
    if (!state || state->sort != Sort::State || key_of(variable).initial) continue;
    if (state->meaning->definitions.front()->kind == syntax::Declaration::Kind::Map)
      fail("not-a-flow", phrase("`diff(f, t)` is the derivative along a flow, and this model is a map"));
    spend(e.size());
    terms.push_back(derivative(e, variable) * entry_value(*state, values(*state), key_of(variable).indices, {}));
  }
  return sum(terms);
}

Expr Resolver::at_equilibrium(const Expr& e) {
  Bindings coordinates;
  for (const Expr& variable : variables_in(e)) {
    const Item* state = owner(variable);
    if (!state || state->sort != Sort::State || key_of(variable).initial) continue;
    // Scope turns `eq(N)[2]` into `eq(N[2])` once the index is known.
    const Expr marked = equilibrium_symbol(variable);
    coordinates.emplace(variable, variable.is(Kind::Element) ? element(marked.name(), variable.args()) : marked);
  }
  return substitute(e, coordinates);
}

} // namespace pop::model
