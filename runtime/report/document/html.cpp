#include "report/document/live.hpp"
#include "report/document/writer.hpp"
#include "report/encoding.hpp"
#include "report/figure/figure.hpp"
#include "report/figure/live.hpp"
#include "report/figure/render.hpp"
#include "report/terminal_text.hpp"
#include "support/resources.hpp"

namespace pop::document {
namespace {

std::string element(const std::string& tag, const std::string& body, const std::string& classes = {}) {
  return '<' + tag + (classes.empty() ? "" : " class=\"" + classes + '"') + '>' + body + "</" + tag + '>';
}

/// Where the comment of a line of Pop starts, or its length.
std::size_t comment_in(std::string_view line) {
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"') quoted = !quoted;
    if (line[i] == '#' && !quoted) return i;
  }
  return line.size();
}

class Html final : public Writer {
public:
  using Writer::Writer;

  std::string escape(std::string_view text) const override { return escape_xml(text); }
  std::string math(std::string_view latex) const override { return element("span", escape(latex), "math"); }
  std::string section(const std::string& written) const override { return element("h2", written) + '\n'; }

  std::string code(std::string_view text) const override {
    std::string body;
    for (const std::string_view line : terminal::lines_of(text)) {
      const std::size_t comment = comment_in(line);
      body += escape(line.substr(0, comment)) +
              (comment < line.size() ? element("span", escape(line.substr(comment)), "comment") : "") + '\n';
    }
    return element("pre", element("code", body), "pop-code") + '\n';
  }

  std::string result(const std::string& written) const override {
    return element("div", '\n' + written, "pop-result") + '\n';
  }
  std::string begin_solution() const override {
    return "<section class=\"solution\">\n" + element("p", words(phrase("Solution")), "solution-title") + '\n';
  }
  std::string end_solution() const override { return "</section>\n"; }

private:
  std::string inline_code(std::string_view text) const override { return element("code", escape(text)); }
  std::string heading(const std::string& written) const override { return element("h4", written) + '\n'; }
  std::string display(const std::string& latex) const override {
    return element("div", escape(latex), "math display") + '\n';
  }

  std::string paragraph(const std::string& written, Tone tone) const override {
    constexpr std::array classes{"", "proved", "refuted", "unknown", "note"};
    return element("p", written, classes[static_cast<int>(tone)]) + '\n';
  }

  std::string table(const std::vector<Cells>& rows) const override {
    std::string head, body;
    for (const Cells& cells : rows) {
      std::string row;
      for (const std::string& cell : cells) row += element(head.empty() ? "th" : "td", cell);
      (head.empty() ? head : body) += element("tr", row) + '\n';
    }
    return element("div", element("table", element("thead", head) + element("tbody", body)), "scroll") + '\n';
  }

  std::string list(const std::vector<std::pair<std::string, int>>& items, bool numbered) const override {
    std::string body;
    for (std::size_t i = 0; i < items.size(); ++i) {
      const int depth = items[i].second, next = i + 1 < items.size() ? items[i + 1].second : 0;
      body += "<li>" + items[i].first + (next > depth ? "<ul>\n" : "</li>\n");
      for (int level = next; level < depth; ++level) body += "</ul></li>\n";
    }
    return element(numbered ? "ol" : "ul", body) + '\n';
  }

  std::string picture(const figure::Figure& figure, const std::string& caption) const override {
    std::string body = element("div", figure::render(figure, figure::Format::Svg, style_.language), "still");
    if (figure.live && figure.live->wanted) body += live_html(figure, *this, style_.language);
    if (!caption.empty()) body += element("figcaption", escape(caption));
    return element("figure", body) + '\n';
  }
};

/// KaTeX's style sheet, with the WOFF2 file of each font in place of its addresses.
std::string katex_style() {
  std::string_view rest = resource("katex/katex.min.css");
  std::string out;
  constexpr std::string_view mark = "src:url(";
  for (std::size_t at = 0; (at = rest.find(mark)) != std::string_view::npos;) {
    const std::size_t name = at + mark.size();
    const std::string font = "katex/" + std::string(rest.substr(name, rest.find(')', name) - name));
    out += std::string(rest.substr(0, name)) + "data:font/woff2;base64," + base64(resource(font)) + ')';
    rest.remove_prefix(rest.find_first_of(";}", name));
  }
  return out + std::string(rest);
}

std::string asset(const std::string& name) { return std::string(resource("runtime/report/document/assets/" + name)); }

} // namespace

std::unique_ptr<Writer> html_writer(const Style& style) { return std::make_unique<Html>(style); }

std::string html_page(const std::string& title, const std::string& body, Language language) {
  std::string styles = element("style", asset("page.css")), scripts;
  if (body.find("class=\"math") != std::string::npos) {
    styles = element("style", katex_style()) + '\n' + styles;
    scripts += "<!--\n" + asset("katex-licence.txt") + "-->\n" +
               element("script", std::string(resource("katex/katex.min.js"))) + '\n' +
               element("script", asset("typeset.js")) + '\n';
  }
  if (body.find("class=\"live\"") != std::string::npos)
    scripts +=
        element("script", asset("numerics.js") + asset("canvas.js") + asset("scenes.js") + asset("live.js")) + '\n';
  return std::string("<!DOCTYPE html>\n<html lang=\"") + (language == Language::French ? "fr" : "en") + R"(">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
)" + element("title", escape_xml(title)) +
         '\n' + styles + "\n</head>\n<body>\n" + element("main", '\n' + body) + '\n' + scripts + "</body>\n</html>\n";
}

} // namespace pop::document
