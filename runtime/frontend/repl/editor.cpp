#include "frontend/repl/editor.hpp"

#include "frontend/cli/console.hpp"
#include "report/terminal_text.hpp"
#include "support/budget.hpp"
#include "support/decode.hpp"
#include "support/files.hpp"

#include <fcntl.h>
#include <histedit.h>
#include <langinfo.h>
#include <unistd.h>

#include <algorithm>
#include <clocale>
#include <filesystem>
#include <fstream>

namespace pop::repl {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kept_entries = 1000;
/// In the history file an entry is one line, and this stands for the line breaks in it.
constexpr char line_break = '\x1e';

/// Empty if there is no home.
fs::path history_path() {
  for (const auto& [name, rest] : {std::pair("XDG_STATE_HOME", "pop/history"), {"HOME", ".local/state/pop/history"}})
    if (const char* folder = std::getenv(name); folder && *folder) return fs::path(folder) / rest;
  return {};
}

/// The latest entries. Sessions only append to the file, so that two at once lose nothing; it is trimmed here.
std::vector<std::string> read_history(const fs::path& path) {
  std::vector<std::string> entries;
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) entries.push_back(line);
  if (entries.size() <= 2 * kept_entries) return entries;
  entries.erase(entries.begin(), entries.end() - kept_entries);
  std::string text;
  for (const std::string& entry : entries) text += entry + "\n";
  try {
    write_file(path, text);
  } catch (const Error&) {
    return entries; // A history that cannot be written is no reason to refuse a session.
  }
  return entries;
}

/// It ends between two characters.
std::string common_start(const std::vector<std::string>& words) {
  std::u32string start = code_points(words.front());
  for (const std::string& word : words) {
    const std::u32string other = code_points(word);
    start.erase(std::ranges::mismatch(start, other).in1, start.end());
  }
  return to_utf8(start);
}

std::string in_columns(const std::vector<std::string>& words) {
  std::size_t width = 0;
  for (const std::string& word : words) width = std::max(width, terminal::width_of(word) + 2);
  const std::size_t across = std::max<std::size_t>(cli::text_columns() / width, 1);
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const bool ends_row = (i + 1) % across == 0 || i + 1 == words.size();
    text += terminal::printable(words[i]) + (ends_row ? "\n" : std::string(width - terminal::width_of(words[i]), ' '));
  }
  return text;
}

} // namespace

struct Editor::State {
  Completer completer;
  std::string prompt, last_entry;
  fs::path history_file = history_path();
  std::unique_ptr<History, void (*)(History*)> entries{history_init(), history_end};
  std::unique_ptr<EditLine, void (*)(EditLine*)> line{el_init("pop", stdin, stdout, stderr), el_end};

  static State& of(EditLine* line) {
    void* state = nullptr;
    el_get(line, EL_CLIENTDATA, &state);
    return *static_cast<State*>(state);
  }

  static char* prompt_of(EditLine* line) { return of(line).prompt.data(); }

  static unsigned char on_tab(EditLine* line, int) {
    const LineInfoW* typed = el_wline(line);
    const std::string before = to_utf8(std::u32string(typed->buffer, typed->cursor));
    // Indentation that is pasted must not list every word.
    if (before.find_first_not_of(' ') == std::string::npos)
      return el_insertstr(line, "  ") == 0 ? CC_REFRESH : CC_ERROR;
    const Completion found = of(line).completer(before);
    if (found.words.empty()) return CC_REFRESH_BEEP;
    const std::string replaced = before.substr(found.start), start = common_start(found.words);
    if (found.words.size() > 1 && start.size() <= replaced.size()) {
      std::fputs(("\n" + in_columns(found.words)).c_str(), stdout);
      return CC_REDISPLAY;
    }
    el_deletestr(line, static_cast<int>(code_points(replaced).size()));
    el_insertstr(line, start.c_str());
    return CC_REFRESH;
  }

  void add(std::string entry) {
    last_entry = entry;
    std::ranges::replace(entry, line_break, '\n');
    HistEvent event;
    history(entries.get(), &event, H_ENTER, entry.c_str());
  }
};

Editor::Editor(Completer completer) {
  // libedit drops what the locale cannot spell, and Greek letters must work under LANG=C too.
  if (!std::setlocale(LC_CTYPE, "") || std::string_view(nl_langinfo(CODESET)) != "UTF-8")
    std::setlocale(LC_CTYPE, "C.UTF-8");
  state_ = std::make_unique<State>();
  state_->completer = std::move(completer);
  HistEvent event;
  history(state_->entries.get(), &event, H_SETSIZE, static_cast<int>(kept_entries));
  for (const std::string& entry : read_history(state_->history_file)) state_->add(entry);

  EditLine* line = state_->line.get();
  el_set(line, EL_CLIENTDATA, state_.get());
  el_set(line, EL_EDITOR, "emacs");
  el_set(line, EL_SIGNAL, 1);
  el_set(line, EL_PROMPT, State::prompt_of);
  el_set(line, EL_HIST, history, state_->entries.get());
  el_set(line, EL_ADDFN, "pop-complete", "Complete the word", State::on_tab);
  for (const auto& [key, action] : {std::pair("^I", "pop-complete"),
                                    {"^R", "em-inc-search-prev"},
                                    {"^W", "ed-delete-prev-word"},
                                    {"\\e[3~", "ed-delete-next-char"},
                                    {"\\e[1~", "ed-move-to-beg"},
                                    {"\\e[4~", "ed-move-to-end"},
                                    {"\\e[1;5C", "em-next-word"},
                                    {"\\e[1;5D", "ed-prev-word"}})
    el_set(line, EL_BIND, key, action, nullptr);
  el_source(line, nullptr);
}

Editor::~Editor() = default;

Line Editor::read(const std::string& prompt) {
  state_->prompt = prompt;
  EditLine* line = state_->line.get();
  // The terminal is ready for keys such as Ctrl-R before the prompt invites them.
  el_set(line, EL_PREP_TERM, 1);
  int count = 0;
  const wchar_t* typed = el_wgets(line, &count);
  if (!typed || interrupted()) {
    el_reset(line);
    std::fputs(interrupted() ? "^C\n" : "\n", stdout);
    std::fflush(stdout);
    return {interrupted() ? Line::Kind::Cancelled : Line::Kind::End};
  }
  std::string text = to_utf8(std::u32string(typed, typed + count));
  if (text.ends_with('\n')) text.pop_back();
  return {Line::Kind::Text, text};
}

void Editor::remember(const std::string& entry) {
  std::string line = entry;
  std::ranges::replace(line, '\n', line_break);
  if (line.find_first_not_of(' ') == std::string::npos || line == state_->last_entry) return;
  state_->add(line);
  std::error_code error;
  fs::create_directories(state_->history_file.parent_path(), error);
  const int file = ::open(state_->history_file.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
  if (file < 0) return;
  line += '\n';
  if (::write(file, line.data(), line.size()) < 0) state_->history_file.clear();
  ::close(file);
}

} // namespace pop::repl
