#include "interpreter/commands/commands.hpp"

namespace pop::commands {

std::vector<Command> study() { return {}; }

} // namespace pop::commands
