// Lyapunov functions, global stability and the classical theorems, for people and for programs.
#pragma once

#include "analysis/global/global.hpp"
#include "analysis/theorems/theorems.hpp"
#include "report/data.hpp"
#include "report/report.hpp"

namespace pop {

/// Says what each `eq(x)` of an argument stands for.
Report describe_equilibrium(const lyapunov::Question& question);

Report describe_lyapunov(const lyapunov::Result& result, const System& system);
Data lyapunov_data(const lyapunov::Result& result);

Report describe_global(const global::Result& result, const System& system);
Data global_data(const global::Result& result);

Report describe_theorems(const theorems::Result& result, const System& system);
Data theorems_data(const theorems::Result& result);
/// "none", "exactly one"…
const char* cycles_name(theorems::Cycles cycles);

} // namespace pop
