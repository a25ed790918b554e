// A report as Jupyter shows it.
#pragma once

#include "report/report.hpp"
#include "report/words.hpp"

namespace pop::jupyter {

/// One output in several forms, keyed by media type. The client shows the richest that it can.
using Display = std::map<std::string, std::string>;

/// Each figure is an output of its own, since clients remove SVG from Markdown.
std::vector<Display> displays(const Report& report, const std::vector<std::string>& states, Language language);

} // namespace pop::jupyter
