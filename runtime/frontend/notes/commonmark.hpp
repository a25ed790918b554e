// Markdown as GitHub reads it, through cmark-gfm.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace pop::notes {

struct CodeBlock {
  int line = 0, column = 0; ///< of its fence, or of its first line; the column counts bytes from 1
  bool fenced = false;
  std::string code;
};

std::vector<CodeBlock> code_blocks(const std::string& markdown);

struct Page {
  std::string body, first_heading;
};

using Embed = std::function<std::optional<std::string>(const std::string& address)>;

/// `embed` gives an image's address in the page; one for which it gives none becomes a link. Tags that could take
/// over the page, such as `<script>`, stay text.
Page to_html(const std::string& markdown, const Embed& embed);
/// The body of a document. HTML is left out, and footnotes are plain text.
std::string to_latex(const std::string& markdown, const Embed& embed);

} // namespace pop::notes
