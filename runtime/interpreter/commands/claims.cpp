#include "interpreter/commands/commands.hpp"

namespace pop::commands {

std::vector<Command> claims() { return {}; }

} // namespace pop::commands
