// The size of input that Pop accepts. Each limit is far above real use, and low enough that reaching it takes under
// 1 GB and 10 s. docs/limits.md states them.
#pragma once

#include <cstddef>

namespace pop::limits {

/// A script or .ode file. The longest published models are a hundredth of this.
constexpr std::size_t script_bytes = 2'000'000;
/// A CSV file: a 1000 by 1000 matrix at full precision.
constexpr std::size_t data_bytes = 32'000'000;
/// Names, numbers and operators in one statement: a 300 by 300 matrix, or a sum of 100,000 terms.
constexpr std::size_t statement_tokens = 250'000;
/// Brackets and `if` inside one another. The parser recurses on them.
constexpr std::size_t nesting = 200;
/// The depth of a formula once `let` names are written out. Every pass recurses on it.
constexpr std::size_t formula_depth = 1'000;
/// The nodes of a formula once `let` names are written out, which a doubling chain passes in twenty steps.
constexpr std::size_t formula_size = 1'000'000;
/// The steps that writing out all the `let` names, functions and partial arrays of a model takes.
constexpr std::size_t expansion = 5'000'000;
/// The digits of a written number, and the size of its decimal exponent. A double ends at 1e308.
constexpr std::size_t number_digits = 10'000;
/// A constant power of anything but a number. Exact passes multiply powers out.
constexpr long exponent = 10'000;
/// The entries of one array: a 2000 by 2000 matrix given by a formula.
constexpr std::size_t array_entries = 4'000'000;
/// The cells of a CSV file, each of which is kept as an exact number.
constexpr std::size_t table_cells = 1'100'000;
/// The states of a model.
constexpr std::size_t states = 100'000;
/// Array entries and terms of sums when a model is written out with one equation a state: 300 species that all
/// interact.
constexpr std::size_t written_terms = 200'000;
/// The terms that one evaluation of a rate adds up, in sums inside sums.
constexpr std::size_t loop_steps = 100'000'000;
/// Files that import one another.
constexpr std::size_t import_depth = 32;
/// The points of a `for` grid: 10,000 by 1,000.
constexpr std::size_t grid_points = 10'000'000;
/// Errors reported in one run. Later ones are mostly echoes of the first.
constexpr std::size_t errors = 20;

} // namespace pop::limits
