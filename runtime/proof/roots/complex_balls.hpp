// What a complex ball says of the eigenvalue inside it.
#pragma once

#include "proof/balls.hpp"

#include <complex>

#include <acb.h>

namespace pop::roots {

/// The sign of the real part, or of the modulus less 1; 0 if the ball does not settle it.
inline int growth_of(acb_srcptr ball, bool is_map, long precision) {
  if (!is_map) return arb_sgn_nonzero(acb_realref(ball));
  proof::Owned<arb_struct, arb_init, arb_clear> excess;
  acb_abs(excess, ball, precision);
  arb_sub_ui(excess, excess, 1, precision);
  return arb_sgn_nonzero(excess);
}

/// A part that may be 0 is shown as 0.
inline std::complex<double> value_of(acb_srcptr ball) {
  const auto part = [](arb_srcptr x) { return arb_contains_zero(x) != 0 ? 0 : arf_get_d(arb_midref(x), ARF_RND_NEAR); };
  return {part(acb_realref(ball)), part(acb_imagref(ball))};
}

} // namespace pop::roots
