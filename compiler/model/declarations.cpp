#include "model/declarations.hpp"

#include "model/entries.hpp"
#include "model/matrix_file.hpp"
#include "support/limits.hpp"
#include "support/suggest.hpp"

#include <algorithm>

namespace pop::model {
namespace {

using syntax::Declaration;
using syntax::Index;
using syntax::Term;
using Form = Declaration::Kind;

bool is_equation(const Entry& entry) { return entry->kind == Form::Flow || entry->kind == Form::Map; }
bool is_state(const Meaning& meaning) { return !meaning.definitions.empty() && is_equation(meaning.definitions[0]); }

bool same(const Term& a, const Term& b) {
  return a.kind == b.kind && a.link == b.link && a.negated == b.negated && a.text == b.text &&
         std::ranges::equal(a.parts, b.parts, same);
}

bool same_entries(const Entry& a, const Entry& b) {
  return std::ranges::equal(a->target.indices, b->target.indices, [](const Index& i, const Index& j) {
    return same(i.first, j.first) && i.last.has_value() == j.last.has_value() && (!i.last || same(*i.last, *j.last));
  });
}

/// A scalar, or an array whose ranges all start at 1, as opposed to some entries of one.
bool looks_whole(const Entry& entry) {
  return std::ranges::all_of(entry->target.indices, [](const Index& index) {
    return index.last && index.first.is(Term::Kind::Number) && index.first.text == "1";
  });
}

template <class Test>
void drop(std::vector<Entry>& entries, const Entry& next, std::vector<Diagnostic>& warnings, const Test& test) {
  const auto recent =
      std::ranges::find_if(entries, [&](const Entry& old) { return old.commands == next.commands && test(old); });
  const Span &span = next->target.span, &earlier = recent == entries.end() ? span : (*recent)->target.span;
  // A default in an imported or library model is there to be replaced.
  if (recent != entries.end() && earlier.source && span.source && earlier.source->name == span.source->name) {
    const std::string& name = next->target.name;
    const Phrase message = earlier.source == span.source ? phrase("this replaces the declaration of `{}` on line {}",
                                                                  name, earlier.line + earlier.source->first_line - 1)
                                                         : phrase("this replaces an earlier declaration of `{}`", name);
    warnings.push_back(warning("replaced", message,
                               phrase("No command has used the earlier one. Remove it, or rename one of them."), span));
  }
  std::erase_if(entries, test);
}

/// A declaration replaces the one for the same entries. A whole array also replaces earlier wholes, and the single
/// entries that belonged to them.
void append(std::vector<Entry>& entries, Entry next, std::vector<Diagnostic>& warnings) {
  // Among thousands of single entries the later one wins anyway, and a search for each would take quadratic time.
  constexpr std::size_t most_searched = 200;
  if (entries.size() > most_searched && !looks_whole(next)) return entries.push_back(std::move(next));
  const bool repeats = std::ranges::any_of(entries, [&](const Entry& old) { return same_entries(old, next); });
  drop(entries, next, warnings, [&](const Entry& old) {
    if (repeats) return same_entries(old, next);
    return looks_whole(next) && (looks_whole(old) || old.commands != next.commands || next->target.indices.empty());
  });
  entries.push_back(std::move(next));
}

[[noreturn]] void refuse_value_of_state(const syntax::Target& target, bool in_command) {
  fail("state-given-value", phrase("`{}` is a state, so it has no fixed value", target.name),
       in_command ? phrase("For its initial value, write `{}(0) = …`.", target.name)
                  : phrase("For its initial value, write `init {0} = …` or `{0}(0) = …`.", target.name),
       target.span);
}

/// Whether a name that passes `test` occurs free in the term.
template <class Test>
bool mentions(const Term& term, std::vector<std::string>& bound, const Test& test) {
  if (term.is(Term::Kind::Name) && std::ranges::count(bound, term.text) == 0 && test(term.text)) return true;
  const std::size_t outer = bound.size();
  for (const Term& part : term.parts)
    if (part.is(Term::Kind::Loop)) bound.push_back(part.text);
  const bool found = std::ranges::any_of(term.parts, [&](const Term& part) { return mentions(part, bound, test); });
  bound.resize(outer);
  return found;
}

} // namespace

Entry Declarations::make_entry(std::shared_ptr<const Declaration> declaration) {
  auto matrix = declaration->value ? read_if_asked(*declaration->value) : nullptr;
  return {std::move(declaration), std::move(matrix), {}, commands_};
}

std::vector<Diagnostic> Declarations::declare(const syntax::Declare& statement) {
  // Whatever can fail comes first, so that a failed statement changes nothing.
  std::vector<Entry> entries;
  for (const auto& item : statement.items) {
    const Entry& entry = entries.emplace_back(make_entry(item));
    const auto known = meanings_.find(item->target.name);
    if (known == meanings_.end() || known->second.definitions.empty()) continue;
    const Entry& earlier = known->second.definitions.front();
    if (item->kind == Form::Short && is_equation(earlier)) refuse_value_of_state(item->target, false);
    if (is_equation(entry) && earlier->kind == Form::Short && earlier.commands == commands_)
      refuse_value_of_state(earlier->target, false);
  }
  std::vector<Diagnostic> warnings;
  for (Entry& entry : entries) {
    if (entry->kind == Form::Assumption) {
      assumptions_.push_back(std::move(entry));
      continue;
    }
    Meaning& meaning = meanings_[entry->target.name];
    if (entry->kind == Form::State) {
      meaning.domain = std::move(entry);
    } else if (entry->kind == Form::Initial) {
      // This is the mend for `N = 10` typed before the equation of N.
      drop(meaning.definitions, entry, warnings,
           [](const Entry& old) { return old->kind == Form::Short && old.commands == 0; });
      append(meaning.initial, std::move(entry), warnings);
    } else {
      define(std::move(entry), warnings);
    }
  }
  warnings.resize(std::min(warnings.size(), limits::errors - warned_));
  warned_ += warnings.size();
  return warnings;
}

void Declarations::define(Entry entry, std::vector<Diagnostic>& warnings) {
  Meaning& meaning = meanings_[entry->target.name];
  meaning.settings.clear();
  if (meaning.definitions.empty() || is_state(meaning) != is_equation(entry)) meaning.rank = ++count_;
  if (is_state(meaning) && !is_equation(entry)) {
    meaning.initial.clear();
    meaning.domain.reset();
  }
  if (!meaning.definitions.empty()) {
    const Entry& earlier = meaning.definitions.front();
    const bool amends = !looks_whole(entry) && !is_equation(earlier) && !is_equation(entry);
    const bool scalar_to_array = earlier->target.indices.empty() && !entry->target.indices.empty() && !earlier.matrix &&
                                 !(earlier->value && earlier->value->is(Term::Kind::List));
    if ((earlier->kind != entry->kind && !amends) || scalar_to_array)
      drop(meaning.definitions, entry, warnings, [](const Entry&) { return true; });
  }
  append(meaning.definitions, std::move(entry), warnings);
}

void Declarations::set(const syntax::Binding& binding) {
  add_setting(
      make_entry(std::make_shared<const Declaration>(Declaration{Form::Short, binding.target, {}, binding.value})));
}

void Declarations::set(const Bindings& values) {
  for (const auto& [variable, value] : values) {
    const Key key = key_of(variable);
    syntax::Target target{key.name, {}, key.initial, {}};
    for (const Expr& index : key.indices) target.indices.push_back({"", Term{.text = index.number().get_str()}, {}});
    Entry entry = make_entry(std::make_shared<const Declaration>(Declaration{Form::Short, std::move(target)}));
    entry.value = value;
    add_setting(std::move(entry));
  }
}

void Declarations::add_setting(Entry entry) {
  const syntax::Target& target = entry->target;
  const auto known = meanings_.find(target.name);
  if (known == meanings_.end() || known->second.definitions.empty()) {
    const auto near = nearest_word(target.name, names());
    fail("undeclared-name", phrase("`{}` is not declared", target.name),
         near ? phrase("Did you mean `{}`?", *near) : Phrase(), target.span);
  }
  Meaning& meaning = known->second;
  const Sort sort = sort_of(meaning);
  if (sort == Sort::State && !target.initial) refuse_value_of_state(target, true);
  if (sort != Sort::State && target.initial)
    fail("not-a-state", phrase("`{}` is not a state, so it has no initial value", target.name), {}, target.span);
  if (sort == Sort::Function)
    fail("bad-call", phrase("`{}` is a function, and cannot be given a value", target.name), {}, target.span);
  if (sort == Sort::Let && target.indices.empty() && meaning.definitions.front()->target.indices.empty())
    meaning.definitions = {std::move(entry)};
  else
    (target.initial ? meaning.initial : meaning.settings).push_back(std::move(entry));
}

Sort Declarations::sort_of(const Meaning& meaning) const {
  if (is_state(meaning)) return Sort::State;
  if (meaning.definitions.front()->kind == Form::Function) return Sort::Function;
  if (meaning.definitions.front()->kind == Form::Parameter) return Sort::Parameter;
  const bool names_expression = std::ranges::any_of(meaning.definitions, [&](const Entry& entry) {
    if (entry->kind != Form::Short || !entry->value || entry.matrix) return entry->kind == Form::Let;
    std::vector<std::string> bound;
    for (const Index& index : entry->target.indices) bound.push_back(index.name);
    return mentions(*entry->value, bound, [&](const std::string& word) { return word == "t" || declares(word); });
  });
  return names_expression ? Sort::Let : Sort::Parameter;
}

bool Declarations::declares(const std::string& word) const {
  const auto known = meanings_.find(word);
  return known != meanings_.end() && !known->second.definitions.empty();
}

bool Declarations::has_equations() const {
  return std::ranges::any_of(meanings_, [](const auto& named) { return is_state(named.second); });
}

std::vector<std::string> Declarations::names() const {
  std::vector<std::string> words;
  for (const auto& [word, meaning] : meanings_)
    if (!meaning.definitions.empty()) words.push_back(word);
  return words;
}

} // namespace pop::model
