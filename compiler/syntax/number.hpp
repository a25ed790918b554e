// Decimal numbers, read exactly.
#pragma once

#include "support/diagnostic.hpp"

#include <gmpxx.h>

#include <optional>

namespace pop::syntax {

/// `-1.5e-3`, `2.` and `.5`; nothing for any other text. Throws Error ("too-large") past limits::number_digits.
std::optional<mpq_class> exact_number(std::string_view text, const Span& span = {});

} // namespace pop::syntax
