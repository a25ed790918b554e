#include "interpreter/commands/commands.hpp"

namespace pop::commands {

std::vector<Command> attraction() { return {}; }

} // namespace pop::commands
