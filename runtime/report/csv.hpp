// CSV files. Numbers read back exactly, one that is not finite is an empty cell, and no text can become a spreadsheet
// formula.
#pragma once

#include "report/data.hpp"
#include "support/files.hpp"

#include <span>

namespace pop {

/// Streams rows, so memory does not grow with the file. Nothing appears at `path` before commit().
class CsvWriter {
public:
  explicit CsvWriter(const std::string& path) : file_(path) {}

  void header(const std::vector<std::string>& names);
  void numbers(std::span<const double> values);
  void row(const Data::List& cells);
  /// Rows that append_csv_row() made, perhaps on other threads.
  void written_rows(std::string_view rows) { file_.write(rows); }
  void commit() { file_.commit(); }

private:
  OutputFile file_;
  std::string line_;
};

void append_csv_row(std::string& text, std::span<const double> values);

/// Any result as a header and rows. Its first list of objects gives a row for each item, which repeats the other
/// members. Nested keys are joined by dots, as in `at.x` and `eigenvalues.1.re`.
std::vector<Data::List> flatten(const Data& result);

} // namespace pop
