#include "support/diagnostic.hpp"

namespace pop {

void fail(std::string code, Phrase message, Phrase help, Span span) {
  throw Error({std::move(code), std::move(message), std::move(help), std::move(span)});
}

Diagnostic warning(std::string code, Phrase message, Phrase help, Span span) {
  return {std::move(code), std::move(message), std::move(help), std::move(span), Severity::Warning};
}

} // namespace pop
