#include "frontend/repl/completion.hpp"

#include "frontend/help/help.hpp"
#include "frontend/help/keywords.hpp"
#include "interpreter/table.hpp"
#include "interpreter/workspace.hpp"
#include "support/decode.hpp"
#include "support/lists.hpp"

#include <filesystem>

namespace pop::repl {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

/// In the order of Unicode, where the final sigma has no capital.
constexpr std::array greek_names{"alpha",   "beta", "gamma", "delta",    "epsilon", "zeta", "eta",
                                 "theta",   "iota", "kappa", "lambda",   "mu",      "nu",   "xi",
                                 "omicron", "pi",   "rho",   "varsigma", "sigma",   "tau",  "upsilon",
                                 "phi",     "chi",  "psi",   "omega"};

Words starting_with(Words words, std::string_view start) {
  std::erase_if(words, [&](const std::string& word) { return !word.starts_with(start); });
  std::ranges::sort(words);
  words.erase(std::unique(words.begin(), words.end()), words.end());
  return words;
}

/// The letter once its name is settled, else the names that fit.
Words greek(std::string_view typed) {
  std::map<std::string, char32_t> letters;
  for (char32_t i = 0; i < greek_names.size(); ++i) {
    const std::string name = greek_names[i];
    letters["\\" + name] = U'α' + i;
    if (name != "varsigma")
      letters["\\" + std::string(1, static_cast<char>(name[0] - 'a' + 'A')) + name.substr(1)] = U'Α' + i;
  }
  Words names;
  for (const auto& [name, letter] : letters)
    if (name.starts_with(typed)) names.push_back(name);
  return names.size() == 1 ? Words{to_utf8(std::u32string(1, letters[names[0]]))} : names;
}

Words paths(const std::string& typed) {
  const std::string folder = typed.substr(0, typed.rfind('/') + 1);
  Words found;
  std::error_code error;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const std::string name = entry->path().filename().string();
    std::error_code ignored;
    if (!name.starts_with('.') || typed.size() > folder.size())
      found.push_back(folder + name + (entry->is_directory(ignored) ? "/" : ""));
  }
  return starting_with(found, typed);
}

Words words_in(std::string_view text) {
  Words words;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (!is_name_byte(text[i])) continue;
    if (i == 0 || !is_name_byte(text[i - 1])) words.emplace_back();
    words.back() += text[i];
  }
  return words;
}

Words first_words() {
  Words words = joined(syntax::declaration_words(), {"symbolic"});
  for (const Command& command : command_table()) words.emplace_back(command.verb.substr(0, command.verb.find(' ')));
  for (const help::Keyword& keyword : help::prompt_words()) words = joined(words, keyword.words);
  return words;
}

Words kinds_of_plot() {
  Words kinds;
  for (const Command& command : command_table())
    if (command.verb.starts_with("plot ")) kinds.emplace_back(command.verb.substr(command.verb.find(' ') + 1));
  return kinds;
}

/// `earlier` are the statement's words so far. Built-in names are many, so they wait for a first letter.
Words candidates(Words earlier, bool started, const Workspace& workspace) {
  if (!earlier.empty() && earlier[0] == "symbolic") earlier.erase(earlier.begin());
  Words names = workspace.current.names();
  if (started) names = joined(model::built_in_names(), names);
  if (earlier.empty()) return joined(first_words(), names);
  if (earlier == Words{"use"}) return workspace.model_names();
  if (earlier == Words{"help"}) return help::topics();
  if (earlier == Words{"help", "plot"}) return kinds_of_plot();
  if (earlier == Words{"plot"}) return joined(kinds_of_plot(), workspace.current.names());
  const Command* command = earlier.size() > 1 ? find_command(earlier[0] + " " + earlier[1]) : nullptr;
  if (!command) command = find_command(earlier[0]);
  if (!command) return names;
  Words clauses = clause_words(*command);
  std::erase(clauses, "symbolic");
  const auto clause = std::find_first_of(earlier.rbegin(), earlier.rend(), clauses.begin(), clauses.end());
  if (clause == earlier.rend()) return command->subject == Subject::None ? clauses : joined(clauses, names);
  if (*clause == "for" && started) names = joined(names, {"linspace", "logspace"});
  if (*clause == "using") {
    Words options(command->methods.begin(), command->methods.end());
    options.insert(options.end(), command->options.begin(), command->options.end());
    names = clause == earlier.rbegin() ? options : joined(options, workspace.current.names());
  }
  return clause == earlier.rbegin() ? names : joined(clauses, names);
}

} // namespace

bool is_name_byte(char byte) { return static_cast<unsigned char>(byte) >= 0x80 || byte == '_' || std::isalnum(byte); }

Completion complete(std::string_view before, const Workspace& workspace) {
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  if (std::ranges::count(line, '"') % 2 == 1) {
    const std::size_t start = before.rfind('"') + 1;
    return {start, paths(std::string(before.substr(start)))};
  }
  const std::string_view statement = line.substr(line.find_last_of(";{") + 1);
  const std::size_t after_space = before.rfind(' ') + 1;
  if (statement.starts_with("load ") || statement.starts_with("save "))
    return {after_space, paths(std::string(before.substr(after_space)))};
  if (statement.starts_with("explain "))
    return {after_space, starting_with(help::error_codes(), before.substr(after_space))};

  std::size_t start = before.size();
  while (start > 0 && is_name_byte(before[start - 1])) --start;
  if (start > 0 && before[start - 1] == '\\') return {start - 1, greek(before.substr(start - 1))};
  const std::string_view word = before.substr(start);
  const Words earlier = words_in(statement.substr(0, statement.size() - word.size()));
  return {start, starting_with(candidates(earlier, !word.empty(), workspace), word)};
}

} // namespace pop::repl
