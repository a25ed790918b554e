// What a script will read and declare, found before any of it runs.
#pragma once

#include "syntax/parse.hpp"

#include <set>

namespace pop {

struct Survey {
  std::set<std::string> files; ///< as paths to open
  std::set<std::string> names;
  bool whole = true; ///< false if a part could not be read, which the run will report in its turn
};

/// Follows imports and library models.
Survey survey(const std::vector<syntax::Statement>& statements);

/// The paths, as written, of the files that one statement reads.
std::vector<std::string> files_read_by(const syntax::Statement& statement);

} // namespace pop
