#include "frontend/cli/program.hpp"

#include "frontend/cli/console.hpp"
#include "frontend/cli/output.hpp"
#include "frontend/help/help.hpp"
#include "frontend/notes/notes.hpp"
#include "frontend/repl/repl.hpp"
#include "interpreter/failure.hpp"
#include "interpreter/library.hpp"
#include "interpreter/table.hpp"
#include "report/json.hpp"
#include "support/files.hpp"
#include "support/version.hpp"

#include <dlfcn.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>

namespace pop::cli {
namespace {

int render(const Call& call) {
  const SessionOptions& options = call.session;
  return notes::render({.source = call.operands[0],
                        .output = call.output,
                        .student = call.student,
                        .language = call.language_given ? std::optional(options.language) : std::nullopt,
                        .locale_language = locale_language(),
                        .settings = options.values,
                        .timeout = options.timeout,
                        .threads = options.settings.threads,
                        .strict = call.strict,
                        .colour = uses_colour(STDERR_FILENO)});
}

std::string models_as_json(Language language) {
  Data::List models;
  for (const library::Item& item : library::models()) {
    const library::Documentation about = library::documentation(item, language);
    models.emplace_back(Data::Object{{"name", item.name}, {"summary", about.summary}, {"source", about.citation}});
  }
  return to_json(Data::Object{{"schema", 1}, {"models", models}}) + "\n";
}

std::string commands_as_json() {
  const auto words = [](const auto& list) { return Data::list(std::vector<std::string>(list.begin(), list.end())); };
  Data::List commands;
  for (const Command& row : command_table())
    commands.emplace_back(Data::Object{{"verb", std::string(row.verb)},
                                       {"usage", std::string(row.usage)},
                                       {"summary", row.summary},
                                       {"clauses", words(clause_words(row))},
                                       {"methods", words(row.methods)},
                                       {"options", words(row.options)},
                                       {"example", std::string(row.example)}});
  return to_json(Data::Object{{"schema", 1}, {"commands", commands}}) + "\n";
}

int inform(const Call& call, Console& console) {
  std::string topic;
  for (const std::string& word : call.operands) topic += (topic.empty() ? "" : " ") + word;
  if (call.action == Action::Version)
    console.print("pop " + std::string(version()) + "\n");
  else if (call.json)
    console.print(call.action == Action::Models ? models_as_json(console.language()) : commands_as_json());
  else if (call.action == Action::Explain)
    console.show(help::explain(topic));
  else if (call.action == Action::Models)
    console.show(help::models(console.language()));
  else
    console.show(topic.empty() ? help::command_line() : help::about(topic, console.language()));
  return Ran;
}

void lower_limit(int resource, rlim_t bytes) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = std::min(limit.rlim_cur, bytes);
  setrlimit(resource, &limit);
}

void enter_sandbox(const Call& call) {
  constexpr rlim_t gigabyte = 1'000'000'000;
  confine_files(call.operands.empty() ? "" : std::filesystem::path(call.operands[0]).parent_path());
  lower_limit(RLIMIT_FSIZE, gigabyte);
  // The address sanitizer reserves terabytes.
  if (!dlsym(RTLD_DEFAULT, "__asan_init")) lower_limit(RLIMIT_DATA, 4 * gigabyte);
}

int dispatch(const Call& call, Console& console) {
  if (call.sandbox) enter_sandbox(call);
  switch (call.action) {
  case Action::Run: return run_script(call, console);
  case Action::Repl: return repl::run(call.session, console);
  case Action::Watch: return watch(call, console);
  case Action::Render: return render(call);
  case Action::Convert: return convert(call, console);
  case Action::Kernel: return install_kernel(call, console);
  default: return inform(call, console);
  }
}

/// Call it inside `catch`.
int report_failure(const Call& call, Console& console) {
  const Run run{.diagnostics = describe_failure({}, call.session.timeout)};
  const bool printed =
      call.json && std::fputs(as_json(run, console.language()).c_str(), stdout) >= 0 && std::fflush(stdout) == 0;
  if (!printed)
    for (const Diagnostic& diagnostic : run.diagnostics) console.show(diagnostic);
  const Diagnostic& first = run.diagnostics.front();
  if (first.code == "interrupted") return Stopped;
  const bool in_call = first.span.source
                           ? first.span.source->name == "--set"
                           : first.code == "wrong-call" || first.code == "unknown-topic" || first.code == "cannot-read";
  return in_call ? WrongCall : ScriptError;
}

} // namespace

int guarded(int (*action)(const Call&, Console&), const Call& call, Console& console) try {
  return action(call, console);
} catch (...) {
  return report_failure(call, console);
}

int run_program(int count, char** arguments) {
  if (count > 1 && std::string_view(arguments[1]) == "complete")
    return std::fputs(shell_words({arguments + 2, arguments + count}).c_str(), stdout) < 0 ? ScriptError : Ran;
  catch_signals();
  Call call;
  try {
    read_call(count, arguments, call);
  } catch (const Error&) {
    Console console(call.session.language);
    return report_failure(call, console);
  }
  Console console(call.session.language);
  return guarded(dispatch, call, console);
}

} // namespace pop::cli
