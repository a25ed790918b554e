// Reports as HTML, Markdown and LaTeX. The user's text stays text in each.
#pragma once

#include "model/model.hpp"
#include "report/report.hpp"
#include "report/words.hpp"

namespace pop::document {

enum class Format { Html, Markdown, Latex };

struct Style {
  Format format = Format::Html;
  Language language = Language::English;
  std::vector<std::string> states; ///< as in MathStyle
  /// Stores a figure's file, whose name ends in `extension`, and gives the path by which the document refers to it.
  /// HTML has its figures inline. Without this, so has Markdown, and LaTeX describes them in words.
  std::function<std::string(const std::string& bytes, std::string_view extension)> store;
};

/// A part of a document. Markdown has its mathematics between dollar signs, as Jupyter, Pandoc and GitHub read it.
std::string write(const Report& report, const Style& style);

/// The equations, the values of the parameters and the initial state.
Report describe_model(const Model& model);

/// One command of a script.
struct Entry {
  std::string command; ///< as the user wrote it
  Report report;
  Model model; ///< as it stood, without `with`
};

/// A whole document, which shows the model first and again wherever it has changed. A page needs no network, and
/// LaTeX compiles with pdflatex.
std::string write_script(const std::string& title, const std::vector<Entry>& entries, Style style);

} // namespace pop::document
