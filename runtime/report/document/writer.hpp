// The pieces of a document in one format. Each piece of the result ends with a new line.
#pragma once

#include "report/document/document.hpp"

namespace pop::document {

class Writer {
public:
  explicit Writer(Style style) : style_(std::move(style)) {}
  virtual ~Writer() = default;

  /// The caption goes under the last figure, or under everything if there is none.
  std::string report(const Report& report, const std::string& caption = {}) const;
  std::string words(const Phrase& text) const;

  virtual std::string escape(std::string_view text) const = 0;
  virtual std::string math(std::string_view latex) const = 0;
  virtual std::string section(const std::string& written) const = 0;
  virtual std::string code(std::string_view text) const = 0;
  /// Sets what Pop computed apart from the prose.
  virtual std::string result(const std::string& written) const = 0;
  virtual std::string begin_solution() const = 0;
  virtual std::string end_solution() const = 0;

protected:
  using Cells = std::vector<std::string>;

  virtual std::string inline_code(std::string_view text) const = 0;
  virtual std::string heading(const std::string& written) const = 0;
  virtual std::string paragraph(const std::string& written, Tone tone) const = 0;
  virtual std::string display(const std::string& latex) const = 0;
  /// Each row is as long as the first, which is the header.
  virtual std::string table(const std::vector<Cells>& rows) const = 0;
  /// No item is more than one level deeper than the one before, and the first has depth 0.
  virtual std::string list(const std::vector<std::pair<std::string, int>>& items, bool numbered) const = 0;
  virtual std::string picture(const figure::Figure& figure, const std::string& caption) const = 0;

  Style style_;

private:
  MathStyle math_style() const { return {Notation::Latex, style_.states}; }
  std::string shown(const std::string& latex) const;
  std::string block(const Report::Block& block) const;
  std::string aligned(const std::vector<Report::Block>& blocks, std::size_t& next) const;
};

std::unique_ptr<Writer> make_writer(const Style& style);
std::unique_ptr<Writer> html_writer(const Style& style);
std::unique_ptr<Writer> markdown_writer(const Style& style);
std::unique_ptr<Writer> latex_writer(const Style& style);

/// A page that needs no network. It carries KaTeX and the code of live figures only if `body` uses them.
std::string html_page(const std::string& title, const std::string& body, Language language);
/// A document that pdflatex compiles, under a title that is already LaTeX.
std::string latex_article(const std::string& title, const std::string& body, Language language);
/// The packages and macros that the pieces need. Without `packages`, it may stand after \begin{document}.
std::string latex_preamble(bool packages);

} // namespace pop::document
