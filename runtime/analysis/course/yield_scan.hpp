// A numerical search for the best stable equilibrium, over many orders of magnitude of each varied parameter.
#pragma once

#include "analysis/course/maximize.hpp"

namespace pop::course {

/// `hints` are values of the varied parameters that deserve a look. It keeps within the budget.
Optimum scan_yield(const System& system, const Expr& objective, const equilibria::Search& search,
                   const Bindings& sample, const std::vector<std::vector<double>>& hints);

double value_at(const Expr& e, const Exprs& unknowns, const std::vector<double>& point);

} // namespace pop::course
