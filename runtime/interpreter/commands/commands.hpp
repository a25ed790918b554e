// The rows of the command table, by subject.
#pragma once

#include "interpreter/command.hpp"

namespace pop::commands {

std::vector<Command> study();      ///< analyze
std::vector<Command> formulas();   ///< print, jacobian, nullclines, inflections, solve, rescale, maximize
std::vector<Command> equilibria(); ///< equilibria, stability
std::vector<Command> claims();     ///< check, dulac, integral, invariant, bounded
std::vector<Command> attraction(); ///< lyapunov, global, theorems
std::vector<Command> simulation(); ///< simulate
std::vector<Command> dynamics();   ///< orbit, cycles, bifurcate, and their plots
std::vector<Command> plots();      ///< plot time, rate, phase, cobweb, tracedet, and a formula
std::vector<Command> fitting();    ///< fit, plot fit

} // namespace pop::commands
