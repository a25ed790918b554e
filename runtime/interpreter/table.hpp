// The one table of commands, which drives dispatch, clause checking, help and completion.
#pragma once

#include "interpreter/command.hpp"
#include "syntax/parse.hpp"

namespace pop {

const std::vector<Command>& command_table();
/// Null if there is none.
const Command* find_command(std::string_view verb);
bool is_plot(const Command& command);
/// The words that may start a clause of the command, and `symbolic` if it takes that.
std::vector<std::string> clause_words(const Command& command);

/// What the parser needs to know of the table, for a file.
syntax::Dialect script_dialect();

/// Throws Error for a subject, clause, method, option or kind of file that the command does not take.
void check_form(const Command& command, const syntax::Command& written);

/// "`a`, `b` and `c`".
template <class Words>
Series code_series(const Words& words, Series::Kind kind = Series::Kind::List) {
  Series result{{}, kind};
  for (const auto& word : words) result.items.push_back(phrase("`{}`", word));
  return result;
}

/// "Did you mean …?" if a candidate is near, and then `more`.
Phrase suggestion(const std::string& word, const std::vector<std::string>& candidates, const Phrase& more);

} // namespace pop
