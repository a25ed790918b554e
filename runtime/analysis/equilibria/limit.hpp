// Limits at a face of the domain, taken from inside it and along every path.
#pragma once

#include "proof/interval.hpp"

namespace pop::equilibria {

struct Face {
  Exprs absent;    ///< the states that tend to 0
  proof::Box rest; ///< what is known of the others

  /// The points of the domain just off the face.
  proof::Box nearby() const;
};

/// The value on the face of a formula that is defined there.
std::optional<Expr> value_on(const Face& face, const Expr& e);
/// A formula in the other states. Nothing if the limit does not exist, or is not found.
std::optional<Expr> limit_on(const Face& face, const Expr& e);
/// True only if `e` tends to 0 at no point of the face, its edges included.
bool has_pole_on(const Face& face, const Expr& e);

} // namespace pop::equilibria
