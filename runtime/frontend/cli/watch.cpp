// Each run is a process of its own, so a save can cut it short and nothing of it reaches the next.
#include "frontend/cli/call.hpp"
#include "frontend/cli/console.hpp"
#include "frontend/cli/program.hpp"
#include "interpreter/survey.hpp"
#include "interpreter/table.hpp"
#include "support/budget.hpp"
#include "support/files.hpp"

#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <system_error>
#include <thread>

namespace pop::cli {
namespace {

/// Looking at the name, unlike inotify, sees editors that save by renaming, and network disks.
constexpr std::chrono::milliseconds interval(60);

/// All zero for a file that is missing.
using Stamp = std::array<long, 4>;
using Stamps = std::map<std::string, Stamp>;

Stamp stamp_of(const std::string& path) {
  struct stat status{};
  if (::stat(path.c_str(), &status) != 0) return {};
  return {static_cast<long>(status.st_ino), status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
}

Stamps refreshed(Stamps stamps) {
  for (auto& [path, stamp] : stamps) stamp = stamp_of(path);
  return stamps;
}

/// The script, and the files that it imports or reads.
Stamps inputs_of(const std::string& script) {
  Stamps stamps{{script, stamp_of(script)}};
  try {
    for (const std::string& path : survey(syntax::parse(read_source(script), script_dialect()).statements).files)
      stamps.emplace(path, stamp_of(path));
  } catch (const std::exception&) {
    return stamps; // The run reports it.
  }
  return stamps;
}

/// Returns at Ctrl-C, or once the files have changed and then stayed the same for a moment.
void wait_for_save(const Stamps& before, const std::string& script) {
  for (Stamps last = before; !interrupted();) {
    std::this_thread::sleep_for(interval);
    const Stamps now = refreshed(before);
    if (now != before && now == last && now.at(script) != Stamp{}) return;
    last = now;
  }
}

pid_t start_run(const Call& call, Console& console) {
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category());
  if (child > 0) return child;
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  const int status = guarded(run_script, call, console);
  if (status != Stopped && !call.json && (!call.format || !call.output.empty())) {
    console.print("\n");
    console.show(
        Report().say(phrase("Watching {}. Save it to run it again; Ctrl-C stops.", call.operands[0]), Tone::Note));
  }
  std::_Exit(status);
}

} // namespace

int watch(const Call& call, Console& console) {
  const std::string& script = call.operands[0];
  if (stamp_of(script) == Stamp{}) read_source(script);
  while (!interrupted()) {
    const Stamps inputs = inputs_of(script);
    if (isatty(STDOUT_FILENO)) console.print("\x1b[H\x1b[2J");
    const pid_t run = start_run(call, console);
    wait_for_save(inputs, script);
    kill(run, SIGTERM);
    while (waitpid(run, nullptr, 0) < 0 && errno == EINTR) continue;
  }
  return Ran;
}

} // namespace pop::cli
