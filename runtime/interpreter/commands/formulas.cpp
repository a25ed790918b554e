#include "interpreter/commands/commands.hpp"

namespace pop::commands {

std::vector<Command> formulas() { return {}; }

} // namespace pop::commands
