// Where each state stands still.
#pragma once

#include "model/system.hpp"

namespace pop::course {

/// For each state, a condition for each irreducible curve of the domain on which it does not change, solved for one
/// state where it can be. A state that never changes has the one curve `true`.
std::vector<Exprs> nullclines(const System& system);

} // namespace pop::course
