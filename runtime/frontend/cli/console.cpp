#include "frontend/cli/console.hpp"

#include "report/diagnostics.hpp"
#include "report/figure/render.hpp"
#include "report/terminal_text.hpp"
#include "report/text.hpp"
#include "support/budget.hpp"
#include "support/files.hpp"

#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <thread>
#include <utility>

namespace pop::cli {
namespace {

/// The supervisor reports twenty times a second, so the bar appears after half a second.
constexpr int quiet_calls = 10;

std::string_view variable(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

bool is_capable_terminal(int descriptor) { return isatty(descriptor) && variable("TERM") != "dumb"; }

std::size_t columns_of(int descriptor) {
  constexpr std::size_t widest = 100;
  winsize size{};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? std::min<std::size_t>(size.ws_col, widest)
                                                                      : widest;
}

bool send(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = ::write(descriptor, text.data(), text.size());
    if (count < 0 && errno != EINTR && errno != EAGAIN) return false;
    if (count > 0) text.remove_prefix(count);
  }
  return true;
}

void handle(int signal, void (*handler)(int)) {
  struct sigaction action{};
  // What the parent chose to ignore, as nohup does, stays ignored.
  if (signal != SIGINT && sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN) return;
  action = {};
  action.sa_handler = handler;
  sigaction(signal, &action, nullptr);
}

void end_by(int signal) {
  discard_unfinished_files();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

} // namespace

Language locale_language() {
  std::string_view locale;
  for (const char* name : {"LC_ALL", "LC_MESSAGES", "LANG"})
    if (locale.empty()) locale = variable(name);
  if (locale == "C" || locale == "POSIX") return Language::English;
  const std::string wishes = std::string(variable("LANGUAGE")) + ":" + std::string(locale);
  for (std::string_view rest = wishes; !rest.empty();) {
    const std::string_view code = rest.substr(0, rest.find_first_of(":_.@"));
    if (code == "fr") return Language::French;
    if (code == "en") break;
    rest.remove_prefix(std::min(rest.find(':'), rest.size() - 1) + 1);
  }
  return Language::English;
}

unsigned available_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(std::thread::hardware_concurrency(), 1U);
}

void catch_signals() {
  handle(SIGINT, [](int) { set_interrupted(true); });
  for (const int signal : {SIGTERM, SIGHUP, SIGPIPE, SIGQUIT, SIGXCPU, SIGABRT}) handle(signal, end_by);
  // A write past the limit on file size then fails, and is reported, like one to a full disk.
  handle(SIGXFSZ, SIG_IGN);
}

bool uses_colour(int descriptor) { return is_capable_terminal(descriptor) && variable("NO_COLOR").empty(); }

std::size_t text_columns() { return columns_of(STDOUT_FILENO); }

void Console::print(std::string_view text) {
  clear_progress();
  if (!send(STDOUT_FILENO, text))
    fail("cannot-write", phrase("cannot write to standard output: {}", std::strerror(errno)));
}

void Console::show(const Report& report, const std::vector<std::string>& states) {
  const bool colour = uses_colour(STDOUT_FILENO);
  const auto draw = [&](const figure::Figure& picture) {
    return figure::render(picture, figure::detect_terminal(colour), language_);
  };
  print(to_text(report, {language_, colour, text_columns(), states, draw}));
}

void Console::show(const Result& result) {
  if (!result.alone) {
    std::string heading = has_results_ ? "\n" : "";
    const char* lead = "> ";
    for (const std::string_view line : terminal::lines_of(result.text))
      heading += terminal::paint(std::exchange(lead, "  ") + terminal::printable(line), terminal::Ink::Cyan,
                                 uses_colour(STDOUT_FILENO)) +
                 "\n";
    print(heading);
  }
  has_results_ = true;
  if (result.file.empty()) return show(result.report, result.states);
  Report report = result.report;
  std::erase_if(report.blocks,
                [](const Report::Block& block) { return std::holds_alternative<Report::Picture>(block); });
  show(report.say(phrase("Wrote {}.", result.file), Tone::Note), result.states);
}

void Console::show(const Diagnostic& diagnostic) {
  clear_progress();
  send(STDERR_FILENO, to_text(diagnostic, language_, uses_colour(STDERR_FILENO)));
}

std::function<void(double)> Console::progress_bar() {
  if (!is_capable_terminal(STDERR_FILENO)) return {};
  return [this](double share) { draw_progress(std::clamp(share, 0.0, 1.0)); };
}

void Console::draw_progress(double share) {
  ++progress_calls_;
  if (progress_calls_ <= quiet_calls || progress_calls_ % 2 == 0) return;
  const auto cells = static_cast<double>(std::min<std::size_t>(columns_of(STDERR_FILENO) / 2, 40));
  std::string bar = "\r";
  for (int cell = 1; cell <= cells; ++cell) bar += cell <= share * cells ? "█" : "░";
  send(STDERR_FILENO, bar + " " + std::to_string(static_cast<int>(100 * share)) + "%\x1b[K");
}

void Console::clear_progress() {
  if (std::exchange(progress_calls_, 0) > quiet_calls) send(STDERR_FILENO, "\r\x1b[K");
}

} // namespace pop::cli
