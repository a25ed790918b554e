// The words of the language that are not commands, each with an example and its meaning.
#pragma once

#include "support/phrase.hpp"

namespace pop::help {

struct Keyword {
  std::vector<std::string> words;
  std::string_view example;
  Phrase meaning;
};

const std::vector<Keyword>& declarations();
const std::vector<Keyword>& clauses();
/// What only the REPL and Jupyter understand.
const std::vector<Keyword>& prompt_words();

} // namespace pop::help
