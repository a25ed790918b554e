// pop-kernel CONNECTION_FILE [en|fr]: Pop for Jupyter. It is a program of its own, so that `pop` loads no ZeroMQ.
#include "frontend/cli/console.hpp"
#include "frontend/help/help.hpp"
#include "frontend/jupyter/display.hpp"
#include "frontend/repl/completion.hpp"
#include "frontend/repl/dialogue.hpp"
#include "report/diagnostics.hpp"
#include "report/terminal_text.hpp"
#include "support/budget.hpp"
#include "support/decode.hpp"
#include "support/version.hpp"

#include <xeus/xhelper.hpp>
#include <xeus/xkernel.hpp>
#include <xeus/xserver_zmq.hpp>

#include <csignal>
#include <thread>

namespace pop::jupyter {
namespace {

using Json = nlohmann::json;

/// Jupyter counts positions in characters.
std::string before_cursor(const std::string& code, int cursor) {
  return to_utf8(code_points(code).substr(0, std::max(cursor, 0)));
}

class Kernel : public xeus::xinterpreter {
public:
  explicit Kernel(const SessionOptions& options)
      : language_(options.language),
        dialogue_(options, Input::Inline,
                  {[this](const Report& report, const std::vector<std::string>& states) { show(report, states); },
                   [this](const Result& result) { show(result); }, [this](const Diagnostic& found) { show(found); },
                   [](const Phrase&) { return false; }}) {}

private:
  void show(const Report& report, const std::vector<std::string>& states) {
    if (silent_) return;
    for (const Display& output : displays(report, states, language_))
      display_data(output, Json::object(), Json::object());
  }

  void show(const Result& result) {
    Report report;
    if (!result.alone) report.add(Report::Code{result.text});
    report.append(result.report);
    if (!result.file.empty()) report.say(phrase("Wrote {}.", result.file), Tone::Note);
    show(report, result.states);
  }

  void show(const Diagnostic& found) {
    if (found.severity == Severity::Error) return errors_.push_back(found);
    if (!silent_) publish_stream("stderr", to_text(found, language_, false));
  }

  void configure_impl() override {}
  void shutdown_request_impl() override {}

  Json execute_request_impl(int, const std::string& code, bool silent, bool, Json, bool) override {
    silent_ = silent;
    errors_.clear();
    set_interrupted(false);
    dialogue_.enter(code);
    if (errors_.empty()) return {{"status", "ok"}, {"payload", Json::array()}, {"user_expressions", Json::object()}};
    std::vector<std::string> lines;
    for (const Diagnostic& error : errors_) {
      const std::string text = to_text(error, language_, true);
      for (const std::string_view line : terminal::lines_of(text)) lines.emplace_back(line);
    }
    const std::string message = write(errors_.front().message, {.language = language_});
    if (!silent) publish_execution_error(errors_.front().code, message, lines);
    return {{"status", "error"}, {"ename", errors_.front().code}, {"evalue", message}, {"traceback", lines}};
  }

  Json complete_request_impl(const std::string& code, int cursor) override {
    const std::string before = before_cursor(code, cursor);
    const repl::Completion found = repl::complete(before, dialogue_.workspace());
    return xeus::create_complete_reply(found.words, static_cast<int>(code_points(before.substr(0, found.start)).size()),
                                       cursor);
  }

  Json inspect_request_impl(const std::string& code, int cursor, int) override {
    std::size_t start = before_cursor(code, cursor).size(), end = start;
    // The cursor may stand just after the word's bracket or space.
    if (start > 0 && !repl::is_name_byte(code[start - 1]) && !repl::is_name_byte(code[end])) end = --start;
    while (start > 0 && repl::is_name_byte(code[start - 1])) --start;
    while (end < code.size() && repl::is_name_byte(code[end])) ++end;
    if (start == end) return xeus::create_inspect_reply();
    try {
      return xeus::create_inspect_reply(
          true, displays(help::about(code.substr(start, end - start), language_), {}, language_).front());
    } catch (const Error&) {
      return xeus::create_inspect_reply();
    }
  }

  Json is_complete_request_impl(const std::string& code) override {
    return repl::Dialogue::is_complete(code) ? xeus::create_is_complete_reply("complete")
                                             : xeus::create_is_complete_reply("incomplete", "  ");
  }

  Json kernel_info_request_impl() override {
    return {{"status", "ok"},
            {"implementation", "pop"},
            {"implementation_version", version()},
            {"banner", "Pop " + std::string(version())},
            {"language_info",
             {{"name", "pop"},
              {"version", version()},
              {"mimetype", "text/x-pop"},
              {"file_extension", ".pop"},
              {"pygments_lexer", "text"}}}};
  }

  Language language_;
  repl::Dialogue dialogue_;
  std::vector<Diagnostic> errors_;
  bool silent_ = false;
};

/// A signal handler would break ZeroMQ's waits, so every thread blocks Ctrl-C and one waits for it.
void await_interrupts() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread([signals] {
    for (int signal = 0; sigwait(&signals, &signal) == 0;) set_interrupted(true);
  }).detach();
}

void serve(const std::string& connection_file, Language language) {
  cli::catch_signals();
  await_interrupts();
  SessionOptions options{.language = language};
  options.settings = {.threads = cli::available_cores(), .wants_data = false};
  xeus::xkernel kernel(xeus::load_configuration(connection_file), xeus::get_user_name(),
                       xeus::make_context<zmq::context_t>(), std::make_unique<Kernel>(options), xeus::make_xserver_zmq,
                       xeus::make_in_memory_history_manager(), nullptr, xeus::make_null_debugger, Json::object(),
                       Json::error_handler_t::replace);
  kernel.start();
}

} // namespace
} // namespace pop::jupyter

int main(int count, char** arguments) try {
  if (count < 2 || arguments[1][0] == '-') {
    std::fputs("Jupyter starts this program. Run `pop kernel install`, then choose Pop in Jupyter.\n", stderr);
    return 2;
  }
  pop::Language language = pop::cli::locale_language();
  if (count > 2 && std::string_view(arguments[2]) == "fr") language = pop::Language::French;
  if (count > 2 && std::string_view(arguments[2]) == "en") language = pop::Language::English;
  pop::jupyter::serve(arguments[1], language);
  // Work that was left behind may still be using static objects.
  std::_Exit(0);
} catch (const std::exception& error) {
  std::fprintf(stderr, "pop-kernel: %s\n", error.what());
  return 1;
}
