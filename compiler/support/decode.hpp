// Files as people save them, to one form.
#pragma once

#include <string>
#include <string_view>

namespace pop {

/// UTF-8 with composed accents and `\n` line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a
/// byte-order mark. Throws Error ("not-text"), naming the file `name`, if the bytes are not text.
std::string decode(std::string_view bytes, const std::string& name);

/// A byte that is not part of valid UTF-8 gives U+FFFD.
std::u32string code_points(std::string_view utf8);
std::string to_utf8(std::u32string_view characters);
/// For comparing names without regard to case.
std::string fold_case(std::string_view utf8);
/// Subscripts, ligatures and mathematical italics as ordinary characters (Unicode's NFKC).
std::string plain_form(std::string_view utf8);
/// A letter, accent, digit or `_`.
bool is_name_character(char32_t character);

} // namespace pop
