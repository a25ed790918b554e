#pragma once

#include "symbolic/algebra.hpp"

namespace pop {

/// The measure that simplify() lowers: about the number of characters, whatever the names.
std::size_t written_length(const Expr& e);

} // namespace pop
