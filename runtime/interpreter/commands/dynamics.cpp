#include "interpreter/commands/commands.hpp"

namespace pop::commands {

std::vector<Command> dynamics() { return {}; }

} // namespace pop::commands
