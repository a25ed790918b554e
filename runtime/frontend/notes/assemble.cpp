#include "frontend/notes/assemble.hpp"

#include "frontend/notes/commonmark.hpp"
#include "report/document/latex_text.hpp"
#include "report/document/writer.hpp"
#include "report/encoding.hpp"
#include "report/terminal_text.hpp"
#include "support/files.hpp"
#include "support/limits.hpp"

#include <algorithm>
#include <charconv>
#include <filesystem>

namespace pop::notes {
namespace {

const std::string* margin_of(const Piece& piece) {
  if (const auto* block = std::get_if<Block>(&piece)) return &block->margin;
  const auto* edge = std::get_if<SolutionEdge>(&piece);
  return edge ? &edge->margin : nullptr;
}

/// Set apart from the prose around it, within its list or quotation.
std::string set_apart(const std::string& text, const std::string& margin, const std::string& before) {
  const std::string blank = margin.substr(0, margin.find_last_not_of(" \t") + 1) + '\n';
  std::string out = before.empty() || before.ends_with('\n' + blank) ? "" : blank;
  if (text.empty()) return out;
  for (const std::string_view line : terminal::lines_of(text))
    out += line.empty() ? blank : margin + std::string(line) + '\n';
  return out + blank;
}

/// Keeps finished HTML or LaTeX out of the Markdown parser's way, behind tokens of letters and digits.
class Tokens {
public:
  Tokens(const std::string& text, bool html) : html_(html) {
    while (text.find(stem_) != std::string::npos) stem_ += 'q';
  }

  /// `plain` stands for it where markup cannot, as in an attribute.
  std::string add(std::string markup, std::string plain) {
    entries_.emplace_back(std::move(markup), std::move(plain));
    return stem_ + std::to_string(entries_.size() - 1) + 'z';
  }

  /// In HTML a comment, around which the parser puts no paragraph.
  std::string add_block(std::string markup) {
    const std::string token = add(std::move(markup), "");
    return html_ ? "<!--" + token + "-->\n" : token + '\n';
  }

  std::string add_math(const std::string& latex, const MathEdge& edge) {
    const std::string plain = edge.text + latex + edge.text;
    if (html_)
      return add(std::string("<span class=\"math") + (edge.display ? " display\">" : "\">") + escape_xml(latex) +
                     "</span>",
                 plain);
    const std::string formula = document::latex_formula(latex);
    const bool is_display =
        trimmed(latex).starts_with("\\begin{align}") || trimmed(latex).starts_with("\\begin{align*}");
    return add(!edge.display ? '$' + formula + '$' : is_display ? formula : "\\[" + formula + "\\]", plain);
  }

  std::string restore(std::string_view text, bool as_markup) const {
    std::string out;
    bool in_tag = false;
    for (std::size_t at = 0; (at = text.find(stem_)) != std::string_view::npos;) {
      std::size_t index = 0;
      std::size_t end =
          std::from_chars(text.data() + at + stem_.size(), text.data() + text.size(), index).ptr + 1 - text.data();
      if (text.substr(0, at).ends_with("<!--") && text.substr(end).starts_with("-->")) {
        at -= 4;
        end += 3;
      }
      if (const std::size_t bracket = text.substr(0, at).find_last_of("<>"); html_ && bracket != std::string_view::npos)
        in_tag = text[bracket] == '<';
      const auto& [markup, plain] = entries_.at(index);
      out += std::string(text.substr(0, at)) + (!as_markup ? plain : in_tag ? escape_xml(plain) : markup);
      text.remove_prefix(end);
    }
    return out + std::string(text);
  }

private:
  bool html_;
  std::string stem_ = "poptoken";
  std::vector<std::pair<std::string, std::string>> entries_;
};

/// A formula that runs over several lines of a quotation has the quotation's marks in it.
std::string without_quote_marks(const std::string& formula, const std::string& before) {
  const std::string_view line = std::string_view(before).substr(before.rfind('\n') + 1);
  if (!trimmed(line).starts_with('>')) return formula;
  std::string out;
  for (const std::string_view part : terminal::lines_of(formula))
    out += std::string(out.empty() ? part : part.substr(std::min(part.find_first_not_of("> "), part.size()))) + '\n';
  return out;
}

std::string with_tokens(const std::vector<Woven>& pieces, Tokens& tokens) {
  std::string markdown;
  std::optional<std::string> formula;
  for (const auto& [piece, text] : pieces) {
    if (const auto* edge = std::get_if<MathEdge>(&piece)) {
      if (formula) markdown += tokens.add_math(without_quote_marks(*formula, markdown), *edge);
      formula = edge->opens ? std::optional<std::string>("") : std::nullopt;
    } else if (formula) {
      *formula += text;
    } else if (const std::string* margin = margin_of(piece)) {
      markdown += set_apart(tokens.add_block(text), *margin, markdown);
    } else {
      markdown += std::holds_alternative<Inline>(piece) ? tokens.add(text, text.starts_with('<') ? "…" : text) : text;
    }
  }
  return markdown;
}

/// The bytes of the author's image, if it is a local file with one of those extensions.
std::optional<std::string> read_image(const std::string& address, const std::vector<std::string>& extensions,
                                      const std::shared_ptr<const Source>& source,
                                      const std::function<void(const Diagnostic&)>& tell) {
  const std::size_t offset = source->text.find(address);
  const Span place = offset == std::string::npos ? Span{} : span_at(source, offset, address.size());
  if (address.find("//") != std::string::npos || std::ranges::count(extensions, extension_of(address)) == 0) {
    tell(warning("image-not-embedded",
                 phrase("`{}` becomes a link, since it is not a local {} file", address,
                        series(extensions, Series::Kind::Alternatives)),
                 {}, place));
    return std::nullopt;
  }
  std::string path = address;
  for (std::size_t at = 0; (at = path.find("%20", at)) != std::string::npos;) path.replace(at, 3, " ");
  try {
    return read_file(path_from(source->folder, path), limits::data_bytes);
  } catch (Error& error) {
    error.diagnostic.span = place;
    throw;
  }
}

} // namespace

std::string assemble_text(const Notes& notes, const std::vector<Woven>& pieces, document::Format format) {
  std::string out = notes.front_matter;
  bool apart = false;
  for (const auto& [piece, text] : pieces) {
    const std::string* margin = format == document::Format::Markdown ? margin_of(piece) : nullptr;
    out += margin                                                     ? set_apart(text, *margin, out)
           : apart && out.ends_with("\n\n") && text.starts_with('\n') ? text.substr(1)
                                                                      : text;
    apart = margin != nullptr;
  }
  return out;
}

std::string assemble_page(const Notes& notes, const std::vector<Woven>& pieces,
                          const std::shared_ptr<const Source>& source, Language language,
                          const std::function<void(const Diagnostic&)>& tell) {
  Tokens tokens(source->text, true);
  const Page page = to_html(with_tokens(pieces, tokens), [&](const std::string& address) -> std::optional<std::string> {
    if (address.starts_with("data:")) return address;
    const auto bytes = read_image(address, {".png", ".jpg", ".jpeg", ".gif", ".webp", ".svg"}, source, tell);
    if (!bytes) return std::nullopt;
    const std::string kind = extension_of(address).substr(1);
    return "data:image/" + (kind == "svg" ? "svg+xml" : kind == "jpg" ? "jpeg" : kind) + ";base64," + base64(*bytes);
  });
  std::string top, title = notes.title.empty() ? tokens.restore(page.first_heading, false) : notes.title;
  if (!notes.title.empty()) top = "<h1>" + escape_xml(title) + "</h1>\n";
  if (!notes.byline.empty()) top += "<p class=\"byline\">" + escape_xml(notes.byline) + "</p>\n";
  if (title.empty()) title = std::filesystem::path(source->name).stem();
  return document::html_page(title, top + tokens.restore(page.body, true), language);
}

std::string assemble_article(const Notes& notes, const std::vector<Woven>& pieces,
                             const std::shared_ptr<const Source>& source, const document::Style& style,
                             const std::function<void(const Diagnostic&)>& tell) {
  Tokens tokens(source->text, false);
  const std::string body =
      to_latex(with_tokens(pieces, tokens), [&](const std::string& address) -> std::optional<std::string> {
        const auto bytes = read_image(address, {".png", ".jpg", ".jpeg", ".pdf"}, source, tell);
        return bytes ? std::optional(style.store(*bytes, extension_of(address))) : std::nullopt;
      });
  const std::string byline = notes.byline.empty() ? "" : "\\par\\large " + document::latex_text(notes.byline);
  return document::latex_article(document::latex_text(notes.title) + byline,
                                 tokens.restore(document::latex_prose(body), true), style.language);
}

} // namespace pop::notes
