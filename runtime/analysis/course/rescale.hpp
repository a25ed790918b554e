// The dimensionless form of a model. Changes of unit that leave the equations as they are form a vector space of
// exponents, and each of its dimensions sets one parameter to 1: no scaling removes more.
#pragma once

#include "model/system.hpp"

namespace pop::course {

struct Definition {
  Expr name, formula;
};

struct Rescaled {
  std::vector<Definition> states; ///< the new states, in the old ones
  std::optional<Definition> time; ///< a map keeps its own
  std::vector<Definition> groups; ///< the parameters that remain
  Exprs rates;                    ///< in the new names
  std::size_t parameters_before = 0;
};

Rescaled rescale(const System& system);

} // namespace pop::course
