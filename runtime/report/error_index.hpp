// The error index, from report/errors/*.md: what `pop explain` shows and docs/errors.md lists.
#pragma once

#include "support/phrase.hpp"

#include <optional>

namespace pop {

struct ErrorEntry {
  std::string_view code;
  Phrase explanation;
  std::string_view example; ///< a script that gets this diagnostic; empty where no script can
};

/// In the order of their codes.
const std::vector<ErrorEntry>& error_index();
std::optional<ErrorEntry> find_error(std::string_view code);

} // namespace pop
