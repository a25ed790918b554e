// A file to run, in Pop's language or XPPAUT's.
#pragma once

#include "interpreter/session.hpp"

namespace pop::cli {

class ScriptFile {
public:
  /// Translates an .ode file. Throws Error.
  explicit ScriptFile(std::shared_ptr<const Source> written);

  /// In Pop's language.
  const std::shared_ptr<const Source>& source() const { return source_; }
  const std::vector<Diagnostic>& warnings() const { return warnings_; }
  /// The same place in the file as it was written.
  Span original(const Span& span) const;
  Diagnostic original(Diagnostic diagnostic) const;

private:
  std::shared_ptr<const Source> written_, source_;
  std::vector<int> lines_;
  std::vector<Diagnostic> warnings_;
};

} // namespace pop::cli
