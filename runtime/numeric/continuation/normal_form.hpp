// The cubic coefficient that decides whether a Hopf or Neimark–Sacker bifurcation is supercritical.
#pragma once

#include "numeric/continuation/family.hpp"

namespace pop::continuation {

struct LyapunovCoefficient {
  double value = 0; ///< negative when supercritical; its size depends on the coordinates
  double noise = 0; ///< below this it cannot be told from 0
};

/// At an equilibrium with the critical eigenvalue `rotation`. `scale` is a typical size of each coordinate.
LyapunovCoefficient first_lyapunov(Face& face, const Vector& coordinates, Complex rotation, const Vector& scale);

} // namespace pop::continuation
