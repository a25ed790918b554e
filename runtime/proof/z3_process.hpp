// Runs Z3 in a child process. Its own time limit is not checked inside long algebraic steps; ending a process is sure.
#pragma once

#include <string>

namespace pop::proof {

struct Reply {
  std::string text; ///< empty if Z3 is not installed, failed or ran out of time
  bool timed_out = false;
};

/// What Z3 prints for an SMT-LIB script. Throws what check_budget() does.
Reply run_z3(const std::string& script, double seconds);

} // namespace pop::proof
