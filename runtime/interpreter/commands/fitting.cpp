#include "interpreter/commands/commands.hpp"

namespace pop::commands {

std::vector<Command> fitting() { return {}; }

} // namespace pop::commands
