// The words of a figure: upright text, names in italics, and raised exponents.
#pragma once

#include "report/words.hpp"

namespace pop::figure {

struct Run {
  std::string text;
  bool italic = false, raised = false;
};

using Runs = std::vector<Run>;

/// The size of an exponent and its height above the line, as shares of the size of the text.
constexpr double raised_size = 0.72, raised_height = 0.38;

/// Writes phrases for one figure.
struct Writer {
  Language language = Language::English;
  std::vector<std::string> states;

  Runs operator()(const Phrase& text) const;
};

/// With exponents in Unicode, or after `^`.
std::string plain(const Runs& runs);
/// An estimate for DejaVu Sans. The fonts that stand in for it are narrower, so the text still fits.
double width_of(const Runs& runs, double size);
/// Breaks at spaces into lines of at most `width`, and cuts short a word that is longer.
std::vector<Runs> wrap(const Runs& runs, double size, double width);
/// Ends in an ellipsis if it had to be cut.
Runs shortened(const Runs& runs, double size, double width);

} // namespace pop::figure
