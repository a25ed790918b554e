// `pop render`: notes in Markdown or LaTeX, with their Pop blocks run in one session.
#pragma once

#include "report/words.hpp"

#include <optional>

namespace pop::notes {

struct Call {
  std::string source;
  std::string output; ///< empty for the source's name with .html, or with .out.tex
  bool student = false;
  std::optional<Language> language;             ///< `--lang`; it comes before the document's own
  Language locale_language = Language::English; ///< it comes after the document's own
  std::vector<std::string> settings;            ///< each `--set`
  std::optional<double> timeout;
  unsigned threads = 1;
  bool strict = false;
  bool colour = false; ///< of diagnostics
};

/// Prints diagnostics on standard error, and gives the exit status.
int render(const Call& call);

} // namespace pop::notes
