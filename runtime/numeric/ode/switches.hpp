// Rates with each switch held in a mode, so that they are smooth over a step and a crossing can be located after it.
//
// A comparison, `abs`, `sign`, `min` or `max` has a level whose sign is its mode. The mode of `floor` or `mod` is the
// floor of its level. A level may read the modes of the switches inside it, which come before it.
#pragma once

#include "jit/layout.hpp"

namespace pop::numeric {

struct Switches {
  jit::Outputs rates;
  jit::Layout inputs; ///< the states, then the modes
  jit::Outputs levels;
  std::vector<char> is_floor; ///< for each mode

  std::size_t size() const { return is_floor.size(); }
};

/// A switch in a sum whose bounds vary, or in an array of more than 100,000, is left for error control to step over.
Switches hold_switches(const jit::Outputs& rates, const jit::Layout& states);

} // namespace pop::numeric
