#include "report/diagnostics.hpp"

#include "report/terminal_text.hpp"
#include "support/decode.hpp"

#include <algorithm>

namespace pop {
namespace {

using namespace terminal;

/// The characters of a long line that are shown, and how many of them come before the span.
constexpr std::size_t window = 110, lead_in = 50;

std::string excerpt(const Span& span, Ink ink, bool colour) {
  const auto lines = lines_of(span.source->text);
  if (span.line < 1 || static_cast<std::size_t>(span.line) > lines.size()) return {};
  std::u32string line = code_points(printable(lines[span.line - 1]));
  std::size_t start = std::min<std::size_t>(std::max(span.column, 1) - 1, line.size());
  if (line.size() > window && start > lead_in) {
    line.replace(0, start - lead_in, U"…");
    start = lead_in + 1;
  }
  if (line.size() > window + 1) line.replace(window, line.size(), U"…");
  const std::string number = std::to_string(line_of(span));
  const std::string before(width_of(to_utf8(line.substr(0, start))), ' ');
  const std::string marks(std::max<std::size_t>(width_of(to_utf8(line.substr(start, span.length))), 1), '^');
  return paint("  " + number + " | ", Ink::Faint, colour) + to_utf8(line) + "\n" +
         paint(std::string(number.size() + 2, ' ') + " | ", Ink::Faint, colour) + before + paint(marks, ink, colour) +
         "\n";
}

} // namespace

int line_of(const Span& span) { return span.source ? span.line + span.source->first_line - 1 : 0; }

std::string to_text(const Diagnostic& diagnostic, Language language, bool colour) {
  const Markup markup{.language = language};
  const Span& span = diagnostic.span;
  const bool is_error = diagnostic.severity == Severity::Error;
  const Ink ink = is_error ? Ink::Red : Ink::Yellow;
  std::string place = span.source ? printable(span.source->name) : "pop";
  if (span.source && span.line > 0) place += ":" + std::to_string(line_of(span)) + ":" + std::to_string(span.column);
  const Phrase label = is_error ? phrase("error[{}]:", diagnostic.code) : phrase("warning[{}]:", diagnostic.code);
  std::string text = paint(place + ":", Ink::Bold, colour) + " " + paint(write(label, markup), ink, colour) + " " +
                     printable(write(diagnostic.message, markup)) + "\n";
  if (span.source) text += excerpt(span, ink, colour);
  if (!diagnostic.help.empty())
    text += "  " + paint(write(phrase("help:"), markup), Ink::Cyan, colour) + " " +
            printable(write(diagnostic.help, markup)) + "\n";
  return text;
}

Data to_data(const Diagnostic& diagnostic, Language language) {
  const Markup markup{.language = language};
  Data data;
  data.set("severity", diagnostic.severity == Severity::Error ? "error" : "warning").set("code", diagnostic.code);
  if (diagnostic.span.source) data.set("file", diagnostic.span.source->name);
  data.set("line", line_of(diagnostic.span)).set("column", diagnostic.span.column);
  data.set("message", write(diagnostic.message, markup)).set("help", write(diagnostic.help, markup));
  return data;
}

} // namespace pop
