#include "interpreter/commands/commands.hpp"

namespace pop::commands {

std::vector<Command> plots() { return {}; }

} // namespace pop::commands
