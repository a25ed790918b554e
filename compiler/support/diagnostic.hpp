// What Pop tells a user about their input, and where.
#pragma once

#include "support/phrase.hpp"

#include <exception>
#include <memory>
#include <string>

namespace pop {

struct Source {
  std::string name;   ///< as shown to the user
  std::string text;   ///< UTF-8, with `\n` line ends
  std::string folder; ///< what the paths in it are relative to
  int first_line = 1; ///< the line at which a block stands in its document
};

/// Lines and columns count from 1, columns in characters. With no source, the interpreter supplies the statement's.
struct Span {
  std::shared_ptr<const Source> source;
  int line = 0, column = 0, length = 0;
};

enum class Severity { Error, Warning };

struct Diagnostic {
  std::string code; ///< an entry of report/errors/, such as "undeclared-name"
  Phrase message;
  Phrase help;
  Span span;
  Severity severity = Severity::Error;
};

/// Stops the statement. The session stays as it was.
struct Error : std::exception {
  explicit Error(Diagnostic cause) : diagnostic(std::move(cause)) {}
  Diagnostic diagnostic;
};

[[noreturn]] void fail(std::string code, Phrase message, Phrase help = {}, Span span = {});
Diagnostic warning(std::string code, Phrase message, Phrase help = {}, Span span = {});

} // namespace pop
