#include "report/terminal_text.hpp"

#include "support/decode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>

namespace pop::terminal {
namespace {

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  while (!text.empty()) {
    parts.push_back(text.substr(0, text.find(separator)));
    text.remove_prefix(std::min(parts.back().size() + 1, text.size()));
  }
  return parts;
}

} // namespace

std::string paint(std::string_view text, Ink ink, bool colour) {
  constexpr std::array codes{"", "1", "2", "31", "32", "33", "36"};
  if (!colour || ink == Ink::None || text.empty()) return std::string(text);
  return std::string("\x1b[") + codes[static_cast<std::size_t>(ink)] + "m" + std::string(text) + "\x1b[0m";
}

std::string printable(std::string_view text) {
  std::u32string characters = code_points(text);
  for (char32_t& character : characters) {
    if (character == '\t') character = ' ';
    if ((character < ' ' && character != '\n') || (character >= 0x7f && character < 0xa0)) character = U'\uFFFD';
  }
  return to_utf8(characters);
}

std::size_t width_of(std::string_view text) {
  std::size_t width = 0;
  bool in_colour = false;
  for (const char32_t character : code_points(text)) {
    if (character == '\x1b' || in_colour)
      in_colour = character != 'm';
    else
      width += character < 0x80 ? 1 : utf8proc_charwidth(static_cast<utf8proc_int32_t>(character));
  }
  return width;
}

std::vector<std::string> wrap(std::string_view text, std::size_t columns) {
  std::vector<std::string> lines;
  for (const std::string_view given : lines_of(text)) {
    lines.emplace_back();
    std::size_t used = 0;
    for (const std::string_view word : split(given, ' ')) {
      const std::size_t width = width_of(word);
      // French puts a space before these, but never a line break.
      const bool clings = word == ":" || word == ";" || word == "?" || word == "!";
      if (used > 0 && used + 1 + width > columns && !clings) {
        lines.emplace_back();
        used = 0;
      }
      if (used > 0) lines.back() += ' ';
      lines.back() += word;
      used += width + (used > 0);
    }
  }
  if (lines.empty()) lines.emplace_back();
  for (std::string& line : lines) std::ranges::replace(line, tie, ' ');
  return lines;
}

std::string hang(const std::string& lead, std::string_view text, std::size_t columns) {
  constexpr std::size_t narrowest = 30;
  const std::size_t indent = width_of(lead);
  std::string result;
  for (const std::string& line : wrap(text, std::max(columns, indent + narrowest) - indent))
    result += (result.empty() ? lead : std::string(indent, ' ')) + line + "\n";
  return result;
}

std::vector<std::string_view> lines_of(std::string_view text) { return split(text, '\n'); }

} // namespace pop::terminal
