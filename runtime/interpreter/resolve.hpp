// From a command as written to the Request that its row receives.
#pragma once

#include "interpreter/command.hpp"
#include "model/scope.hpp"

namespace pop {

/// The declarations as one command sees them: `with` is applied, and the names that it varies are parameters.
/// Nothing if they are the declared ones.
std::optional<model::Declarations> adjusted(const Command& command, const syntax::Command& written,
                                            const model::Declarations& declarations);

/// All but the grid, the files and the settings. The names of `grid` count as fixed.
Request resolve(const Command& command, const syntax::Command& written, const model::Scope& scope,
                const std::vector<Axis>& grid);

/// Whether the command can take the grid at once: its sizes and ranges are the same at every point.
bool is_uniform(const syntax::Command& written, const model::Scope& scope, const Request& request,
                const std::vector<Axis>& grid);

/// The exact value of a term, with the values of `request`'s model. Throws Error unless it is a real number.
Expr constant_of(const syntax::Term& term, const model::Scope& scope, const Request& request);

} // namespace pop
