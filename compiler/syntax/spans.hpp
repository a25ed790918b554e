// Spans, for messages. ast.hpp declares text_of().
#pragma once

#include "syntax/ast.hpp"

namespace pop::syntax {

/// From the start of one span to the end of a later one.
Span joined(const Span& first, const Span& last);
/// A span's text on one line, and cut short if it is long, for a message.
std::string quoted(const Span& span);

} // namespace pop::syntax
