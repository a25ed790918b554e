#include "frontend/repl/repl.hpp"

#include "frontend/repl/dialogue.hpp"
#include "frontend/repl/editor.hpp"
#include "support/budget.hpp"
#include "support/limits.hpp"
#include "support/version.hpp"

#include <unistd.h>

#include <cstdio>

namespace pop::repl {
namespace {

Line read_plain_line() {
  Line line;
  for (int byte = 0; (byte = std::getchar()) != '\n';) {
    if (byte == EOF) {
      std::clearerr(stdin);
      if (interrupted()) return {Line::Kind::Cancelled};
      if (line.text.empty()) return {Line::Kind::End};
      break;
    }
    // The byte past the limit is kept, so that the line is refused and not cut short.
    if (line.text.size() <= limits::script_bytes) line.text += static_cast<char>(byte);
  }
  return line;
}

/// One line, and those that it needs to be complete.
Line read_entry(std::optional<Editor>& editor) {
  Line entry = editor ? editor->read("pop> ") : read_plain_line();
  while (entry.kind == Line::Kind::Text && entry.text.size() <= limits::script_bytes &&
         !Dialogue::is_complete(entry.text)) {
    Line more = editor ? editor->read("...> ") : read_plain_line();
    if (more.kind == Line::Kind::Cancelled) return more;
    if (more.kind == Line::Kind::End) break;
    entry.text += "\n" + more.text;
  }
  return entry;
}

} // namespace

int run(SessionOptions options, cli::Console& console) {
  options.settings.wants_data = options.keeps_models = false;
  options.settings.progress = console.progress_bar();
  std::optional<Editor> editor;
  const auto confirm = [&](const Phrase& question) {
    if (!editor) return false;
    const std::string answer = editor->read(write(question, {.language = console.language()}) + " ").text;
    return answer == "y" || answer == "yes" || answer == "o" || answer == "oui";
  };
  Dialogue dialogue(
      options, Input::Prompt,
      {[&](const Report& report, const std::vector<std::string>& states) { console.show(report, states); },
       [&](const Result& result) { console.show(result); },
       [&](const Diagnostic& diagnostic) { console.show(diagnostic); }, confirm});
  if (isatty(STDIN_FILENO) && isatty(STDOUT_FILENO)) {
    editor.emplace([&](std::string_view before) { return complete(before, dialogue.workspace()); });
    console.show(Report().say(phrase("Pop {}. Type `help` for help, and `quit` to leave.", version()), Tone::Note));
  }
  for (;;) {
    set_interrupted(false);
    const Line entry = read_entry(editor);
    if (entry.kind == Line::Kind::End) return 0;
    if (entry.kind == Line::Kind::Cancelled) continue;
    if (editor) editor->remember(entry.text);
    console.start_afresh();
    if (dialogue.enter(entry.text) == Dialogue::Reply::Quit) return 0;
  }
}

} // namespace pop::repl
