// The text of a CSV file, cut into rows and cells.
#pragma once

#include "syntax/table.hpp"

namespace pop::syntax {

struct Records {
  char delimiter = ',';                  ///< a space stands for any run of blanks
  std::vector<Table::Row> rows;          ///< without blank rows, comments, or the empty cells that end a row
  std::vector<std::string> last_comment; ///< the cells of the last comment above the rows, where NumPy puts a header
};

/// Finds the delimiter by trying each on the first rows. Throws Error.
Records split_records(std::string_view text, const std::string& name);

} // namespace pop::syntax
