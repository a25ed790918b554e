#include "frontend/cli/program.hpp"
#include "interpreter/supervisor.hpp"

#include <cstdio>
#include <cstdlib>

int main(int count, char** arguments) {
  const int status = pop::cli::run_program(count, arguments);
  std::fflush(nullptr);
  if (pop::Supervisor::has_left_work_behind()) std::_Exit(status);
  return status;
}
