// One cell of a table, as a number in the conventions of any country.
#pragma once

#include "support/diagnostic.hpp"

#include <gmpxx.h>

#include <optional>

namespace pop::syntax {

enum class Mark { Decimal, Thousands, Unknown };

/// What a file means by `1.234` and by `1,234`. Every other spelling has one reading.
struct Marks {
  Mark point = Mark::Decimal, comma = Mark::Unknown;
};

/// A cell that is written like a number.
struct Numeral {
  std::string plain;       ///< as exact_number reads it, taking a doubtful mark as the decimal one
  char decimal_mark = 0;   ///< one that the cell shows beyond doubt
  char thousands_mark = 0; ///< likewise
  char doubtful_mark = 0;  ///< as in `1,234`
};

std::optional<Numeral> numeral(std::string_view cell);
/// Empty, `NA` and the like.
bool is_missing(std::string_view cell);
/// Words, rather than a number or a mark for a missing one.
bool is_label(std::string_view cell);
/// Without the spaces at its ends, no-break ones too.
std::string_view trimmed(std::string_view text);

} // namespace pop::syntax
