// Reports as text for a terminal or a pipe.
#pragma once

#include "report/report.hpp"
#include "report/words.hpp"

namespace pop {

struct TextStyle {
  Language language = Language::English;
  bool colour = false;
  std::size_t columns = 100;
  std::vector<std::string> states; ///< as in MathStyle
  /// Draws a Picture. Without it, pictures are drawn in characters.
  std::function<std::string(const figure::Figure&)> draw;
};

/// Each line ends with a new line.
std::string to_text(const Report& report, const TextStyle& style);

} // namespace pop
