// The REPL. On a terminal it edits lines with libedit; in a pipe it reads plain lines and shows no prompt.
#pragma once

#include "frontend/cli/console.hpp"

namespace pop::repl {

/// Gives the exit status.
int run(SessionOptions options, cli::Console& console);

} // namespace pop::repl
