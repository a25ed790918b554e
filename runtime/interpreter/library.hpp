// The standard library's models and functions, found by their first lines. Nothing is parsed until it is used.
#pragma once

#include "report/words.hpp"
#include "support/diagnostic.hpp"

namespace pop::library {

struct Item {
  std::string name;
  Source source;                          ///< its `model` block or `let` line
  std::vector<std::string_view> comments; ///< the lines just above it, with their `#`
};

const std::vector<Item>& models();
const std::vector<Item>& functions();
/// Null if there is none.
const Item* find(const std::vector<Item>& items, std::string_view name);
std::vector<std::string> names_of(const std::vector<Item>& items);

/// The first comment is the summary, `# r: …` gives the meaning of a name, and `# Source: …` the citation. Comments
/// that start with `#fr` are the same in French.
struct Documentation {
  std::string summary, details, citation;
  std::vector<std::pair<std::string, std::string>> meanings;
};

Documentation documentation(const Item& item, Language language);

} // namespace pop::library
