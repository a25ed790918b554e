// Diagnostics for people and for programs.
#pragma once

#include "report/data.hpp"
#include "report/words.hpp"
#include "support/diagnostic.hpp"

namespace pop {

/// The line in its document, or 0 with no source.
int line_of(const Span& span);

/// The place, code and message, the source line with the span marked, and the help. Ends with a new line.
std::string to_text(const Diagnostic& diagnostic, Language language, bool colour);
Data to_data(const Diagnostic& diagnostic, Language language);

} // namespace pop
