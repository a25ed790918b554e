// Indices. Every index that a formula can reach is checked to lie in its array, so compiled loops need no checks.
#include "model/resolver.hpp"

#include "support/limits.hpp"
#include "symbolic/evaluate.hpp"

#include <cmath>

namespace pop::model {
namespace {

using Loops = std::vector<Place::Loop>;

bool is_loop_index(const Expr& variable, const Loops& loops) {
  return std::ranges::find(loops, variable, &Place::Loop::index) != loops.end();
}

/// Visits each setting of the loops' indices until `visit` returns true, and says whether it did.
bool any_point(const Loops& loops, std::size_t at, Values& point, const std::function<bool()>& visit) {
  if (at == loops.size()) return visit();
  const auto bound = [&](const Expr& e) {
    const double value = evaluate(e, point);
    if (!(std::abs(value) <= limits::loop_steps))
      fail("too-large", phrase("this range is past the limit of {} terms", limits::loop_steps));
    return std::lround(value);
  };
  for (long value = bound(loops[at].first), last = bound(loops[at].last); value <= last; ++value) {
    point[loops[at].index] = static_cast<double>(value);
    if (any_point(loops, at + 1, point, visit)) return true;
  }
  return false;
}

/// The loops that `e` depends on, directly or through their bounds, and the others.
std::pair<Loops, Loops> split_loops(Expr e, const Loops& loops) {
  Loops used, others;
  Exprs mentioned{std::move(e)};
  for (auto loop = loops.rbegin(); loop != loops.rend(); ++loop) {
    const bool needed = std::ranges::any_of(mentioned, [&](const Expr& part) { return depends_on(part, loop->index); });
    Loops& side = needed ? used : others;
    side.insert(side.begin(), *loop);
    if (needed) mentioned.insert(mentioned.end(), {loop->first, loop->last});
  }
  return {used, others};
}

} // namespace

Expr Resolver::fresh_index(const std::string& word) {
  while (true) {
    const std::size_t use = ++index_uses_[word];
    const std::string candidate = use == 1 ? word : word + "_" + std::to_string(use);
    const bool taken = find(candidate) || candidate == "t" || (use > 1 && index_uses_[candidate]++ > 0);
    if (!taken) return symbol(candidate);
  }
}

Expr Resolver::index(const Term& term, Place& place) {
  const Expr written = number(term, place);
  Bindings known;
  Exprs pending = find_all(written, [](const Expr& e) { return e.is(Kind::Symbol) || e.is(Kind::Element); });
  while (!pending.empty()) {
    const Expr variable = pending.back();
    pending.pop_back();
    Item* item = owner(variable);
    if (known.contains(variable) || is_loop_index(variable, place.loops) || (!item && place.on_trial)) continue;
    if (!item || item->sort != Sort::Parameter || !ranges(*item).empty())
      fail("bad-index", phrase("an index or a size cannot depend on `{}`", key_of(variable).name),
           phrase("It is made of whole numbers, other indices and scalar parameters."), term.span);
    const std::optional<Expr>& value = values(*item).formula;
    if (!value)
      fail("needs-value", phrase("`{}` is used as a size, so it needs a value", item->name),
           phrase("Write `{}`.", "param " + item->name + " = 3"), term.span);
    known.emplace(variable, valued(variable));
    for (const Expr& inner : symbols_in(*value)) pending.push_back(inner);
  }
  sizes.insert(known.begin(), known.end());
  Expr result = substitute(written, known);
  if (result.is_constant() && !result.is_integer()) result = unroll(result);
  if (result.is_constant() && !result.is_integer())
    fail("bad-index", phrase("an index or a size is a whole number, not {}", result), {}, term.span);
  return result;
}

long Resolver::whole_number(const Term& term, Place& place) {
  const Expr value = index(term, place);
  if (::abs(value.number()) > limits::array_entries)
    fail("too-large", phrase("an array is past the limit of {} entries", limits::array_entries), {}, term.span);
  return value.number().get_num().get_si();
}

Exprs Resolver::indices(Item& item, const Term& word, Place& place) {
  const Ranges& whole = ranges(item);
  if (whole.empty() && !word.parts.empty())
    fail("bad-index", phrase("`{}` is not an array", item.name), phrase("Only round brackets group terms."), word.span);
  if (word.parts.size() != whole.size())
    fail("bad-index",
         whole.size() == 1 ? phrase("the array `{}` takes one index", item.name)
                           : phrase("the array `{}` takes {} indices", item.name, whole.size()),
         phrase("Its first entry is `{}`.", entry_symbol(item.name, indices_at(whole, 0)).name()), word.span);
  Exprs found;
  for (const Term& part : word.parts) {
    found.push_back(index(part, place));
    if (!place.on_trial) check_bounds(item, found.size() - 1, found.back(), word, place);
  }
  return found;
}

void Resolver::check_bounds(Item& item, std::size_t dimension, const Expr& position, const Term& word,
                            const Place& place) {
  const long size = ranges(item)[dimension].last;
  const auto within = [&](const Expr& e) { return e.is_integer() && e.number() >= 1 && e.number() <= size; };
  const auto own = std::ranges::find(place.loops, position, &Place::Loop::index);
  if (within(position) || (own != place.loops.end() && within(own->first) && within(own->last))) return;

  // A guard that depends on states or on free parameters may always hold, so it protects nothing.
  Exprs guards;
  for (const Expr& guard : conjuncts_of(substitute(all_of(place.guards), sizes))) {
    const Exprs variables = find_all(guard, [](const Expr& e) { return e.is(Kind::Symbol) || e.is(Kind::Element); });
    if (std::ranges::all_of(variables, [&](const Expr& e) { return is_loop_index(e, place.loops); }))
      guards.push_back(guard);
  }
  const Expr reached = all_of(guards);
  const std::pair<Loops, Loops> loops = split_loops(position, place.loops);
  Values point;
  double value = 0;
  const bool escapes = any_point(loops.first, 0, point, [&] {
    spend(1);
    value = evaluate(position, point);
    if (value >= 1 && value <= static_cast<double>(size) && value == std::floor(value)) return false;
    return any_point(loops.second, 0, point, [&] {
      spend(1);
      return evaluate(reached, point) != 0;
    });
  });
  if (escapes)
    fail("bad-index", phrase("`{}` reaches the index {}, outside 1..{}", syntax::quoted(word.span), value, size),
         position.is_constant()
             ? phrase("Arrays are indexed from 1.")
             : phrase("Narrow the range, or guard the entry, as in `if i < n then N[i + 1] else 0`."),
         word.span);
}

Ranges Resolver::target_ranges(const syntax::Target& target, const Ranges& whole, Place& place) {
  if (!target.indices.empty() && target.indices.size() != whole.size())
    fail("bad-index",
         whole.empty()       ? phrase("`{}` is not an array", target.name)
         : whole.size() == 1 ? phrase("the array `{}` takes one index", target.name)
                             : phrase("the array `{}` takes {} indices", target.name, whole.size()),
         {}, target.span);
  Ranges part = whole;
  for (std::size_t i = 0; i < target.indices.size(); ++i) {
    const syntax::Index& written = target.indices[i];
    Place outside;
    part[i].first = whole_number(written.first, outside);
    part[i].last = written.last ? whole_number(*written.last, outside) : part[i].first;
    if (part[i].first <= part[i].last && (part[i].first < 1 || part[i].last > whole[i].last))
      fail("bad-index",
           phrase("`{}` reaches the index {}, outside 1..{}", syntax::quoted(target.span),
                  part[i].first < 1 ? part[i].first : part[i].last, whole[i].last),
           phrase("Arrays are indexed from 1."), target.span);
    if (!written.name.empty() && !place.locals.emplace(written.name, whole[i].index).second)
      fail("bad-index", phrase("two indices are both named `{}`", written.name), {}, target.span);
  }
  for (const IndexRange& range : part) place.loops.push_back({range.index, range.first, range.last});
  return part;
}

} // namespace pop::model
