// Runs the pieces of notes in one session, and writes what stands in the place of each.
#pragma once

#include "frontend/notes/pieces.hpp"
#include "interpreter/session.hpp"
#include "report/document/document.hpp"

namespace pop::notes {

struct Woven {
  Piece piece;
  std::string text; ///< in the format of the output, for all but the author's own text
};

struct Weaving {
  std::vector<Woven> pieces;
  bool failed = false, interrupted = false, all_proved = true;
};

/// For a student, solutions are run too, so that both versions agree; but no trace of them is in the result.
Weaving weave(const Notes& notes, Session& session, const document::Style& style, bool student,
              const std::function<void(const Diagnostic&)>& tell);

} // namespace pop::notes
