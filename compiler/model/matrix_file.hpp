// The value `read("A.csv")`.
#pragma once

#include "model/declarations.hpp"

namespace pop::model {

/// Null if the term is anything else. A header row and a first column of labels are left out. Throws Error.
std::shared_ptr<const Matrix> read_if_asked(const syntax::Term& value);

} // namespace pop::model
