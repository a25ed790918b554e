// What the commands on long-run behaviour share.
#pragma once

#include "interpreter/command.hpp"

namespace pop::commands {

std::vector<Command> bifurcations(); ///< bifurcate, plot bifurcation

/// With no `keep`, every parameter stays a symbol, so that a new value compiles nothing. Throws if there is no state.
System studied_system(const Request& request, const Exprs& keep = {});
/// Throws unless it can be the longest period of a search.
double checked_period(double period, bool is_map);

} // namespace pop::commands
