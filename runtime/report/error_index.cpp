#include "report/error_index.hpp"

#include "support/resources.hpp"

#include <algorithm>

namespace pop {
namespace {

/// `section` is what follows `## `: the code, a blank line, one line of explanation, and perhaps an example.
ErrorEntry read_entry(std::string_view section) {
  const auto up_to = [](std::string_view text, std::string_view end) { return text.substr(0, text.find(end)); };
  const auto after = [&](std::string_view start) {
    const std::size_t at = section.find(start);
    return at == std::string_view::npos ? std::string_view() : section.substr(at + start.size());
  };
  return {up_to(section, "\n"), {up_to(after("\n\n"), "\n"), {}}, up_to(after("```pop\n"), "\n```")};
}

} // namespace

const std::vector<ErrorEntry>& error_index() {
  static const std::vector<ErrorEntry> index = [] {
    constexpr std::string_view heading = "## ";
    std::vector<ErrorEntry> entries;
    for (const Resource& file : resources_under("runtime/report/errors/")) {
      for (std::size_t at = file.text.find(heading); at != std::string_view::npos;) {
        const std::size_t start = file.text.find(heading, at) + heading.size();
        at = file.text.find("\n## ", start);
        entries.push_back(read_entry(file.text.substr(start, at - start)));
      }
    }
    std::ranges::sort(entries, {}, &ErrorEntry::code);
    return entries;
  }();
  return index;
}

std::optional<ErrorEntry> find_error(std::string_view code) {
  const auto found = std::ranges::find(error_index(), code, &ErrorEntry::code);
  return found == error_index().end() ? std::nullopt : std::optional(*found);
}

} // namespace pop
