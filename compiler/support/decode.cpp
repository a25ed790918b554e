#include "support/decode.hpp"

#include "support/diagnostic.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <optional>

namespace pop {
namespace {

constexpr char32_t replacement = 0xFFFD;

struct WideEncoding {
  std::size_t width;
  bool big_endian;
};

/// By the byte-order mark, else by the zero bytes, which ASCII characters leave on one side in UTF-16.
std::optional<WideEncoding> wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return WideEncoding{4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return WideEncoding{4, true};
  if (bytes.starts_with("\xFF\xFE")) return WideEncoding{2, false};
  if (bytes.starts_with("\xFE\xFF")) return WideEncoding{2, true};
  std::size_t zeros[2] = {0, 0};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == '\0';
  if (4 * zeros[1] > bytes.size() && 8 * zeros[0] < zeros[1]) return WideEncoding{2, false};
  if (4 * zeros[0] > bytes.size() && 8 * zeros[1] < zeros[0]) return WideEncoding{2, true};
  return std::nullopt;
}

std::optional<std::u32string> from_wide(std::string_view bytes, WideEncoding encoding) {
  if (bytes.size() % encoding.width != 0) return std::nullopt;
  std::u32string text;
  for (std::size_t at = 0; at < bytes.size(); at += encoding.width) {
    char32_t unit = 0;
    for (std::size_t i = 0; i < encoding.width; ++i)
      unit = unit << 8 | static_cast<unsigned char>(bytes[at + (encoding.big_endian ? i : encoding.width - 1 - i)]);
    const bool ends_pair = unit >> 10 == 0x37 && !text.empty() && text.back() >> 10 == 0x36;
    if (ends_pair)
      text.back() = 0x10000 + ((text.back() & 0x3FF) << 10 | (unit & 0x3FF));
    else
      text += unit;
  }
  const auto valid = [](char32_t c) { return c <= 0x10FFFF && c >> 11 != 0x1B; };
  if (!std::ranges::all_of(text, valid)) return std::nullopt;
  return text;
}

char32_t from_windows_1252(unsigned char byte) {
  constexpr std::u32string_view upper = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  return byte >= 0x80 && byte < 0xA0 ? upper[byte - 0x80] : byte;
}

template <class Fallback>
std::u32string from_utf8(std::string_view bytes, const Fallback& fallback) {
  std::u32string text;
  text.reserve(bytes.size());
  const auto* data = reinterpret_cast<const utf8proc_uint8_t*>(bytes.data());
  for (std::size_t at = 0; at < bytes.size();) {
    utf8proc_int32_t character = data[at];
    const auto length = character < 0x80 ? 1 : utf8proc_iterate(data + at, bytes.size() - at, &character);
    text += length > 0 ? static_cast<char32_t>(character) : fallback(data[at]);
    at += length > 0 ? length : 1;
  }
  return text;
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

/// Line by line, since normalising sorts each run of accents in quadratic time; a line with an absurd run is left
/// alone.
std::string normalise(std::string_view utf8, int options) {
  constexpr std::size_t longest_run = 30;
  std::string result;
  while (!utf8.empty()) {
    const std::string_view line = utf8.substr(0, std::min(utf8.find('\n'), utf8.size() - 1) + 1);
    utf8.remove_prefix(line.size());
    bool skip = is_ascii(line) && (options & UTF8PROC_CASEFOLD) == 0;
    std::size_t run = 0;
    for (const char32_t c : skip ? std::u32string() : code_points(line)) {
      run = utf8proc_get_property(static_cast<utf8proc_int32_t>(c))->combining_class != 0 ? run + 1 : 0;
      skip = skip || run > longest_run;
    }
    utf8proc_uint8_t* mapped = nullptr;
    const auto length = skip ? -1
                             : utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(line.data()), line.size(),
                                            &mapped, static_cast<utf8proc_option_t>(options | UTF8PROC_STABLE));
    result += length < 0 ? line : std::string_view(reinterpret_cast<const char*>(mapped), length);
    std::free(mapped);
  }
  return result;
}

/// In place. Returns false at a control character that no text file holds.
bool tidy_lines(std::u32string& text) {
  constexpr char32_t dos_end = 0x1A;
  if (text.ends_with(dos_end)) text.pop_back();
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char32_t c = text[i];
    const std::u32string_view rest = std::u32string_view(text).substr(i);
    if (c == 0xFEFF || rest.starts_with(U"\r\n") || rest.starts_with(U"\r\r\n")) continue;
    const bool ends_line = c == '\n' || c == '\r' || c == '\v' || c == 0x2028 || c == 0x2029;
    if (c < ' ' && !ends_line && c != '\t' && c != '\f' && c != 0x1B) return false;
    text[kept++] = ends_line ? U'\n' : c;
  }
  text.resize(kept);
  return true;
}

} // namespace

std::string decode(std::string_view bytes, const std::string& name) {
  const auto wide = wide_encoding(bytes);
  // Byte by byte, so that a UTF-8 file with a line pasted from Windows-1252 keeps both.
  std::optional<std::u32string> text = wide ? from_wide(bytes, *wide) : from_utf8(bytes, from_windows_1252);
  if (!text || !tidy_lines(*text)) {
    const bool archive = bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0");
    fail("not-text", phrase("`{}` is a binary file, not text", name),
         archive ? phrase("It looks like a workbook or a word processor's document: save it as CSV or as plain text.")
                 : phrase("Save it as plain text, in UTF-8."));
  }
  return normalise(to_utf8(*text), UTF8PROC_COMPOSE);
}

std::u32string code_points(std::string_view utf8) {
  return from_utf8(utf8, [](unsigned char) { return replacement; });
}

std::string to_utf8(std::u32string_view characters) {
  std::string text;
  text.reserve(characters.size());
  for (const char32_t character : characters) {
    utf8proc_uint8_t bytes[4];
    const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(character), bytes);
    text.append(reinterpret_cast<const char*>(bytes), length);
  }
  return text;
}

std::string fold_case(std::string_view utf8) { return normalise(utf8, UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD); }

std::string plain_form(std::string_view utf8) { return normalise(utf8, UTF8PROC_COMPOSE | UTF8PROC_COMPAT); }

bool is_name_character(char32_t character) {
  const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(character));
  const bool letter_or_accent = category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_MC;
  return letter_or_accent || category == UTF8PROC_CATEGORY_ND || character == '_';
}

} // namespace pop
