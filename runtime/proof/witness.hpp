// Points at which something holds or fails. Floating point or Z3 proposes them; exact arithmetic accepts them.
#pragma once

#include "symbolic/rewrite.hpp"

namespace pop::proof {

/// What a point must do. The symbols that `given` pins (see pinned_symbols) keep their own values.
struct Wanted {
  Expr given;
  Expr claim = truth(false); ///< it must be false or undefined there
  Expr hint = truth(true);   ///< where to look
};

/// The decimal with that many significant digits.
Rational rounded(double value, int digits);

enum class Thoroughness { Glance, Thorough };

/// A point with simple rational coordinates, where there is one nearby.
std::optional<Bindings> search_point(const Wanted& wanted, Thoroughness thoroughness);
/// The same, near a proposed point.
std::optional<Bindings> point_near(const Wanted& wanted, const Bindings& proposal);

} // namespace pop::proof
