// The counts of a data file, matched with what the model can predict.
#pragma once

#include "symbolic/expr.hpp"
#include "syntax/table.hpp"

namespace pop::fit {

/// A state or a `let` expression.
struct Quantity {
  std::string name;
  Expr formula;
};

struct Observation {
  double t = 0;
  std::size_t quantity = 0;
  double value = 0;
};

struct Observations {
  std::vector<Quantity> quantities; ///< those that have a value in the file
  std::vector<Observation> values;  ///< in order of time
  double start = 0;                 ///< the earliest time in the file, which is that of the initial state
  bool logarithmic = false;         ///< residuals are differences of logarithms
  std::vector<std::string> unused;  ///< the headers that name nothing
};

/// The first column is time. Throws Error ("bad-data") with the row and the cause.
Observations observations_in(const syntax::Table& table, const std::vector<Quantity>& candidates, bool is_map,
                             bool logarithmic);

} // namespace pop::fit
