// Any Unicode text as something that pdflatex prints and never obeys.
#pragma once

#include <string>
#include <string_view>

namespace pop::document {

/// Code keeps its spaces and straight quotes. A character that the standard fonts lack is written as its code point.
std::string latex_text(std::string_view text, bool as_code = false);
/// A formula that is already LaTeX, with the characters that pdflatex does not know replaced.
std::string latex_formula(std::string_view latex);

/// The same for prose that is already LaTeX.
std::string latex_prose(std::string_view latex);

} // namespace pop::document
