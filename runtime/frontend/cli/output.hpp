// A whole run, as JSON or as a document.
#pragma once

#include "frontend/cli/call.hpp"

namespace pop::cli {

/// `{"schema": 1, "results": […], "diagnostics": […]}`, with a line for each item.
std::string as_json(const Run& run, Language language);
/// Figures that the format cannot hold go to the folder `NAME-figures`.
std::string as_document(const Run& run, const Call& call);

} // namespace pop::cli
