#include "report/text.hpp"

#include "report/figure/render.hpp"
#include "report/terminal_text.hpp"
#include "symbolic/print.hpp"

#include <algorithm>
#include <numeric>

namespace pop {
namespace {

using namespace terminal;
using Cells = std::vector<std::string>;

constexpr std::size_t margin = 2, gutter = 2;
/// A formula up to this wide stays on one line.
constexpr std::size_t unbroken_width = 44;
/// A column is not wrapped to less than this.
constexpr std::size_t narrowest_column = 14;

std::string tied(std::string text) {
  if (width_of(text) <= unbroken_width) std::ranges::replace(text, ' ', tie);
  return text;
}

/// Lets a long formula break between its terms, and inside a term only if that is long too.
std::string tied_by_terms(std::string_view formula, int depth = 0) {
  constexpr int deepest = 4;
  if (width_of(formula) <= unbroken_width || depth > deepest) return tied(std::string(formula));
  std::string text;
  std::size_t start = 0;
  int open = 0;
  for (std::size_t i = 0; i < formula.size(); ++i) {
    open += (formula[i] == '(') - (formula[i] == ')');
    const auto comes = [&](std::string_view link) { return formula.substr(i).starts_with(link); };
    if (open > depth || !(comes(" + ") || comes(" - ") || comes(" and ") || comes(" or "))) continue;
    text += tied_by_terms(formula.substr(start, i - start), depth + 1) + " ";
    start = i + 1;
  }
  return text + tied_by_terms(formula.substr(start), depth + 1);
}

Ink ink_of(Tone tone) {
  switch (tone) {
  case Tone::Proved: return Ink::Green;
  case Tone::Refuted: return Ink::Red;
  case Tone::Unknown: return Ink::Yellow;
  case Tone::Note: return Ink::Faint;
  default: return Ink::None;
  }
}

std::vector<std::size_t> column_widths(const std::vector<Cells>& rows) {
  std::vector<std::size_t> widths;
  for (const Cells& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t j = 0; j < row.size(); ++j) widths[j] = std::max(widths[j], width_of(row[j]));
  }
  return widths;
}

std::size_t total_width(const std::vector<std::size_t>& widths) {
  return std::accumulate(widths.begin(), widths.end(), margin) + gutter * widths.size() - gutter;
}

std::string aligned(const Cells& cells, const std::vector<std::size_t>& widths) {
  std::string line;
  for (std::size_t j = 0; j < cells.size(); ++j)
    line += cells[j] + std::string(widths[j] - width_of(cells[j]) + (j + 1 < cells.size() ? gutter : 0), ' ');
  return line;
}

/// The lines that one row of a table takes when its cells are wrapped.
std::vector<Cells> wrapped_row(const Cells& row, const std::vector<std::size_t>& widths) {
  std::vector<Cells> lines;
  for (std::size_t j = 0; j < row.size(); ++j) {
    const Cells parts = wrap(row[j], widths[j]);
    lines.resize(std::max(lines.size(), parts.size()), Cells(row.size()));
    for (std::size_t i = 0; i < parts.size(); ++i) lines[i][j] = parts[i];
  }
  return lines;
}

class TextWriter {
public:
  explicit TextWriter(const TextStyle& style) : style_(style) {
    markup_.language = style.language;
    markup_.math.states = style.states;
    markup_.escape = printable;
    markup_.code = [](std::string_view code) { return tied("`" + printable(code) + "`"); };
    markup_.wrap_math = [](std::string_view formula) { return tied_by_terms(printable(formula)); };
  }

  std::string operator()(const Report::Heading& heading) const { return painted(heading.text, Ink::Bold); }
  std::string operator()(const Report::Paragraph& paragraph) const {
    return painted(paragraph.text, ink_of(paragraph.tone));
  }

  std::string operator()(const Report::Equation& equation) const {
    const std::string left = equation.left ? printable(equation.left->write(markup_.math)) + " = " : "";
    const std::string right = tied_by_terms(printable(equation.right.write(markup_.math)));
    if (width_of(left) > style_.columns / 2) return hang(indent_, left + right, style_.columns);
    return hang(indent_ + left, right, style_.columns);
  }

  std::string operator()(const Report::Matrix& matrix) const {
    std::vector<Cells> rows;
    for (const Exprs& entries : matrix.entries) {
      rows.emplace_back();
      for (const Expr& entry : entries) rows.back().push_back(print(entry, markup_.math));
    }
    const std::string name = matrix.name.write(markup_.math);
    const auto widths = column_widths(rows);
    if (total_width(widths) + width_of(name + " = [  ]") > style_.columns) return entry_by_entry(name, rows);
    std::string text;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const bool first = i == 0, last = i + 1 == rows.size();
      text += indent_ + (i == (rows.size() - 1) / 2 ? name + " = " : std::string(width_of(name) + 3, ' '));
      text += first && last ? "[ " : first ? "⎡ " : last ? "⎣ " : "⎢ ";
      text += aligned(rows[i], widths);
      text += first && last ? " ]\n" : first ? " ⎤\n" : last ? " ⎦\n" : " ⎥\n";
    }
    return text;
  }

  std::string operator()(const Report::Table& table) const {
    std::vector<Cells> rows{cells(table.header)};
    for (const auto& row : table.rows) rows.push_back(cells(row));
    auto widths = column_widths(rows);
    for (std::size_t& width : widths) width = std::min(width, style_.columns);
    while (!widths.empty() && total_width(widths) > style_.columns && std::ranges::max(widths) > narrowest_column)
      --*std::ranges::max_element(widths);
    std::vector<Cells> lines = wrapped_row(rows.front(), widths);
    const std::size_t header_lines = lines.size();
    for (std::size_t i = 1; i < rows.size(); ++i)
      for (Cells& line : wrapped_row(rows[i], widths)) lines.push_back(std::move(line));
    widths = column_widths(lines);
    std::string text;
    for (std::size_t i = 0; i < lines.size(); ++i) {
      std::string line = aligned(lines[i], widths);
      line.erase(line.find_last_not_of(' ') + 1);
      text += indent_ + paint(line, i < header_lines ? Ink::Bold : Ink::None, style_.colour) + "\n";
      if (i + 1 == header_lines) text += indent_ + paint(rule(widths), Ink::Faint, style_.colour) + "\n";
    }
    return text;
  }

  std::string operator()(const Report::List& list) const {
    std::string text;
    int count = 0;
    for (const Report::Item& item : list.items) {
      const std::string mark = item.depth > 0 ? "- " : list.numbered ? std::to_string(++count) + ". " : "• ";
      text += hang(std::string(margin + 2 * std::max(item.depth, 0), ' ') + mark, write(item.text, markup_),
                   style_.columns);
    }
    return text;
  }

  std::string operator()(const Report::Code& code) const {
    std::string text;
    for (const std::string_view line : lines_of(code.text))
      text += (line.empty() ? "" : indent_) + paint(printable(line), Ink::Cyan, style_.colour) + "\n";
    return text;
  }

  std::string operator()(const Report::Picture& picture) const {
    if (style_.draw) return style_.draw(*picture.figure);
    return figure::render(*picture.figure, figure::Terminal{.colour = style_.colour}, style_.language);
  }

private:
  std::string painted(const Phrase& words, Ink ink) const {
    std::string text;
    for (const std::string& line : wrap(write(words, markup_), style_.columns))
      text += paint(line, ink, style_.colour) + "\n";
    return text;
  }

  Cells cells(const std::vector<Phrase>& row) const {
    Cells written;
    for (const Phrase& cell : row) written.push_back(write(cell, markup_));
    return written;
  }

  static std::string rule(const std::vector<std::size_t>& widths) {
    Cells dashes(widths.size());
    for (std::size_t j = 0; j < widths.size(); ++j)
      for (std::size_t i = 0; i < widths[j]; ++i) dashes[j] += "─";
    return aligned(dashes, widths);
  }

  std::string entry_by_entry(const std::string& name, const std::vector<Cells>& rows) const {
    std::string text;
    for (std::size_t i = 0; i < rows.size(); ++i)
      for (std::size_t j = 0; j < rows[i].size(); ++j) {
        const std::string place = "[" + std::to_string(i + 1) + ", " + std::to_string(j + 1) + "] = ";
        text += hang(indent_ + name + place, tied_by_terms(rows[i][j]), style_.columns);
      }
    return text;
  }

  const TextStyle& style_;
  Markup markup_;
  const std::string indent_ = std::string(margin, ' ');
};

template <class... Kinds>
bool is_any(const Report::Block& block) {
  return (std::holds_alternative<Kinds>(block) || ...);
}

bool needs_gap(const Report::Block& before, const Report::Block& after) {
  if (is_any<Report::Heading>(before) && !is_any<Report::Heading>(after)) return false;
  return is_any<Report::Heading, Report::Table, Report::Picture>(after) ||
         is_any<Report::Table, Report::Picture, Report::Code>(before);
}

} // namespace

std::string to_text(const Report& report, const TextStyle& style) {
  const TextWriter writer(style);
  std::string text;
  for (std::size_t i = 0; i < report.blocks.size(); ++i) {
    if (i > 0 && needs_gap(report.blocks[i - 1], report.blocks[i])) text += '\n';
    text += std::visit(writer, report.blocks[i]);
  }
  return text;
}

} // namespace pop
