// What may follow at the cursor, for the REPL and for Jupyter.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pop {
struct Workspace;
}

namespace pop::repl {

struct Completion {
  std::size_t start = 0;          ///< the byte from which a word replaces the text
  std::vector<std::string> words; ///< sorted
};

/// `before` is the text up to the cursor.
Completion complete(std::string_view before, const Workspace& workspace);

/// Whether a byte of UTF-8 can be part of a name.
bool is_name_byte(char byte);

} // namespace pop::repl
