// Names, and the brackets that follow them.
#include "model/resolver.hpp"

#include "model/built_ins.hpp"
#include "support/decode.hpp"
#include "support/limits.hpp"
#include "support/suggest.hpp"

namespace pop::model {
namespace {

/// `rN` as `r N`: the fewest known words that spell it.
std::optional<std::string> unglued(const std::string& word, const std::set<std::string>& known) {
  constexpr std::size_t longest = 100;
  if (word.size() > longest) return std::nullopt;
  std::vector<std::optional<std::string>> best(word.size() + 1);
  best[0] = "";
  for (std::size_t end = 1; end <= word.size(); ++end) {
    for (std::size_t start = 0; start < end; ++start) {
      const std::string piece = word.substr(start, end - start);
      if (!best[start] || !known.contains(piece)) continue;
      const std::string spelled = start == 0 ? piece : *best[start] + " " + piece;
      if (!best[end] || spelled.size() < best[end]->size()) best[end] = spelled;
    }
  }
  return best.back();
}

/// The same for `K0`, `k0` and `k_0`.
std::string letters_of(const std::string& name) {
  std::string letters = fold_case(name);
  std::erase(letters, '_');
  return letters;
}

bool is_time(const Term& term) { return term.is_word() && term.text == "t" && !term.negated; }

bool starts_with_time(const Term& term) {
  const bool row = term.is(Term::Kind::Group) || term.is(Term::Kind::Sum) || term.is(Term::Kind::Product);
  if (!row) return is_time(term);
  return !term.parts[0].is(Term::Kind::Group) && starts_with_time(term.parts[0]);
}

[[noreturn]] void refuse_as_function(const Term& name, const Term& bracket, bool named_expression) {
  const Span span = syntax::joined(name.span, bracket.span);
  const std::string word = syntax::quoted(name.span), inside = syntax::quoted(bracket.span);
  const std::string formals = bracket.parts[0].is_word() ? inside : "(t)";
  fail("ambiguous", phrase("`{}` has two readings, since `{}` is not a function", syntax::quoted(span), word),
       named_expression
           ? phrase("Write `{}` alone for its value, or `{}` for a product, or declare a function with `let {} = …`.",
                    word, word + "*" + inside, name.text + formals)
           : phrase("Write `{}` for a product, or declare a function with `let {} = …`.", word + "*" + inside,
                    name.text + formals),
       span);
}

} // namespace

Resolver::Resolver(Declarations given) : declarations(std::move(given)) {
  for (const auto& [word, meaning] : declarations.meanings())
    if (!meaning.definitions.empty()) items.emplace(word, Item{word, &meaning, declarations.sort_of(meaning)});
}

Item* Resolver::find(const std::string& name) {
  const auto found = items.find(name);
  return found == items.end() ? nullptr : &found->second;
}

Item* Resolver::visible(const std::string& name, const Place& place) {
  return place.in_library || place.locals.contains(name) ? nullptr : find(name);
}

Item* Resolver::owner(const Expr& variable) {
  return variable.is(Kind::Symbol) || variable.is(Kind::Element) ? find(key_of(variable).name) : nullptr;
}

Diagnostic Resolver::undeclared(const std::string& name, const Span& span, const Place& place) const {
  std::vector<std::string> known = declarations.names();
  for (const auto& [local, value] : place.locals) known.push_back(local);
  const auto same_letters = std::ranges::find(known, letters_of(name), letters_of);
  std::set<std::string> pieces(known.begin(), known.end());
  pieces.insert({"t", "exp", "ln", "sin", "cos", "sqrt"});
  std::optional<std::string> meant = same_letters != known.end() ? *same_letters : unglued(name, pieces);
  if (!meant) {
    for (const std::string& word : built_in_names()) known.push_back(word);
    meant = nearest_word(name, known);
  }
  Phrase help = meant ? phrase("Did you mean `{}`?", *meant)
                      : phrase("Declare it with `param {0} = …`, or give it an equation, `{0}' = …`.", name);
  if (declarations.meanings().contains(name)) help = phrase("Give it an equation, `{0}' = …` or `{0}(t+1) = …`.", name);
  return {"undeclared-name", phrase("`{}` is not declared", name), help, span};
}

Expr Resolver::name(const Term& term, Place& place) {
  Item* item = visible(term.text, place);
  if (item && item->sort != Sort::Function) return entry(*item, term, place);
  const auto local = place.locals.find(term.text);
  const std::optional<Expr> plain = item                          ? std::nullopt
                                    : local != place.locals.end() ? local->second
                                                                  : built_in_constant(term.text);
  if (plain && term.primed) fail("not-a-state", phrase("`{}` is not a state, so it takes no prime", term.text));
  if (plain && !term.parts.empty())
    fail("bad-index", phrase("`{}` is not an array", term.text), phrase("Only round brackets group terms."));
  if (plain) return *plain;
  if (is_function(term.text, place))
    fail("bad-call", phrase("`{}` is a function, and needs its arguments", term.text),
         term.primed ? phrase("For its derivative, write `diff({}(x), x)`.", term.text)
                     : phrase("Put them in round brackets straight after the name; a power follows the brackets."));

  const bool reported = std::ranges::any_of(unknown, [&](const Diagnostic& earlier) {
    return std::get<std::string>(earlier.message.arguments[0].value()) == term.text;
  });
  if (!reported && unknown.size() < limits::errors) unknown.push_back(undeclared(term.text, term.span, place));
  return symbol(term.text);
}

Expr Resolver::entry(Item& item, const Term& term, Place& place) {
  const Exprs at = indices(item, term, place);
  if (term.primed && item.sort != Sort::State)
    fail("not-a-state", phrase("`{}` is not a state, so it takes no prime", term.text),
         phrase("For its rate of change, write `diff({}, t)`.", term.text));
  if (!term.primed && item.sort != Sort::Let) return entry_symbol(item.name, at);
  return place.in_command ? compared_value(item, at, place) : entry_value(item, values(item), at, place);
}

/// A `let` name was resolved for the equations, with its gaps filled, so a command that compares resolves it again.
Expr Resolver::compared_value(Item& item, const Exprs& at, Place& place) {
  Expr value = entry_value(item, values(item), at, place);
  if (item.sort == Sort::Let && at.empty() && (place.gaps || value.is_condition()) &&
      item.meaning->definitions.back()->value) {
    if (!item.compared) {
      Gaps gaps;
      Place definition{.in_command = true, .gaps = &gaps};
      const Expr again = resolve(*item.meaning->definitions.back()->value, definition);
      item.compared = {again, gaps.filled_in(again)};
    }
    value = item.compared->first;
    if (place.gaps) place.gaps->add(item.compared->second);
  }
  if (place.gaps) place.gaps->note_all(value);
  return value;
}

Expr Resolver::entry_value(Item& item, const Assignment& assignment, const Exprs& at, const Place& place) {
  const Ranges& whole = ranges(item);
  const auto lacks = [&](std::size_t position) {
    fail("needs-value", phrase("`{}` has no value", entry_symbol(item.name, indices_at(whole, position)).name()));
  };
  if (const auto position = position_of(whole, at)) {
    const auto value = value_at(assignment, whole, *position);
    if (!value) lacks(*position);
    return *value;
  }
  // Whole numbers out of range have passed check_bounds only in a branch that is never taken.
  if (std::ranges::all_of(at, &Expr::is_integer)) return 0;
  for (std::size_t position = 0; !assignment.formula && !place.on_trial && position < entry_count(whole); ++position)
    if (!assignment.entries.contains(position)) lacks(position);
  spend(assignment.entries.size());
  Exprs choices;
  Exprs listed;
  for (const auto& [position, value] : assignment.entries) {
    Exprs matches = indices_at(whole, position);
    for (std::size_t i = 0; i < at.size(); ++i) matches[i] = equal(at[i], matches[i]);
    listed.push_back(all_of(matches));
    choices.push_back(if_then_else(listed.back(), value, 0));
  }
  if (!assignment.formula) return sum(choices);
  const Expr general = substitute(*assignment.formula, bindings(index_symbols(whole), at));
  return choices.empty() ? general : if_then_else(any_of(listed), sum(choices), general);
}

bool Resolver::takes_bracket(const Term& word, const Term& bracket, Place& place) {
  const Item* item = visible(word.text, place);
  if (item && item->sort == Sort::State) return starts_with_time(bracket) || syntax::is_zero_bracket(bracket);
  const bool has_value =
      item ? item->sort != Sort::Function : place.locals.contains(word.text) || built_in_constant(word.text);
  if (!has_value) return true;

  const bool is_let = item && item->sort == Sort::Let;
  const Term& inside = bracket.parts[0];
  // With a space, as in `ω (t - 1)`, nobody means a call.
  if (starts_with_time(bracket) && word.text != "t" && (!bracket.spaced || is_time(inside)))
    refuse_as_function(word, bracket, is_let);
  if (is_let && inside.is(Term::Kind::Name) && bracket.parts.size() == 1) {
    const Expr value = resolve(word, place), argument = resolve(inside, place);
    // In a function's body, `x` may be a stand-in that hides the state `x`.
    const bool hidden =
        place.locals.contains(inside.text) && find(inside.text) && depends_on(value, symbol(inside.text));
    if (hidden || (!place.locals.contains(inside.text) && !argument.is_constant() && depends_on(value, argument)))
      refuse_as_function(word, bracket, true);
  }
  return false;
}

Expr Resolver::state_at(Item& state, const Term& word, const Term& bracket, Place& place) {
  const Span span = syntax::joined(word.span, bracket.span);
  if (!syntax::is_zero_bracket(bracket)) {
    const bool now = bracket.parts.size() == 1 && is_time(bracket.parts[0]) &&
                     (place.on_trial || resolve(bracket.parts[0], place) == time_symbol());
    if (now) return resolve(word, place);
    fail("delay", phrase("`{}` asks for the state at another time, and delays are not supported", syntax::quoted(span)),
         phrase("Add a state that holds the earlier value. For a product, write `{}`.",
                syntax::quoted(word.span) + "*" + syntax::quoted(bracket.span)),
         span);
  }
  if (word.primed) fail("bad-call", phrase("only a state has an initial value, not its rate"), {}, span);
  const Exprs at = indices(state, word, place);
  if (!place.in_command && !at.empty())
    fail("bad-index", phrase("a declaration cannot mention the initial value of an array"),
         phrase("Declare the values as a parameter, and use that in both places."), span);
  // As a parameter, it follows `for N(0) in …` and `fit N(0)` wherever it stands.
  state.start_is_parameter = state.start_is_parameter || !place.in_command;
  if (state.start_is_parameter) return initial_symbol(symbol(state.name));
  const Assignment& start = initial(state);
  if (!start.formula && start.entries.empty())
    fail("missing-start", phrase("`{}` has no initial value", state.name),
         phrase("Give one with `init {} = …`.", state.name), span);
  return entry_value(state, start, at, place);
}

} // namespace pop::model
