#include "interpreter/commands/commands.hpp"

namespace pop::commands {

std::vector<Command> simulation() { return {}; }

} // namespace pop::commands
