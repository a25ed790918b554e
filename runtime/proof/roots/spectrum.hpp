// The eigenvalues of a matrix of exact constants, each placed exactly: real or not, and inside, on or outside the
// boundary of stability, which is the imaginary axis for a flow and the unit circle for a map.
#pragma once

#include "proof/roots/constants.hpp"

#include <complex>

namespace pop::roots {

struct Eigenvalue {
  std::complex<double> value;
  int growth = 0; ///< the sign of the real part, or of the modulus less 1
  bool is_real = true;
};

struct Spectrum {
  std::vector<Eigenvalue> values; ///< with multiplicity, the fastest growing first
  /// The factors of the characteristic polynomial that have a root on the boundary, each as often as it divides it.
  std::vector<Exprs> critical;
  /// The diagonal blocks that have a growing eigenvalue.
  std::vector<std::vector<std::size_t>> growing;
  /// False if some `growth` of 0 only means that it is too small to tell.
  bool decided = true;
};

/// Approximate eigenvectors of a square matrix of that size, given row by row.
using EigenvectorGuess =
    std::function<std::vector<std::vector<std::complex<double>>>(const std::vector<double>&, std::size_t)>;

/// With `guess`, a large block is first tried by the method of discs.hpp.
Spectrum spectrum_of(const ExprMatrix& matrix, bool is_map, Constants& constants, const EigenvectorGuess& guess = {});
/// Sets of indices in which the matrix is block triangular, as small as can be.
std::vector<std::vector<std::size_t>> diagonal_blocks(const ExprMatrix& matrix);
ExprMatrix submatrix(const ExprMatrix& matrix, const std::vector<std::size_t>& indices);

} // namespace pop::roots
