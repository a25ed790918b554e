// A figure as the bytes of a file, or as what a terminal shows.
#pragma once

#include "report/words.hpp"

#include <optional>

namespace pop::figure {

struct Figure;

enum class Format { Svg, Png, Pdf };

/// By the extension, in either case.
std::optional<Format> format_of(std::string_view path);
std::string render(const Figure& figure, Format format, Language language);

enum class Graphics { Characters, Sixel, Kitty };

struct Terminal {
  Graphics graphics = Graphics::Characters;
  int columns = 80;
  bool colour = false;
};

/// What standard output can show. On a terminal the first call may ask it, and wait a moment for the answer.
/// POP_GRAPHICS (`kitty`, `sixel` or `text`) overrides that.
Terminal detect_terminal(bool colour);
/// Ends with a new line.
std::string render(const Figure& figure, const Terminal& terminal, Language language);

} // namespace pop::figure
