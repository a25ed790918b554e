// What a study shows, in plain words.
#pragma once

#include "analysis/study/study.hpp"
#include "report/report.hpp"

namespace pop::results {

struct Finding {
  Phrase text;
  Tone tone; ///< Proved, Note for what is only observed, or Unknown
};

std::vector<Finding> global_picture(const System& system, const study::Study& study);

} // namespace pop::results
