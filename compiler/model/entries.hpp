// The entries of arrays. A scalar is an array with no ranges and one entry.
#pragma once

#include "model/model.hpp"

namespace pop::model {

using Ranges = std::vector<IndexRange>;

std::size_t entry_count(const Ranges& ranges);
/// The indices of the entry at a row-major position.
Exprs indices_at(const Ranges& ranges, std::size_t position);
/// Nothing unless the indices are whole numbers within the ranges.
std::optional<std::size_t> position_of(const Ranges& ranges, const Exprs& indices);
Exprs index_symbols(const Ranges& ranges);

/// The symbol `x` or `A[1,2]`, or an Element.
Expr entry_symbol(const std::string& name, const Exprs& indices);
std::optional<Expr> value_at(const Assignment& values, const Ranges& ranges, std::size_t position);

/// A symbol such as `N[2](0)`, taken apart.
struct Key {
  std::string name;
  Exprs indices;
  bool initial = false;
};

Key key_of(const Expr& variable);
Expr initial_symbol(const Expr& state);

} // namespace pop::model
