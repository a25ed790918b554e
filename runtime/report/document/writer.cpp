#include "report/document/writer.hpp"

#include "symbolic/print.hpp"

#include <algorithm>

namespace pop::document {
namespace {

/// A longer equation needs a display of its own, in which it can be broken.
constexpr std::size_t longest_aligned = 70, most_aligned = 12;

std::string matrix_of(const Report::Matrix& matrix, const MathStyle& style) {
  const std::size_t columns = matrix.entries.empty() ? 1 : matrix.entries.front().size();
  std::string rows;
  for (const Exprs& row : matrix.entries) {
    if (!rows.empty()) rows += " \\\\[1ex] ";
    for (std::size_t j = 0; j < row.size(); ++j) rows += (j > 0 ? " & " : "") + print(row[j], style);
  }
  // pmatrix stops at ten columns.
  const std::string body =
      columns <= 10 ? "\\begin{pmatrix} " + rows + " \\end{pmatrix}"
                    : "\\left(\\begin{array}{" + std::string(columns, 'c') + "} " + rows + " \\end{array}\\right)";
  return matrix.name.write(style) + " = " + body;
}

/// The words in a condition, which the printer of formulas writes in English.
std::string translated(std::string latex, Language language) {
  for (const Phrase& word : {phrase("and"), phrase("or")}) {
    const std::string english = "\\text{ " + std::string(word.pattern) + " }",
                      local = "\\text{ " + pop::write(word, {language}) + " }";
    for (std::size_t at = 0; (at = latex.find(english, at)) != std::string::npos; at += local.size())
      latex.replace(at, english.size(), local);
  }
  return latex;
}

} // namespace

std::string Writer::words(const Phrase& text) const {
  return pop::write(text,
                    {style_.language, math_style(), [this](std::string_view part) { return escape(part); },
                     [this](std::string_view part) { return inline_code(part); },
                     [this](std::string_view part) { return math(translated(std::string(part), style_.language)); }});
}

std::string Writer::shown(const std::string& latex) const { return display(translated(latex, style_.language)); }

std::string Writer::block(const Report::Block& block) const {
  if (const auto* title = std::get_if<Report::Heading>(&block)) return heading(words(title->text));
  if (const auto* text = std::get_if<Report::Paragraph>(&block)) return paragraph(words(text->text), text->tone);
  if (const auto* equation = std::get_if<Report::Equation>(&block))
    return shown((equation->left ? equation->left->write(math_style()) + " = " : "") +
                 equation->right.write(math_style()));
  if (const auto* matrix = std::get_if<Report::Matrix>(&block)) return shown(matrix_of(*matrix, math_style()));
  if (const auto* source = std::get_if<Report::Code>(&block)) return code(source->text);
  if (const auto* drawn = std::get_if<Report::Picture>(&block)) return picture(*drawn->figure, {});
  if (const auto* points = std::get_if<Report::List>(&block)) {
    std::vector<std::pair<std::string, int>> items;
    for (const Report::Item& item : points->items)
      items.emplace_back(words(item.text), std::clamp(item.depth, 0, items.empty() ? 0 : items.back().second + 1));
    return items.empty() ? "" : list(items, points->numbered);
  }
  const auto& grid = std::get<Report::Table>(block);
  std::vector<Cells> rows;
  std::size_t columns = 0;
  for (std::size_t i = 0; i <= grid.rows.size(); ++i) {
    Cells& cells = rows.emplace_back();
    for (const Phrase& cell : i == 0 ? grid.header : grid.rows[i - 1]) cells.push_back(words(cell));
    columns = std::max(columns, cells.size());
  }
  for (Cells& cells : rows) cells.resize(columns);
  return columns == 0 ? "" : table(rows);
}

/// Short equations in a row share one display, with their signs one above another. Empty if there are not two.
std::string Writer::aligned(const std::vector<Report::Block>& blocks, std::size_t& next) const {
  std::string rows;
  std::size_t end = next;
  for (; end < std::min(blocks.size(), next + most_aligned); ++end) {
    const auto* equation = std::get_if<Report::Equation>(&blocks[end]);
    if (!equation || !equation->left || equation->right.write({Notation::Text, {}}).size() > longest_aligned) break;
    rows += (rows.empty()                               ? ""
             : rows.find("\\frac") == std::string::npos ? " \\\\ "
                                                        : " \\\\[1.5ex] ") +
            equation->left->write(math_style()) + " &= " + equation->right.write(math_style());
  }
  if (end < next + 2) return "";
  next = end;
  return shown("\\begin{aligned} " + rows + " \\end{aligned}");
}

std::string Writer::report(const Report& report, const std::string& caption) const {
  const auto& blocks = report.blocks;
  std::size_t captioned = blocks.size();
  for (std::size_t i = 0; i < blocks.size(); ++i)
    if (std::holds_alternative<Report::Picture>(blocks[i])) captioned = i;
  std::string out;
  const auto add = [&](const std::string& piece) { out += (out.empty() || piece.empty() ? "" : "\n") + piece; };
  for (std::size_t next = 0; next < blocks.size();) {
    if (const std::string equations = aligned(blocks, next); !equations.empty())
      add(equations);
    else if (next == captioned)
      add(picture(*std::get<Report::Picture>(blocks[next++]).figure, caption));
    else
      add(block(blocks[next++]));
  }
  if (captioned == blocks.size() && !caption.empty()) add(paragraph(escape(caption), Tone::Note));
  return out;
}

std::unique_ptr<Writer> make_writer(const Style& style) {
  if (style.format == Format::Html) return html_writer(style);
  return style.format == Format::Markdown ? markdown_writer(style) : latex_writer(style);
}

std::string write(const Report& report, const Style& style) { return make_writer(style)->report(report); }

} // namespace pop::document
