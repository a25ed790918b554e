#include "frontend/cli/script_file.hpp"

#include "frontend/xpp/xpp.hpp"
#include "support/files.hpp"

#include <limits>

namespace pop::cli {

ScriptFile::ScriptFile(std::shared_ptr<const Source> written) : written_(std::move(written)), source_(written_) {
  if (extension_of(written_->name) != ".ode") return;
  xpp::Translation translation = xpp::to_pop(written_);
  source_ = std::make_shared<Source>(Source{written_->name, std::move(translation.text), written_->folder});
  lines_ = std::move(translation.lines);
  warnings_ = std::move(translation.warnings);
}

Span ScriptFile::original(const Span& span) const {
  if (span.source != source_ || span.line < 1 || static_cast<std::size_t>(span.line) > lines_.size()) return span;
  return {written_, lines_[span.line - 1], 1, std::numeric_limits<int>::max()};
}

Diagnostic ScriptFile::original(Diagnostic diagnostic) const {
  diagnostic.span = original(diagnostic.span);
  return diagnostic;
}

} // namespace pop::cli
