// Dulac functions, first integrals and bounds, for people and for programs.
#pragma once

#include "analysis/dulac/dulac.hpp"
#include "analysis/integral/integral.hpp"
#include "analysis/invariance/bounded.hpp"
#include "report/data.hpp"
#include "report/report.hpp"

namespace pop::results {

Report report_of(const System& system, const dulac::Result& result);
Data data_of(const dulac::Result& result);

Report report_of(const System& system, const integral::Result& result);
Data data_of(const integral::Result& result);

Report report_of(const System& system, const invariance::Boundedness& result);
Data data_of(const invariance::Boundedness& result);

} // namespace pop::results
