#include "interpreter/commands/commands.hpp"

namespace pop::commands {

std::vector<Command> equilibria() { return {}; }

} // namespace pop::commands
