#include "interpreter/library.hpp"

#include "report/terminal_text.hpp"
#include "support/resources.hpp"

#include <algorithm>

namespace pop::library {
namespace {

std::string trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(' ');
  return first == text.npos ? "" : std::string(text.substr(first, text.find_last_not_of(' ') + 1 - first));
}

/// An item starts with `keyword` in the first column, and goes on through indented lines and a closing brace.
std::vector<Item> scan(std::string_view folder, std::string_view keyword) {
  std::vector<Item> items;
  for (const Resource& file : resources_under(folder)) {
    std::vector<std::string_view> comments;
    bool inside = false;
    int number = 0;
    for (const std::string_view line : terminal::lines_of(file.text)) {
      ++number;
      if (line.starts_with(keyword)) {
        const std::string_view rest = line.substr(keyword.size());
        items.push_back({std::string(rest.substr(0, rest.find_first_of(" ({="))),
                         {std::string(file.path), "", "", number},
                         comments});
        inside = true;
      } else if (!line.empty() && line[0] != ' ' && line[0] != '}') {
        inside = false;
      }
      if (inside) (items.back().source.text += line) += '\n';
      if (line.starts_with('#'))
        comments.push_back(line);
      else
        comments.clear();
    }
  }
  for (Item& item : items) item.source.text.erase(item.source.text.find_last_not_of('\n') + 1);
  return items;
}

/// `r` or `a, b`, but not the start of a sentence.
bool is_list_of_names(std::string_view text) {
  for (std::size_t i = 1; i < text.size(); ++i)
    if (text[i] == ' ' && text[i - 1] != ',') return false;
  return true;
}

Documentation read_comments(const Item& item, std::string_view mark) {
  Documentation found;
  for (const std::string_view comment : item.comments) {
    if (!comment.starts_with(mark)) continue;
    const std::string line = trimmed(comment.substr(mark.size()));
    const std::size_t colon = line.find(": ");
    const std::string label = trimmed(line.substr(0, colon));
    if (found.summary.empty()) {
      found.summary = line;
    } else if (colon != line.npos && label == "Source") {
      found.citation += (found.citation.empty() ? "" : " ") + line.substr(colon + 2);
    } else if (colon != line.npos && is_list_of_names(label)) {
      found.meanings.emplace_back(label, line.substr(colon + 2));
    } else {
      std::string& text = found.citation.empty() ? found.details : found.citation;
      text += (text.empty() ? "" : " ") + line;
    }
  }
  return found;
}

} // namespace

const std::vector<Item>& models() {
  static const std::vector<Item> items = scan("stdlib/models/", "model ");
  return items;
}

const std::vector<Item>& functions() {
  static const std::vector<Item> items = scan("stdlib/functions.pop", "let ");
  return items;
}

const Item* find(const std::vector<Item>& items, std::string_view name) {
  const auto found = std::ranges::find(items, name, &Item::name);
  return found == items.end() ? nullptr : &*found;
}

std::vector<std::string> names_of(const std::vector<Item>& items) {
  std::vector<std::string> names;
  for (const Item& item : items) names.push_back(item.name);
  return names;
}

Documentation documentation(const Item& item, Language language) {
  Documentation english = read_comments(item, "# "), french = read_comments(item, "#fr ");
  if (language == Language::English || french.summary.empty()) return english;
  if (french.citation.empty()) french.citation = english.citation;
  return french;
}

} // namespace pop::library
