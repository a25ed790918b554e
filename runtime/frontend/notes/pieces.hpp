// Notes, cut into the author's text and the parts that Pop replaces.
#pragma once

#include "report/figure/live.hpp"
#include "report/words.hpp"
#include "support/diagnostic.hpp"

#include <variant>

namespace pop::notes {

struct Options {
  bool code = true, result = true, run = true, solution = false;
  std::optional<bool> model; ///< by default it is shown when the block has changed its equations
  std::string caption;
  std::optional<std::vector<figure::SliderRequest>> sliders;
};

/// `code=false, caption="A cycle" solution`. Throws Error at `place`.
Options parse_options(std::string_view text, const Span& place);

struct Prose {
  std::string text;
};

struct Block {
  std::shared_ptr<const Source> source;
  Options options;
  Span place;         ///< its first line
  std::string margin; ///< what starts each of its lines in a Markdown list or quotation
};

struct Inline {
  std::shared_ptr<const Source> source;
  bool in_math = false;
};

/// The start or the end of mathematics in Markdown.
struct MathEdge {
  std::string text;
  bool opens = false, display = false;
};

/// The start or the end of prose that belongs to a solution.
struct SolutionEdge {
  bool opens = false;
  std::string margin;
};

/// Where the packages and macros go in LaTeX.
struct Preamble {
  bool packages = true;
};

using Piece = std::variant<Prose, Block, Inline, MathEdge, SolutionEdge, Preamble>;

struct Notes {
  std::vector<Piece> pieces;
  std::optional<Language> language;
  std::string front_matter, title, byline;

  void add_prose(std::string_view text);
};

/// Both throw Error for a block or a solution that is not closed, and for a wrong option.
Notes read_markdown(const std::shared_ptr<const Source>& source);
Notes read_latex(const std::shared_ptr<const Source>& source);

/// The place of a byte of the notes.
Span span_at(const std::shared_ptr<const Source>& source, std::size_t offset, std::size_t length);
/// Code that stands at that byte, such that a diagnostic in it names its place in the notes.
std::shared_ptr<const Source> code_at(const std::shared_ptr<const Source>& source, std::size_t offset,
                                      std::string_view code);
std::string_view trimmed(std::string_view text);

} // namespace pop::notes
