#include "frontend/cli/call.hpp"
#include "frontend/cli/program.hpp"
#include "frontend/help/help.hpp"
#include "support/lists.hpp"

namespace pop::cli {
namespace {

using Words = std::vector<std::string>;

Words candidates(const Words& earlier, const std::string& typed) {
  const std::string previous = earlier.empty() ? "" : earlier.back();
  if (previous == "--format") return {"html", "json", "latex", "markdown", "text"};
  if (previous == "--lang") return {"en", "fr"};
  if (earlier == Words{"help"}) return help::topics();
  if (earlier == Words{"explain"}) return help::error_codes();
  if (earlier == Words{"kernel"}) return {"install"};
  const auto usage = earlier.empty() ? usages().end() : std::ranges::find(usages(), earlier.front(), &Usage::word);
  const Action action = usage == usages().end() ? Action::Run : usage->action;
  Words words;
  if (typed.starts_with('-')) {
    for (const Flag& flag : flags())
      if (flag.actions.empty() || contains(flag.actions, action)) words.push_back("--" + std::string(flag.name));
  } else if (earlier.empty()) {
    for (const Usage& known : usages())
      if (!known.word.empty()) words.emplace_back(known.word);
  }
  return words;
}

} // namespace

std::string shell_words(std::vector<std::string> typed) {
  if (typed.empty()) typed.emplace_back();
  const std::string last = typed.back();
  typed.pop_back();
  std::string lines;
  for (const std::string& word : candidates(typed, last))
    if (word.starts_with(last) && word.find(' ') == std::string::npos) lines += word + "\n";
  return lines;
}

} // namespace pop::cli
