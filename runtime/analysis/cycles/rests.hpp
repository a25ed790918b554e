// The equilibria from which searches start.
#pragma once

#include "analysis/cycles/setting.hpp"

namespace pop::cycles {

struct Rests {
  std::vector<Vector> points;
  bool complete = false;
  bool has_continuum = false;
};

/// What the complete solver finds in this time, in a system whose parameters have been put in.
Rests solve_rests(const System& valued, double seconds);
/// At the family's own values. Newton's method adds to them unless they are proved complete.
std::vector<Vector> find_rests(const Family& family);

} // namespace pop::cycles
