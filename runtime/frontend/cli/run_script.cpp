#include "frontend/cli/console.hpp"
#include "frontend/cli/output.hpp"
#include "frontend/cli/program.hpp"
#include "frontend/cli/script_file.hpp"
#include "report/diagnostics.hpp"
#include "support/decode.hpp"
#include "support/files.hpp"

#include <algorithm>

namespace pop::cli {
namespace {

std::shared_ptr<const Source> source_of(const Call& call) {
  if (!call.text) return read_source(call.operands[0]);
  return std::make_shared<Source>(Source{"-e", decode(*call.text, "-e"), ""});
}

int status_of(const Run& run, bool strict) {
  if (run.interrupted) return Stopped;
  if (run.failed) {
    const Diagnostic& last = run.diagnostics.back();
    return last.span.source && last.span.source->name == "--set" ? WrongCall : ScriptError;
  }
  return strict && !std::ranges::all_of(run.results, &Result::all_proved) ? NotProved : Ran;
}

void point_at_original(Run& run, const ScriptFile& file) {
  for (Result& result : run.results) result.data.set("line", line_of(file.original(result.span)));
  for (Diagnostic& diagnostic : run.diagnostics) diagnostic = file.original(diagnostic);
  run.diagnostics.insert(run.diagnostics.begin(), file.warnings().begin(), file.warnings().end());
}

} // namespace

int run_script(const Call& call, Console& console) {
  SessionOptions options = call.session;
  options.settings.wants_data = call.json || call.strict;
  if (!call.json) options.settings.progress = console.progress_bar();
  options.keeps_models = call.format.has_value();
  Session session(options);
  const ScriptFile file(source_of(call));
  if (!call.output.empty()) check_writable(call.output);

  Listener listener;
  if (!call.json) {
    for (const Diagnostic& found : file.warnings()) console.show(found);
    listener.diagnostic = [&](const Diagnostic& found) { console.show(file.original(found)); };
  }
  if (!call.json && !call.format) listener.result = [&](const Result& result) { console.show(result); };
  Run run = session.run(file.source(), Input::Script, listener);
  point_at_original(run, file);

  if (call.json || (call.format && !run.interrupted)) {
    // A failed run leaves the previous file whole.
    const bool to_file = !call.output.empty() && !run.failed;
    if (to_file || call.json || (call.output.empty() && !run.results.empty())) {
      const std::string text = call.json ? as_json(run, options.language) : as_document(run, call);
      to_file ? write_file(call.output, text) : console.print(text);
    }
  }
  return status_of(run, call.strict);
}

} // namespace pop::cli
