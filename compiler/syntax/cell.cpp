#include "syntax/cell.hpp"

#include "support/decode.hpp"

#include <algorithm>
#include <array>

namespace pop::syntax {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::array<std::string_view, 7> spaces{" ", "\t", "\n", "\u00A0", "\u202F", "\u2009", "\u200B"};

/// With ASCII signs, and one kind of space between groups of digits.
std::string in_ascii(std::string_view cell) {
  std::string text;
  for (const char32_t c : code_points(cell)) {
    const bool gap = c == 0xA0 || c == 0x202F || c == 0x2009 || c == '\'' || c == U'’';
    text += gap ? ' ' : c == U'−' || c == U'–' ? '-' : c < 0x80 ? static_cast<char>(c) : '?';
  }
  return text;
}

/// `1 234 567`: one to three digits, then threes.
bool is_grouped(std::string_view whole, char mark) {
  if (whole.size() < 5 || whole.size() % 4 == 0 || whole[0] == '0') return false;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    const bool place_of_mark = (whole.size() - i) % 4 == 0;
    if (place_of_mark ? whole[i] != mark : digits.find(whole[i]) == std::string_view::npos) return false;
  }
  return true;
}

bool all_digits(std::string_view text) { return text.find_first_not_of(digits) == std::string_view::npos; }

std::string_view unsigned_part(std::string_view text) {
  return text.starts_with('-') || text.starts_with('+') ? text.substr(1) : text;
}

} // namespace

std::optional<Numeral> numeral(std::string_view cell) {
  // A spreadsheet marks a number that is kept as text with a leading apostrophe.
  const std::string text = in_ascii(cell.starts_with('\'') ? cell.substr(1) : cell);
  const std::size_t letter = std::min(text.find_first_of("eE"), text.size());
  const std::string_view exponent = std::string_view(text).substr(letter);
  const std::string_view body = unsigned_part(std::string_view(text).substr(0, letter));
  if (!exponent.empty() &&
      (unsigned_part(exponent.substr(1)).empty() || !all_digits(unsigned_part(exponent.substr(1)))))
    return std::nullopt;

  Numeral result;
  const std::size_t last = body.find_last_of(".,");
  const bool has_decimals = last != std::string_view::npos && body.find(body[last]) == last;
  const std::string_view whole = has_decimals ? body.substr(0, last) : body;
  const std::string_view decimals = has_decimals ? body.substr(last + 1) : "";
  if (!all_digits(decimals) || (whole.empty() && decimals.empty())) return std::nullopt;
  if (const std::size_t gap = whole.find_first_not_of(digits); gap != std::string_view::npos) {
    if (std::string_view(" .,").find(whole[gap]) == std::string_view::npos || !is_grouped(whole, whole[gap]))
      return std::nullopt;
    result.thousands_mark = whole[gap];
  }
  if (has_decimals)
    (exponent.empty() && is_grouped(body, body[last]) ? result.doubtful_mark : result.decimal_mark) = body[last];

  result.plain = text.starts_with('-') ? "-" : "";
  std::ranges::copy_if(whole, std::back_inserter(result.plain), [&](char c) { return c != result.thousands_mark; });
  result.plain.append(".").append(decimals).append(exponent);
  return result;
}

bool is_missing(std::string_view cell) {
  constexpr std::array<std::string_view, 19> marks{"",    "na",   "n/a",  "#n/a", "#na",    "<na>", "n.a.",
                                                   "nan", "null", "none", "-",    "--",     "–",    "—",
                                                   ".",   "?",    "nd",   "n.d.", "missing"};
  constexpr std::size_t longest = 7;
  if (cell.size() > longest || (!cell.empty() && digits.find(cell.back()) != std::string_view::npos)) return false;
  return std::ranges::find(marks, fold_case(cell)) != marks.end();
}

bool is_label(std::string_view cell) { return !is_missing(cell) && !numeral(cell); }

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : spaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

} // namespace pop::syntax
