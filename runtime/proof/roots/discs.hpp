// Eigenvalues of a large matrix by Gershgorin's theorem, in a basis of approximate eigenvectors. Clusters of
// eigenvalues, which make the characteristic polynomial useless, do no harm here.
#pragma once

#include "proof/roots/spectrum.hpp"

namespace pop::roots {

/// Nothing unless every disc is small and clear of the boundary of stability. Each `growth` is then proved. A value
/// counts as real if its disc meets the real axis, which `apart` makes a proof: it asks that no such disc, or its
/// mirror image, meet another.
std::optional<std::vector<Eigenvalue>> eigenvalues_by_discs(const ExprMatrix& matrix, bool is_map, Constants& constants,
                                                            const EigenvectorGuess& guess, bool apart);

} // namespace pop::roots
