#include "syntax/table.hpp"

#include "support/decode.hpp"
#include "support/limits.hpp"
#include "syntax/number.hpp"
#include "syntax/records.hpp"

#include <algorithm>
#include <set>
#include <span>

namespace pop::syntax {
namespace {

using Row = Table::Row;

std::size_t filled(const Row& row) {
  return std::ranges::count_if(row.cells, [](const std::string& cell) { return !cell.empty(); });
}

/// The columns in which numbers outnumber words, judged on the later half of the rows, below any title.
std::vector<std::size_t> numeric_columns(std::span<const Row> rows) {
  constexpr std::size_t sample = 100;
  std::vector<long> numbers, words;
  for (const Row& row : rows.subspan(rows.size() / 2, std::min(sample, rows.size() - rows.size() / 2))) {
    numbers.resize(std::max(numbers.size(), row.cells.size()));
    words.resize(numbers.size());
    for (std::size_t i = 0; i < row.cells.size(); ++i)
      if (!is_missing(row.cells[i])) ++(numeral(row.cells[i]) ? numbers : words)[i];
  }
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < numbers.size(); ++i)
    if (numbers[i] > 0 && numbers[i] >= words[i]) columns.push_back(i);
  return columns;
}

/// A row with one bad cell still counts, so that it is reported and not taken for a header.
bool is_data(const Row& row, const std::vector<std::size_t>& columns) {
  const auto numeric = [&](std::size_t i) { return i < row.cells.size() && numeral(row.cells[i]); };
  const std::size_t numbers = std::ranges::count_if(columns, numeric);
  if (numbers == 0 || (columns.size() > 1 && row.cells.size() == 1)) return false;
  return numeric(columns[0]) || 2 * numbers >= columns.size();
}

/// The first row of data. A title such as `Survey, 2020` looks like one with a bad cell, but a header follows it.
std::size_t find_first_row(std::span<const Row> rows) {
  constexpr std::size_t longest_preamble = 10;
  const std::vector<std::size_t> columns = numeric_columns(rows);
  const auto all_are = [&](const Row& row, const auto& test) {
    return std::ranges::all_of(columns, [&](std::size_t i) { return i < row.cells.size() && test(row.cells[i]); });
  };
  const auto is_header = [&](const Row& row) { return all_are(row, is_label); };
  bool below_header = false;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    below_header = below_header || is_header(rows[i]);
    if (!is_data(rows[i], columns)) continue;
    const auto next = rows.subspan(i, std::min(longest_preamble, rows.size() - i));
    if (below_header || all_are(rows[i], std::not_fn(is_label)) || std::ranges::none_of(next, is_header)) return i;
  }
  return rows.size();
}

/// The last row of several cells above the data, passing over a row of units such as `(years), (thousands)`.
std::vector<std::string> find_headers(std::span<const Row> above, std::size_t width) {
  const auto is_unit = [](const std::string& cell) { return cell.empty() || cell[0] == '(' || cell[0] == '['; };
  for (auto row = above.rbegin(); row != above.rend(); ++row)
    if (!std::ranges::all_of(row->cells, is_unit) && (filled(*row) > 1 || width == 1 || row->cells.size() > 1))
      return row->cells;
  return {};
}

Marks find_marks(const std::vector<Row>& rows, char delimiter) {
  std::set<char> decimal, thousands;
  for (const Row& row : rows) {
    for (const std::string& cell : row.cells) {
      const auto number = cell.find_first_of(".,") == std::string::npos ? std::nullopt : numeral(cell);
      if (!number) continue;
      decimal.insert(number->decimal_mark);
      thousands.insert(number->thousands_mark);
    }
  }
  const auto shown = [&](char mark, Mark otherwise) {
    if (decimal.contains(mark)) return thousands.contains(mark) ? Mark::Unknown : Mark::Decimal;
    return thousands.contains(mark) ? Mark::Thousands : otherwise;
  };
  const bool continental = delimiter == ';' || decimal.contains(',');
  const bool points = decimal.contains('.');
  return {shown('.', continental ? Mark::Unknown : Mark::Decimal),
          shown(',', delimiter == ';' ? (points ? Mark::Unknown : Mark::Decimal)
                     : points         ? Mark::Thousands
                                      : Mark::Unknown)};
}

/// Gives every row the same cells, and removes the empty columns to the left of the table.
void square_up(Table& table, char delimiter) {
  std::size_t width = table.headers.size(), margin = std::string::npos;
  for (const Row& row : table.rows)
    if (table.headers.empty()) width = std::max(width, row.cells.size());
  if (static_cast<double>(width) * static_cast<double>(table.rows.size()) > limits::table_cells)
    fail("too-large", phrase("`{}` is past the limit of {} cells", table.name, limits::table_cells));
  const auto note_margin = [&](const std::vector<std::string>& cells) {
    margin = std::min<std::size_t>(margin, std::ranges::find_if_not(cells, &std::string::empty) - cells.begin());
  };
  for (Row& row : table.rows) {
    if (row.cells.size() > width || (row.cells.size() < width && delimiter == ' '))
      fail("bad-data",
           phrase("`{}`, row {}: there are {} cells, where the table has {} columns", table.name, row.line,
                  row.cells.size(), width),
           delimiter == ' '
               ? phrase("Write `NA` for a missing value, and no spaces inside a header.")
               : phrase("Give each column a header. With decimal commas, separate the cells by semicolons."));
    note_margin(row.cells);
    row.cells.resize(width);
  }
  if (!table.headers.empty()) {
    note_margin(table.headers);
    table.headers.erase(table.headers.begin(), table.headers.begin() + static_cast<long>(margin));
  }
  for (Row& row : table.rows) row.cells.erase(row.cells.begin(), row.cells.begin() + static_cast<long>(margin));
}

/// `Hare (thousands)` gives `hare`.
std::string bare_name(const std::string& header) {
  std::size_t unit = std::min(header.find('('), header.find(" ["));
  if (unit == 0) unit = std::string::npos;
  std::string name = fold_case(plain_form(trimmed(std::string_view(header).substr(0, unit))));
  std::ranges::replace(name, ' ', '_');
  return name;
}

} // namespace

std::optional<mpq_class> Table::number(std::size_t row, std::size_t column) const {
  const std::string& cell = rows[row].cells[column];
  if (is_missing(cell)) return std::nullopt;
  auto found = numeral(cell);
  if (!found) {
    constexpr std::size_t longest = 40;
    fail("bad-data",
         phrase("`{}`, row {}, column {}: `{}` is not a number", name, rows[row].line, column + 1,
                to_utf8(code_points(cell).substr(0, longest))),
         phrase("Write a plain number, with no unit, or `NA` for a missing value. A row that starts with `#` is left "
                "out."));
  }
  const Mark mark = found->doubtful_mark == '.'   ? marks.point
                    : found->doubtful_mark == ',' ? marks.comma
                                                  : Mark::Decimal;
  std::string whole = found->plain;
  std::erase(whole, '.');
  if (mark == Mark::Unknown)
    fail("bad-data",
         phrase("`{}`, row {}, column {}: `{}` may be {} or {}", name, rows[row].line, column + 1, cell, found->plain,
                whole),
         phrase("Save the file without thousands separators, and with decimal points and commas between cells."));
  return exact_number(mark == Mark::Thousands ? whole : found->plain);
}

std::optional<std::size_t> Table::column_named(const std::string& wanted) const {
  const std::function<bool(const std::string&)> tests[] = {
      [&](const std::string& header) { return plain_form(header) == wanted; },
      [&](const std::string& header) { return bare_name(header) == fold_case(wanted); },
  };
  for (const auto& test : tests) {
    const auto first = std::ranges::find_if(headers, test);
    if (first == headers.end()) continue;
    if (const auto second = std::find_if(first + 1, headers.end(), test); second != headers.end())
      fail("bad-data",
           phrase("`{}`: columns {} and {} both stand for `{}`", name, first - headers.begin() + 1,
                  second - headers.begin() + 1, wanted),
           phrase("Rename or remove one of them."));
    return first - headers.begin();
  }
  return std::nullopt;
}

Table read_table(std::string_view bytes, const std::string& name) {
  Records records = split_records(decode(bytes, name), name);
  std::vector<Row>& rows = records.rows;
  // Notes below the table have a single cell, of words.
  const bool wide = std::ranges::any_of(rows, [](const Row& row) { return filled(row) > 1; });
  while (wide && filled(rows.back()) == 1 && is_label(rows.back().cells.back()) && rows.back().cells.back()[0] > '9')
    rows.pop_back();

  const auto first = rows.begin() + static_cast<long>(find_first_row(rows));
  if (first == rows.end())
    fail("bad-data", rows.empty() ? phrase("`{}` is empty", name) : phrase("`{}` holds no table of numbers", name));

  Table table{name, find_headers({rows.begin(), first}, first->cells.size())};
  const std::vector<std::string>& comment = records.last_comment;
  if (table.headers.empty() && comment.size() == first->cells.size() && std::ranges::all_of(comment, is_label))
    table.headers = comment;
  // Files that were joined end to end repeat their header.
  for (Row& row : std::span(first, rows.end()))
    if (row.cells != table.headers || table.rows.empty()) table.rows.push_back(std::move(row));
  square_up(table, records.delimiter);
  table.marks = find_marks(table.rows, records.delimiter);
  return table;
}

} // namespace pop::syntax
