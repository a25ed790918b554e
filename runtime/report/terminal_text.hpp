// Measuring, wrapping and colouring text for a terminal.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pop::terminal {

enum class Ink { None, Bold, Faint, Red, Green, Yellow, Cyan };

/// A space at which wrap() does not break.
constexpr char tie = '\x1f';

std::string paint(std::string_view text, Ink ink, bool colour);
/// Without control characters, so that a user's text cannot drive the terminal.
std::string printable(std::string_view text);
/// In columns. Colours take none.
std::size_t width_of(std::string_view text);
/// At least one line. A word that is too long keeps a line to itself.
std::vector<std::string> wrap(std::string_view text, std::size_t columns);
/// Wrapped, with `lead` before the first line and as many spaces before the others.
std::string hang(const std::string& lead, std::string_view text, std::size_t columns);
std::vector<std::string_view> lines_of(std::string_view text);

} // namespace pop::terminal
