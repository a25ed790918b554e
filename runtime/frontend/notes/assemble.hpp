// The woven pieces as one file.
#pragma once

#include "frontend/notes/weave.hpp"

namespace pop::notes {

/// Markdown or LaTeX, with the author's text as it was.
std::string assemble_text(const Notes& notes, const std::vector<Woven>& pieces, document::Format format);
/// A page from Markdown, with the author's own images inside it.
std::string assemble_page(const Notes& notes, const std::vector<Woven>& pieces,
                          const std::shared_ptr<const Source>& source, Language language,
                          const std::function<void(const Diagnostic&)>& tell);

/// A LaTeX document from Markdown.
std::string assemble_article(const Notes& notes, const std::vector<Woven>& pieces,
                             const std::shared_ptr<const Source>& source, const document::Style& style,
                             const std::function<void(const Diagnostic&)>& tell);

} // namespace pop::notes
