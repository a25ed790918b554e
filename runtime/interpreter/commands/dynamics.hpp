// What the commands on long-run behaviour share.
#pragma once

#include "interpreter/command.hpp"

namespace pop::commands {

/// The part of a command's time that a search may take. The rest is for saying what it found.
constexpr double searching_share = 0.9;

std::vector<Command> bifurcations(); ///< bifurcate, plot bifurcation

/// With no `keep`, every parameter stays a symbol, so that a new value compiles nothing. Throws if there is no state.
System studied_system(const Request& request, const Exprs& keep = {});
/// Adds a warning if a rate may jump as the states move: `consequence` says what the command then misses.
Outcome noting_jumps(Outcome outcome, const System& system, const Phrase& consequence);
/// Throws unless it can be the longest period of a search.
double checked_period(double period, bool is_map);

} // namespace pop::commands
