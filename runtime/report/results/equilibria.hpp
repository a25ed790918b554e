#pragma once

#include "analysis/equilibria/equilibria.hpp"
#include "report/data.hpp"
#include "report/report.hpp"

namespace pop::results {

Phrase name_of(equilibria::Type type);
Phrase name_of(equilibria::Stability stability);
/// Both at once, such as "stable focus".
Phrase nature_of(const equilibria::Equilibrium& equilibrium);

/// A table, or for a large community a summary.
Report report_of(const System& system, const equilibria::Equilibria& all, const equilibria::Search& search = {});
/// Each point with its working, step by step. `chosen` says that `all` holds just the one asked for.
Report working_of(const System& system, const equilibria::Equilibria& all, const equilibria::Search& search,
                  bool chosen);
/// The continua, and whether the list is complete.
Report remarks_on(const System& system, const equilibria::Equilibria& all, const equilibria::Search& search);

/// `symbolic` adds the keys of a symbolic result, for when no parameter is left free.
Data data_of(const System& system, const equilibria::Equilibria& all, const Exprs& over = {}, bool working = false,
             bool symbolic = false);
/// A header, then a row for each isolated point.
std::vector<Data::List> rows_of(const System& system, const equilibria::Equilibria& all, const Exprs& over);

} // namespace pop::results
