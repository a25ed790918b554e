#include "report/document/writer.hpp"
#include "report/encoding.hpp"
#include "report/figure/figure.hpp"
#include "report/figure/render.hpp"

#include <algorithm>
#include <cctype>

namespace pop::document {
namespace {

/// More backquotes than any row of them in the text.
std::string fence_for(std::string_view text, std::size_t least) {
  std::string fence(least, '`');
  while (text.find(fence) != std::string_view::npos) fence += '`';
  return fence;
}

std::string link_target(std::string_view path) {
  std::string out;
  for (const unsigned char c : path) {
    if (std::isalnum(c) || c > 127 || std::string_view("/._-").find(static_cast<char>(c)) != std::string_view::npos)
      out += static_cast<char>(c);
    else
      out += {'%', "0123456789ABCDEF"[c / 16], "0123456789ABCDEF"[c % 16]};
  }
  return out;
}

class Markdown final : public Writer {
public:
  using Writer::Writer;

  std::string escape(std::string_view text) const override {
    std::string out;
    for (const char c : text) {
      if (std::string_view("\\`*_[]|$#~^@").find(c) != std::string_view::npos) out += '\\';
      out += c == '"' ? "\"" : escape_xml(std::string(1, c == '\n' ? ' ' : c));
    }
    return out;
  }

  /// A bar would end a cell of a table, and a letter after `<` could start a tag.
  std::string math(std::string_view latex) const override {
    std::string out;
    for (const char c : latex) out += c == '|' ? "\\vert " : c == '<' ? "< " : std::string(1, c);
    for (std::size_t at = 0; (at = out.find("<  ", at)) != std::string::npos;) out.erase(++at, 1);
    if (out.ends_with(' ')) out += "{}";
    return out.empty() ? out : '$' + out + '$';
  }

  std::string section(const std::string& written) const override { return "## " + written + '\n'; }

  std::string code(std::string_view text) const override {
    const std::string fence = fence_for(text, 3);
    return fence + "text\n" + std::string(text) + (text.ends_with('\n') ? "" : "\n") + fence + '\n';
  }

  std::string result(const std::string& written) const override { return written; }
  std::string begin_solution() const override { return "**" + words(phrase("Solution")) + ".**\n"; }
  std::string end_solution() const override { return ""; }

private:
  std::string inline_code(std::string_view text) const override {
    const std::string fence = fence_for(text, 1), space = fence.size() > 1 ? " " : "";
    return fence + space + std::string(text) + space + fence;
  }

  std::string heading(const std::string& written) const override { return "#### " + written + '\n'; }
  std::string display(const std::string& latex) const override { return "$$\n" + latex + "\n$$\n"; }

  std::string paragraph(const std::string& written, Tone tone) const override {
    if (written.empty()) return "";
    if (tone == Tone::Note && written.front() != ' ' && written.back() != ' ') return '*' + written + "*\n";
    return (written.starts_with("- ") || written.starts_with("+ ") ? "\\" : "") + written + '\n';
  }

  std::string table(const std::vector<Cells>& rows) const override {
    const auto line = [](const Cells& cells) {
      std::string out = "|";
      for (const std::string& cell : cells) out += ' ' + cell + " |";
      return out + '\n';
    };
    std::string out = line(rows.front()) + line(Cells(rows.front().size(), "---"));
    for (std::size_t i = 1; i < rows.size(); ++i) out += line(rows[i]);
    return out;
  }

  std::string list(const std::vector<std::pair<std::string, int>>& items, bool numbered) const override {
    std::string out;
    int count = 0;
    for (const auto& [text, depth] : items)
      out +=
          std::string(4 * depth, ' ') + (numbered && depth == 0 ? std::to_string(++count) + ". " : "- ") + text + '\n';
    return out;
  }

  /// Pandoc makes a caption of the text of a lone image, and GitHub does not. Beside a caption of its own in the same
  /// paragraph, the image has one caption in both.
  std::string picture(const figure::Figure& figure, const std::string& caption) const override {
    const std::string svg = figure::render(figure, figure::Format::Svg, style_.language);
    const std::string target =
        style_.store ? link_target(style_.store(svg, ".svg")) : "data:image/svg+xml;base64," + base64(svg);
    const std::string image = "![" +
                              escape(caption.empty() ? pop::write(figure.description, {style_.language}) : caption) +
                              "](" + target + ")";
    return image + (caption.empty() ? "\n" : "  \n" + paragraph(escape(caption), Tone::Note));
  }
};

} // namespace

std::unique_ptr<Writer> markdown_writer(const Style& style) { return std::make_unique<Markdown>(style); }

} // namespace pop::document
