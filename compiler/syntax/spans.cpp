#include "syntax/spans.hpp"

#include "support/decode.hpp"

#include <algorithm>
#include <mutex>

namespace pop::syntax {
namespace {

struct Lines {
  std::weak_ptr<const Source> source;
  std::u32string characters;
  std::vector<std::size_t> starts{0};

  std::size_t offset(const Span& span) const {
    const auto line = static_cast<std::size_t>(span.line - 1);
    return line < starts.size() ? std::min(starts[line] + span.column - 1, characters.size()) : characters.size();
  }
};

/// The last source is remembered, so that quoting each of its statements takes linear time in all.
std::shared_ptr<const Lines> lines_of(const std::shared_ptr<const Source>& source) {
  static std::mutex mutex;
  static std::shared_ptr<const Lines> last;
  const std::lock_guard lock(mutex);
  if (last && last->source.lock() == source) return last;
  Lines lines{source, code_points(source->text)};
  for (std::size_t i = 0; i < lines.characters.size(); ++i)
    if (lines.characters[i] == '\n') lines.starts.push_back(i + 1);
  return last = std::make_shared<const Lines>(std::move(lines));
}

} // namespace

std::string text_of(const Span& span) {
  if (!span.source || span.column < 1) return {};
  const auto lines = lines_of(span.source);
  return to_utf8(std::u32string_view(lines->characters).substr(lines->offset(span), span.length));
}

Span joined(const Span& first, const Span& last) {
  Span span = first;
  span.length = last.column + last.length - first.column;
  if (last.line == first.line || !first.source) return span;
  const auto lines = lines_of(first.source);
  span.length = static_cast<int>(lines->offset(last) - lines->offset(first)) + last.length;
  return span;
}

std::string quoted(const Span& span) {
  constexpr std::size_t longest = 60;
  std::u32string line;
  for (const char32_t c : code_points(text_of(span))) {
    if (c > ' ')
      line += c;
    else if (!line.ends_with(' '))
      line += ' ';
  }
  return line.size() > longest ? to_utf8(line.substr(0, longest)) + "…" : to_utf8(line);
}

} // namespace pop::syntax
