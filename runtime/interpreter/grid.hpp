// The axes of a `for` clause. Only each axis's values are stored, never the points of the grid.
#pragma once

#include "interpreter/command.hpp"
#include "model/scope.hpp"

namespace pop {

/// Throws Error, and for a grid past the limit does so before any of it is made.
std::vector<Axis> make_grid(const std::vector<syntax::Axis>& written, const model::Scope& scope);

/// The place on each axis of a point, the last axis running fastest.
std::vector<std::size_t> grid_places(const std::vector<Axis>& grid, std::size_t index);
/// The same point, keyed as for Declarations::set.
Bindings grid_values(const std::vector<Axis>& grid, std::size_t index);

} // namespace pop
