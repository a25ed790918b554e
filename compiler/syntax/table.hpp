// Tables of numbers, from CSV files as spreadsheets and people save them: commas, semicolons, tabs or spaces between
// cells, decimal points or commas, quotes, a title or comments above the header, blank rows, and missing values.
// What has two readings is an error that names the row.
#pragma once

#include "syntax/cell.hpp"

namespace pop::syntax {

struct Table {
  struct Row {
    int line = 0;
    std::vector<std::string> cells; ///< trimmed, one for each column
  };

  std::string name;                 ///< of the file, for messages
  std::vector<std::string> headers; ///< trimmed; empty if the file starts with numbers
  std::vector<Row> rows;            ///< at least one
  Marks marks;

  std::size_t columns() const { return rows.front().cells.size(); }
  /// Nothing for an empty cell, `NA` and the like. Throws Error ("bad-data") with the row if the cell is no number,
  /// so a column of notes does no harm until it is read.
  std::optional<mpq_class> number(std::size_t row, std::size_t column) const;
  /// The column that a name heads: as written, else without regard to case or to a unit, as in `Hare (thousands)`.
  /// Throws Error if two columns fit.
  std::optional<std::size_t> column_named(const std::string& wanted) const;
};

/// `bytes` are the file's, in any encoding that decode() reads. Throws Error ("bad-data").
Table read_table(std::string_view bytes, const std::string& name);

} // namespace pop::syntax
