#include "report/document/latex_text.hpp"
#include "report/document/writer.hpp"
#include "report/figure/figure.hpp"
#include "report/figure/render.hpp"
#include "report/terminal_text.hpp"
#include "support/resources.hpp"

#include <algorithm>

namespace pop::document {
namespace {

/// A longer table runs over several pages.
constexpr std::size_t rows_on_a_page = 30;
/// TeX cannot measure a box wider than 5.7 m, which a formula or a row of this many characters may be.
constexpr std::size_t longest_measured = 3000;

/// It has a sum outside every bracket, at which TeX can end a line.
bool can_break(std::string_view latex) {
  int depth = 0;
  for (std::size_t i = 0; i < latex.size(); ++i) {
    const std::string_view rest = latex.substr(i);
    depth += rest[0] == '{' || rest.starts_with("\\left") || rest.starts_with("\\begin");
    depth -= rest[0] == '}' || rest.starts_with("\\right") || rest.starts_with("\\end");
    if (depth == 0 && (rest.starts_with(" + ") || rest.starts_with(" - ") || rest.starts_with("\\text"))) return true;
  }
  return false;
}

/// Cells of many words are wrapped.
bool is_prose(const std::string& cell) {
  std::size_t letters = 0;
  bool in_math = false;
  for (const char c : cell) {
    in_math = in_math != (c == '$');
    letters += !in_math;
  }
  return letters > 38;
}

class Latex final : public Writer {
public:
  using Writer::Writer;

  std::string escape(std::string_view text) const override { return latex_text(text); }
  std::string math(std::string_view latex) const override {
    return latex.empty() ? "" : '$' + latex_formula(latex) + '$';
  }
  std::string section(const std::string& written) const override { return "\\section*{" + written + "}\n"; }

  /// Not verbatim, so that it may stand in a slide or an argument, and hold Greek letters.
  std::string code(std::string_view text) const override {
    std::string out = "\\begin{popcode}\n";
    for (const std::string_view line : terminal::lines_of(text)) out += "\\popline{" + latex_text(line, true) + "}\n";
    return out + "\\end{popcode}\n";
  }

  std::string result(const std::string& written) const override {
    return "\\begin{popresult}\n" + written + "\\end{popresult}\n";
  }
  std::string begin_solution() const override { return "\\begin{popsolution}{" + words(phrase("Solution")) + "}\n"; }
  std::string end_solution() const override { return "\\end{popsolution}\n"; }

private:
  std::string inline_code(std::string_view text) const override { return "\\texttt{" + latex_text(text, true) + '}'; }
  std::string heading(const std::string& written) const override { return "\\popheading{" + written + "}\n"; }

  std::string paragraph(const std::string& written, Tone tone) const override {
    const std::string text =
        written.find("\\frac") == std::string::npos ? written : "{\\everymath{\\displaystyle}" + written + '}';
    return (tone == Tone::Note ? "\\emph{" + text + '}' : text) + '\n';
  }

  std::string display(const std::string& latex) const override {
    const std::string formula = "{$\\displaystyle " + latex_formula(latex) + "$}\n";
    return (latex.size() > longest_measured ? "\\popbroken" : can_break(latex) ? "\\popsum" : "\\popfit") + formula;
  }

  std::string table(const std::vector<Cells>& rows) const override {
    std::string columns, body;
    for (std::size_t j = 0; j < rows.front().size(); ++j)
      columns += std::ranges::any_of(rows, [&](const Cells& cells) { return is_prose(cells[j]); })
                     ? ">{\\raggedright\\arraybackslash}p{0.36\\linewidth}"
                     : "l";
    for (const Cells& cells : rows) {
      for (std::size_t j = 0; j < cells.size(); ++j)
        body += (j > 0 ? " & " : cells[j].starts_with('*') ? "{}" : "") + cells[j];
      body += &cells == &rows.front() ? " \\\\ \\hline\n" : " \\\\\n";
    }
    const bool is_long = rows.size() > rows_on_a_page || body.size() > longest_measured * rows.size();
    const std::string name = is_long ? "longtable" : "tabular";
    const std::string table =
        "\\begin{" + name + "}{" + columns + "}\n\\hline\n" + body + "\\hline\n\\end{" + name + '}';
    return is_long ? table + '\n' : "\\popfit{" + table + "}\n";
  }

  /// LaTeX nests lists only four deep, so the depth is an indentation.
  std::string list(const std::vector<std::pair<std::string, int>>& items, bool numbered) const override {
    std::string out;
    int count = 0;
    for (const auto& [text, depth] : items) {
      const std::string mark = depth > 0 ? "--" : numbered ? std::to_string(++count) + '.' : "$\\bullet$";
      out += "\\popitem{" + std::to_string(std::min(depth, 6) + 1) + "}{" + mark + "}{" + text + "}\n";
    }
    return out;
  }

  std::string picture(const figure::Figure& figure, const std::string& caption) const override {
    if (!style_.store) return paragraph(caption.empty() ? words(figure.description) : escape(caption), Tone::Note);
    const std::string path = style_.store(figure::render(figure, figure::Format::Pdf, style_.language), ".pdf");
    return "\\popfigure{\\includegraphics[scale=0.62]{" + path + "}}{" +
           (caption.empty() ? "" : "\\caption{" + escape(caption) + '}') + "}\n";
  }
};

} // namespace

std::unique_ptr<Writer> latex_writer(const Style& style) { return std::make_unique<Latex>(style); }

std::string latex_article(const std::string& title, const std::string& body, Language language) {
  std::string out =
      "\\documentclass[a4paper,11pt]{article}\n\\usepackage[margin=25mm]{geometry}\n" + latex_preamble(true);
  if (language == Language::French) out += "\\IfFileExists{french.ldf}{\\usepackage[french]{babel}}{}\n";
  if (body.find("\\href{") != std::string::npos || body.find("\\url{") != std::string::npos ||
      body.find("\\hyperlink{") != std::string::npos)
    out += "\\usepackage[hidelinks]{hyperref}\n";
  out += "\\providecommand{\\sout}[1]{[#1]}\n\\setcounter{secnumdepth}{0}\n\\parindent=0pt\n\\parskip="
         "\\medskipamount\n\\raggedbottom\n\\begin{document}\n";
  return out + (title.empty() ? "" : "\\begin{center}\\LARGE " + title + "\\end{center}\n") + body +
         "\\end{document}\n";
}

std::string latex_preamble(bool packages) {
  const std::string folder = "runtime/report/document/assets/";
  return std::string(
             packages ? resource(folder + "packages.tex")
                      : "% This needs the packages amsmath, amssymb, array, graphicx and longtable, and T1 fonts.\n") +
         std::string(resource(folder + "macros.tex"));
}

} // namespace pop::document
