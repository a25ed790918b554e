#include "syntax/records.hpp"

#include "support/limits.hpp"

#include <algorithm>

namespace pop::syntax {
namespace {

class Splitter {
public:
  Splitter(std::string_view text, char delimiter, int line) : rest_(text), delimiter_(delimiter), line_(line) {}

  /// Stops after `most_rows`, or once past the limit on cells.
  Records split(std::size_t most_rows) {
    Records records{delimiter_};
    while (!rest_.empty() && records.rows.size() < most_rows && !too_large()) {
      const std::string_view line = rest_.substr(0, rest_.find('\n'));
      const std::string_view start = trimmed(line);
      const bool comment = (start.starts_with('#') && !start.starts_with("#N/A")) || start.starts_with('%') ||
                           start.starts_with("//") || start.starts_with("\"#");
      if (comment && records.rows.empty())
        comment_ = start.substr(std::min(start.find_first_not_of("#%/ "), start.size()));
      if (comment || start.empty()) {
        rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
        ++line_;
      } else if (Table::Row row = next_row(); !row.cells.empty()) {
        records.rows.push_back(std::move(row));
      }
    }
    records.last_comment = Splitter(comment_, delimiter_, 0).next_row().cells;
    return records;
  }

  bool too_large() const { return cells_ > limits::table_cells; }

private:
  bool separates(char c) const { return c == delimiter_ || (delimiter_ == ' ' && c == '\t'); }

  void skip_blanks() {
    while (rest_.starts_with(' ') || (rest_.starts_with('\t') && delimiter_ != '\t')) rest_.remove_prefix(1);
  }

  Table::Row next_row() {
    Table::Row row{line_, {}};
    for (bool more = true; more && !too_large(); ++cells_) {
      row.cells.push_back(next_cell());
      more = !rest_.empty() && rest_[0] != '\n';
      rest_.remove_prefix(std::min<std::size_t>(1, rest_.size()));
    }
    ++line_;
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    return row;
  }

  std::string next_cell() {
    skip_blanks();
    if (rest_.starts_with("=\"")) rest_.remove_prefix(1);
    std::string cell = rest_.starts_with('"') ? quoted_part() : "";
    const auto end = std::ranges::find_if(rest_, [&](char c) { return c == '\n' || separates(c); });
    cell.append(rest_.begin(), end);
    rest_.remove_prefix(end - rest_.begin());
    return std::string(trimmed(cell));
  }

  /// A quote that is never closed at the end of a cell is an ordinary character, and swallows no rows.
  std::string quoted_part() {
    std::string cell;
    for (std::size_t at = 1; at < rest_.size(); ++at) {
      if (rest_[at] != '"') {
        cell += rest_[at];
      } else if (at + 1 < rest_.size() && rest_[at + 1] == '"') {
        cell += rest_[at++];
      } else {
        const char after = at + 1 < rest_.size() ? rest_[at + 1] : '\n';
        if (after != '\n' && after != ' ' && !separates(after)) break;
        rest_.remove_prefix(at + 1);
        line_ += static_cast<int>(std::ranges::count(cell, '\n'));
        return cell;
      }
    }
    return {};
  }

  std::string_view rest_, comment_;
  char delimiter_;
  int line_;
  std::size_t cells_ = 0;
};

/// A row that is cut in the right places has a number, and no cell that is two numbers stuck together.
bool is_cut_well(const Table::Row& row) {
  const auto stuck = [](const std::string& cell) {
    const bool cut_off = cell.size() > 1 && (cell.back() == ',' || cell.back() == ';');
    return cell.find_first_not_of("0123456789.,;| \t\"+-") == std::string::npos &&
           (cut_off || (cell.find_first_of(",;| \t") != std::string::npos && !numeral(cell)));
  };
  return row.cells.size() > 1 && std::ranges::none_of(row.cells, stuck) &&
         std::ranges::any_of(row.cells, [](const std::string& cell) { return numeral(cell).has_value(); });
}

char find_delimiter(std::string_view text) {
  constexpr std::size_t sample_rows = 200, sample_bytes = 200'000;
  char best = ',';
  long most = 0;
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    const Records sample = Splitter(text.substr(0, sample_bytes), delimiter, 1).split(sample_rows);
    const long score = std::ranges::count_if(sample.rows, is_cut_well);
    // A title such as `Survey of 1990` can be cut at spaces, so a later delimiter must do clearly better.
    const long needed =
        delimiter == ' ' ? std::max(2 * most, static_cast<long>(sample.rows.size()) / 3) : most + most / 2;
    if (score <= needed) continue;
    most = score;
    best = delimiter;
  }
  return best;
}

} // namespace

Records split_records(std::string_view text, const std::string& name) {
  constexpr std::string_view hint = "sep=";
  const bool hinted = text.starts_with(hint) && text.find('\n') == hint.size() + 1;
  Splitter splitter =
      hinted ? Splitter(text.substr(hint.size() + 2), text[hint.size()], 2) : Splitter(text, find_delimiter(text), 1);
  Records records = splitter.split(limits::table_cells + 1);
  if (splitter.too_large()) fail("too-large", phrase("`{}` is past the limit of {} cells", name, limits::table_cells));
  return records;
}

} // namespace pop::syntax
