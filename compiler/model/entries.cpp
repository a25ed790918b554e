#include "model/entries.hpp"

#include "symbolic/rewrite.hpp"

#include <cstdlib>

namespace pop::model {
namespace {

std::size_t length(const IndexRange& range) { return std::max(0L, range.last - range.first + 1); }

} // namespace

std::size_t entry_count(const Ranges& ranges) {
  std::size_t count = 1;
  for (const IndexRange& range : ranges) count *= length(range);
  return count;
}

Exprs indices_at(const Ranges& ranges, std::size_t position) {
  Exprs indices(ranges.size());
  for (std::size_t i = ranges.size(); i-- > 0; position /= length(ranges[i]))
    indices[i] = ranges[i].first + static_cast<long>(position % length(ranges[i]));
  return indices;
}

std::optional<std::size_t> position_of(const Ranges& ranges, const Exprs& indices) {
  if (indices.size() != ranges.size()) return std::nullopt;
  std::size_t position = 0;
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    const Expr& index = indices[i];
    if (!index.is_integer() || index.number() < ranges[i].first || index.number() > ranges[i].last) return std::nullopt;
    position = position * length(ranges[i]) + (index.number().get_num().get_si() - ranges[i].first);
  }
  return position;
}

Exprs index_symbols(const Ranges& ranges) {
  Exprs symbols;
  for (const IndexRange& range : ranges) symbols.push_back(range.index);
  return symbols;
}

Expr entry_symbol(const std::string& name, const Exprs& indices) {
  return indices.empty() ? symbol(name) : element(name, indices);
}

std::optional<Expr> value_at(const Assignment& values, const Ranges& ranges, std::size_t position) {
  if (const auto entry = values.entries.find(position); entry != values.entries.end()) return entry->second;
  if (!values.formula || ranges.empty() || values.formula->is_constant()) return values.formula;
  return substitute(*values.formula, bindings(index_symbols(ranges), indices_at(ranges, position)));
}

Key key_of(const Expr& variable) {
  std::string text = variable.name();
  if (variable.is(Kind::Element)) return {text, variable.args()};
  Key key{.initial = text.ends_with("(0)")};
  if (key.initial) text.resize(text.size() - 3);
  const std::size_t bracket = text.ends_with(']') ? text.find('[') : std::string::npos;
  key.name = text.substr(0, bracket);
  for (std::size_t at = bracket; at != std::string::npos; at = text.find(',', at + 1))
    key.indices.emplace_back(std::strtol(text.c_str() + at + 1, nullptr, 10));
  return key;
}

Expr initial_symbol(const Expr& state) { return symbol(state.name() + "(0)"); }

} // namespace pop::model
