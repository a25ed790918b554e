// Phrases as text, in English or French.
#pragma once

#include "support/phrase.hpp"

namespace pop {

enum class Language { English, French };

/// How an output format writes each piece of a phrase. The defaults give plain text.
struct Markup {
  Language language = Language::English;
  MathStyle math{Notation::Text, {}};
  std::function<std::string(std::string_view)> escape;    ///< words and the user's text
  std::function<std::string(std::string_view)> code;      ///< what stands between backquotes, not yet escaped
  std::function<std::string(std::string_view)> wrap_math; ///< a formula, as written in `math`
};

/// The entry of report/french/*.po, or the pattern itself in English.
std::string_view translate(std::string_view pattern, Language language);
std::string write(const Phrase& text, const Markup& markup = {});
/// Six significant digits, as phrases show a number.
std::string write_number(double value);
std::string latex_number(double value);

} // namespace pop
