// The shape and the values of each declared name.
#include "model/resolver.hpp"

#include "model/size.hpp"
#include "support/limits.hpp"

namespace pop::model {
namespace {

/// The shape that a list or a file gives to an array declared with no indices.
std::vector<long> implied_shape(const Entry& entry) {
  if (const Matrix* matrix = entry.matrix.get()) {
    const auto rows = static_cast<long>(matrix->rows), columns = static_cast<long>(matrix->columns);
    return rows == 1 || columns == 1 ? std::vector{rows * columns} : std::vector{rows, columns};
  }
  std::vector<long> shape;
  for (const Term* list = entry->value ? &*entry->value : nullptr; list && list->is(Term::Kind::List);
       list = &list->parts[0])
    shape.push_back(static_cast<long>(list->parts.size()));
  return shape;
}

std::string shape_text(const Ranges& ranges) {
  std::string text;
  for (const IndexRange& range : ranges) text += (text.empty() ? "" : " × ") + std::to_string(entry_count({range}));
  return text.empty() ? "1" : text;
}

const Exprs& fitting_entries(const Matrix& matrix, const Ranges& ranges, const Entry& entry) {
  const bool line = matrix.rows == 1 || matrix.columns == 1;
  const bool fits = ranges.size() < 2 ? line : ranges.size() == 2 && entry_count({ranges[0]}) == matrix.rows;
  if (!fits || entry_count(ranges) != matrix.entries.size())
    fail("wrong-size",
         phrase("the file holds {} × {} numbers, where `{}` needs {}", matrix.rows, matrix.columns, entry->target.name,
                shape_text(ranges)),
         {}, entry->value->span);
  return matrix.entries;
}

} // namespace

void refuse_circle(const std::vector<std::string>& underway, const std::string& name, const Span& span) {
  std::vector<Phrase> through;
  constexpr std::size_t most = 8;
  for (auto other = std::ranges::find(underway, name); other != underway.end() && through.size() < most; ++other)
    if (*other != name && !other->empty()) through.push_back(phrase("`{}`", *other));
  fail("circular",
       through.empty() ? phrase("`{}` is defined in terms of itself", name)
                       : phrase("`{}` is defined in terms of itself, through {}", name, Series{through}),
       phrase("A declaration is a definition, not a step of a program: give the new value a new name."), span);
}

template <class Value, class Compute>
const Value& Resolver::settle(Lazy<Value>& lazy, const Item& item, const Compute& compute) {
  if (lazy.value) return *lazy.value;
  if (lazy.failure) throw Error(*lazy.failure);
  if (lazy.started) refuse_circle(underway_, item.name, item.span());
  if (underway_.size() > limits::formula_depth) refuse_depth();
  lazy.started = true;
  const Pushed pushed(underway_, item.name);
  try {
    return lazy.value.emplace(compute());
  } catch (Error& error) {
    if (!error.diagnostic.span.source) error.diagnostic.span = item.span();
    lazy.failure = error.diagnostic;
    throw;
  }
}

const Ranges& Resolver::ranges(Item& item) {
  return settle(item.ranges, item, [&] { return find_ranges(item); });
}

const Assignment& Resolver::values(Item& item) {
  return settle(item.values, item, [&] {
    if (item.sort == Sort::State) return find_rate(item);
    Assignment assignment = declared_values(item);
    for (const Entry& entry : item.meaning->settings) assign(item, entry, assignment);
    if (item.sort == Sort::Parameter) follow(item, assignment);
    return assignment;
  });
}

Assignment Resolver::declared_values(Item& item) {
  Assignment assignment;
  try {
    for (const Entry& entry : item.meaning->definitions) assign(item, entry, assignment);
  } catch (const Error& error) {
    if (error.diagnostic.code != "wrong-size" || item.meaning->settings.empty()) throw;
  }
  return assignment;
}

const Assignment& Resolver::initial(Item& item) {
  return settle(item.initial, item, [&] {
    Assignment assignment;
    for (const Entry& entry : item.meaning->initial) assign(item, entry, assignment);
    follow(item, assignment);
    return assignment;
  });
}

/// Settles the parameters and initial values that an assignment mentions, which finds a circle or too long a chain.
void Resolver::follow(Item& item, const Assignment& assignment) {
  const auto visit = [&](const Expr& value) {
    if (value.is_constant()) return;
    for (const Expr& variable : find_all(value, [&](const Expr& e) { return owner(e) != nullptr; })) {
      Item& other = *owner(variable);
      other.sort == Sort::State ? initial(other) : values(other);
      item.chain = std::max(item.chain, other.chain + 1);
    }
  };
  if (assignment.formula) visit(*assignment.formula);
  for (const auto& [position, value] : assignment.entries) visit(value);
  if (item.chain > limits::formula_depth) refuse_depth();
}

Ranges Resolver::find_ranges(Item& item) {
  Ranges whole;
  bool declared_whole = false;
  for (const Entry& entry : item.meaning->definitions) {
    const std::vector<syntax::Index>& written = entry->target.indices;
    std::vector<long> shape = written.empty() && item.sort != Sort::State ? implied_shape(entry) : std::vector<long>();
    Place outside;
    for (const syntax::Index& place : written)
      shape.push_back(whole_number(place.last ? *place.last : place.first, outside));
    const bool first = &entry == &item.meaning->definitions.front();
    // A single entry amends a parameter that was declared over ranges, and does not enlarge it.
    if (!first && item.sort == Sort::Parameter && declared_whole && !written.empty() && !written[0].last) continue;
    declared_whole = declared_whole || written.empty() || (written[0].last && written[0].first.text == "1");
    for (std::size_t i = 0; i < shape.size(); ++i) {
      if (first)
        whole.push_back({fresh_index(written.empty() || written[i].name.empty() ? "i" : written[i].name), 1, 0});
      if (i < whole.size()) whole[i].last = std::max(whole[i].last, shape[i]);
    }
  }
  double count = 1;
  for (const IndexRange& range : whole) count *= static_cast<double>(range.last);
  if (count == 0)
    fail("bad-index", phrase("the array `{}` has no entries", item.name), phrase("Arrays are indexed from 1."));
  if (count > limits::array_entries)
    fail("too-large", phrase("an array is past the limit of {} entries", limits::array_entries));
  return whole;
}

/// Equations for parts of an array become one formula that chooses by the index.
Assignment Resolver::find_rate(Item& state) {
  const Ranges& whole = ranges(state);
  if (entry_count(whole) > limits::states)
    fail("too-large", phrase("the model is past the limit of {} states", limits::states));
  std::vector<bool> covered(entry_count(whole));
  std::optional<Expr> rate;
  for (const Entry& entry : state.meaning->definitions) {
    Place place{.in_equation = true};
    const Ranges part = target_ranges(entry->target, whole, place);
    const Expr value = number(*entry->value, place);
    spend(entry_count(part));
    for (std::size_t i = 0; i < entry_count(part); ++i) covered[*position_of(whole, indices_at(part, i))] = true;
    Exprs inside;
    for (const IndexRange& range : part)
      inside.push_back(range.first == range.last
                           ? equal(range.index, range.first)
                           : less_equal(range.first, range.index) && less_equal(range.index, range.last));
    if (entry_count(part) > 0) rate = rate ? within_limits(if_then_else(all_of(inside), value, *rate)) : value;
  }
  if (const auto gap = std::find(covered.begin(), covered.end(), false); gap != covered.end())
    fail("no-equation",
         phrase("`{}` has no equation", entry_symbol(state.name, indices_at(whole, gap - covered.begin())).name()));
  return {rate, {}};
}

void Resolver::assign(Item& item, const Entry& entry, Assignment& assignment) {
  const Ranges& whole = ranges(item);
  Place place;
  const Ranges part = target_ranges(entry->target, whole, place);
  if (!entry.value && !entry->value) return;
  // `with k = 2 k` doubles the declared value.
  const bool is_setting =
      entry->kind == syntax::Declaration::Kind::Short && &entry != &item.meaning->definitions.front();
  if (is_setting && whole.empty() && assignment.formula && item.sort == Sort::Parameter)
    place.locals.emplace(item.name, *assignment.formula);

  const auto checked = [&](const Expr& value) {
    const Span& span = entry->value ? entry->value->span : entry->target.span;
    if (item.sort == Sort::Parameter)
      require_fixed(value, phrase("the parameter `{}`", item.name),
                    phrase("For a quantity that varies, write `let {} = …`.", item.name), span);
    if (item.sort == Sort::State)
      require_fixed(value, phrase("the initial value of `{}`", item.name),
                    phrase("The initial value of a state `x` is written `x(0)`."), span);
    return value;
  };
  Exprs listed;
  if (entry.matrix) {
    listed = fitting_entries(*entry.matrix, part, entry);
  } else if (!entry.value && entry->value->is(Term::Kind::List)) {
    Ranges spread;
    for (std::size_t i = 0; i < part.size(); ++i)
      if (entry->target.indices.empty() || entry->target.indices[i].last) spread.push_back(part[i]);
    Place outside;
    flatten(*entry->value, spread, 0, listed, outside);
  } else {
    const bool any_sort = item.sort == Sort::Let && whole.empty();
    const Expr value = checked(entry.value ? *entry.value
                               : any_sort  ? resolve(*entry->value, place)
                                           : number(*entry->value, place));
    if (entry_count(part) == entry_count(whole)) {
      assignment = {value, {}};
      return;
    }
    constexpr std::size_t cost_of_entry = 10;
    spend(cost_of_entry * entry_count(part));
    for (std::size_t i = 0; i < entry_count(part); ++i) listed.push_back(*value_at({value, {}}, part, i));
  }
  const bool all = entry_count(part) == entry_count(whole);
  if (whole.empty()) assignment.formula = checked(listed[0]);
  for (std::size_t i = 0; i < listed.size() && !whole.empty(); ++i)
    assignment.entries.insert_or_assign(assignment.entries.end(), all ? i : *position_of(whole, indices_at(part, i)),
                                        checked(listed[i]));
}

void Resolver::flatten(const Term& list, const Ranges& shape, std::size_t dimension, Exprs& found, Place& place) {
  if (dimension == shape.size()) return found.push_back(number(list, place));
  const std::size_t wanted = entry_count({shape[dimension]});
  if (!list.is(Term::Kind::List))
    fail("wrong-size", phrase("a list of {} values is needed here", wanted),
         phrase("A matrix is a list of rows: `[[1, 2], [3, 4]]`."), list.span);
  if (list.parts.size() != wanted)
    fail("wrong-size", phrase("this list has length {}, where {} is needed", list.parts.size(), wanted), {}, list.span);
  for (const Term& part : list.parts) flatten(part, shape, dimension + 1, found, place);
}

void Resolver::require_fixed(const Expr& e, const Phrase& what, const Phrase& help, const Span& span) {
  if (e.is_constant()) return;
  const auto varies = [&](const Expr& part) {
    if (!part.is(Kind::Symbol) && !part.is(Kind::Element)) return false;
    const Item* item = owner(part);
    return part == time_symbol() || part.name().starts_with("eq(") ||
           (item && item->sort == Sort::State && !key_of(part).initial);
  };
  if (const Exprs found = find_all(e, varies); !found.empty())
    fail("not-constant", phrase("{} cannot depend on `{}`", what, found[0].name()), help, span);
}

Expr Resolver::valued(const Expr& e) {
  if (e.is_number()) return e;
  const Expr open = loop_terms(e) <= limits::written_terms ? unroll(e) : e;
  for (const Expr& variable : symbols_in(open)) {
    Item* item = owner(variable);
    const Key key = key_of(variable);
    if (!item || valued_.contains(variable) || (item->sort != Sort::Parameter && !key.initial)) continue;
    const auto position = position_of(ranges(*item), key.indices);
    const auto value =
        position ? value_at(key.initial ? initial(*item) : values(*item), ranges(*item), *position) : std::nullopt;
    if (!value) continue;
    const Pushed pushed(underway_, item->name);
    if (underway_.size() > limits::formula_depth) refuse_depth();
    valued_.emplace(variable, valued(*value));
  }
  return within_limits(substitute(open, valued_));
}

} // namespace pop::model
