#include "frontend/notes/assemble.hpp"

#include "frontend/notes/commonmark.hpp"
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
  for (const std::string_view line : terminal::lines_of(text)) out += line.empty() ? blank : margin + std::string(line) + '\n';
  return text.ends_with('\n') ? out : out + blank;
}

/// Keeps finished HTML out of the Markdown parser's way, behind tokens of letters and digits.
class Tokens {
public:
  explicit Tokens(const std::string& text) {
    while (text.find(stem_) != std::string::npos) stem_ += 'q';
  }

  /// `plain` stands for it where markup cannot, as in an attribute.
  std::string add(std::string html, std::string plain) {
    entries_.emplace_back(std::move(html), std::move(plain));
    return stem_ + std::to_string(entries_.size() - 1) + 'z';
  }

  std::string add_block(std::string html) { return "<!--" + add(std::move(html), "") + "-->\n"; }

  std::string restore(std::string_view text, bool as_html) const {
    std::string out;
    bool in_tag = false;
    for (std::size_t at = 0; (at = text.find(stem_)) != std::string_view::npos;) {
      std::size_t index = 0;
      std::size_t end = std::from_chars(text.data() + at + stem_.size(), text.data() + text.size(), index).ptr + 1 - text.data();
      if (text.substr(0, at).ends_with("<!--") && text.substr(end).starts_with("-->")) {
        at -= 4;
        end += 3;
      }
      if (const std::size_t bracket = text.substr(0, at).find_last_of("<>"); bracket != std::string_view::npos) in_tag = text[bracket] == '<';
      const auto& [html, plain] = entries_.at(index);
      out += std::string(text.substr(0, at)) + (!as_html ? plain : in_tag ? escape_xml(plain) : html);
      text.remove_prefix(end);
    }
    return out + std::string(text);
  }

private:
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

std::optional<std::string> embedded(const std::string& address, const std::shared_ptr<const Source>& source, const std::function<void(const Diagnostic&)>& tell) {
  static const std::map<std::string, std::string> types{{".png", "png"}, {".jpg", "jpeg"}, {".jpeg", "jpeg"}, {".gif", "gif"}, {".webp", "webp"}, {".svg", "svg+xml"}};
  if (address.starts_with("data:")) return address;
  const std::size_t offset = source->text.find(address);
  const Span place = offset == std::string::npos ? Span{} : span_at(source, offset, address.size());
  const auto type = types.find(extension_of(address));
  if (address.find("//") != std::string::npos || type == types.end()) {
    tell(warning("image-not-embedded", phrase("the page links to `{}`, since it holds only local PNG, JPEG, GIF, WebP and SVG images", address), {}, place));
    return std::nullopt;
  }
  std::string path = address;
  for (std::size_t at = 0; (at = path.find("%20", at)) != std::string::npos;) path.replace(at, 3, " ");
  try {
    return "data:image/" + type->second + ";base64," + base64(read_file(path_from(source->folder, path), limits::data_bytes));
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
    out += margin ? set_apart(text, *margin, out) : apart && out.ends_with("\n\n") && text.starts_with('\n') ? text.substr(1) : text;
    apart = margin != nullptr;
  }
  return out;
}

std::string assemble_page(const Notes& notes, const std::vector<Woven>& pieces, const std::shared_ptr<const Source>& source, Language language, const std::function<void(const Diagnostic&)>& tell) {
  Tokens tokens(source->text);
  std::string markdown;
  std::optional<std::string> formula;
  for (const auto& [piece, text] : pieces) {
    if (const auto* edge = std::get_if<MathEdge>(&piece); edge && edge->opens) {
      formula = "";
    } else if (edge) {
      const std::string latex = without_quote_marks(*std::exchange(formula, std::nullopt), markdown);
      markdown += tokens.add(std::string("<span class=\"math") + (edge->display ? " display\">" : "\">") + escape_xml(latex) + "</span>", text + latex + text);
    } else if (formula) {
      *formula += text;
    } else if (const std::string* margin = margin_of(piece)) {
      markdown += set_apart(tokens.add_block(text), *margin, markdown);
    } else {
      markdown += std::holds_alternative<Inline>(piece) ? tokens.add(text, text.starts_with('<') ? "…" : text) : text;
    }
  }
  const Page page = to_html(markdown, [&](const std::string& address) { return embedded(address, source, tell); });
  std::string top, title = notes.title.empty() ? tokens.restore(page.first_heading, false) : notes.title;
  if (!notes.title.empty()) top = "<h1>" + escape_xml(title) + "</h1>\n";
  if (!notes.byline.empty()) top += "<p class=\"byline\">" + escape_xml(notes.byline) + "</p>\n";
  if (title.empty()) title = std::filesystem::path(source->name).stem();
  return document::html_page(title, top + tokens.restore(page.body, true), language);
}

} // namespace pop::notes
