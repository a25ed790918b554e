#pragma once

#include "analysis/study/study.hpp"
#include "report/data.hpp"
#include "report/report.hpp"

namespace pop::results {

/// The equilibria, each argument that succeeded, and then the global picture. Searches that failed are left to the
/// data.
Report report_of(const System& system, const study::Study& study);
Data data_of(const System& system, const study::Study& study);

} // namespace pop::results
