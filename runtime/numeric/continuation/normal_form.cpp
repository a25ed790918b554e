#include "numeric/continuation/normal_form.hpp"

#include "numeric/continuation/spectrum.hpp"

#include <array>
#include <cmath>

namespace pop::continuation {
namespace {

/// The first and second derivatives of the Jacobian along one direction.
struct Variation {
  Matrix first, second;
};

/// In units of `scale`, so that every direction has a like size.
Matrix scaled_jacobian(Face& face, const Vector& coordinates, const Vector& scale) {
  const Matrix& rows = face.motion(coordinates.data());
  Matrix result(face.size(), face.size());
  for (std::size_t i = 0; i < face.size(); ++i)
    for (std::size_t j = 0; j < face.size(); ++j) result[i][j] = rows[i][j] * scale[j] / scale[i];
  return result;
}

/// Five-point differences of the exact Jacobian, good to about nine digits.
Variation variation(Face& face, const Vector& coordinates, const Vector& direction, const Vector& scale) {
  constexpr double step = 1e-3;
  constexpr std::array<double, 5> slope{1, -8, 0, 8, -1}, curvature{-1, 16, -30, 16, -1};
  Variation result{{face.size(), face.size()}, {face.size(), face.size()}};
  for (int i = 0; i < 5; ++i) {
    const Matrix at = scaled_jacobian(face, moved(coordinates, (i - 2) * step, entrywise(direction, scale)), scale);
    result.first.entries = moved(result.first.entries, slope[i] / (12 * step), at.entries);
    result.second.entries = moved(result.second.entries, curvature[i] / (12 * step * step), at.entries);
  }
  return result;
}

/// (real + factor · imaginary) · vector
ComplexVector applied(const Matrix& real, Complex factor, const Matrix& imaginary, const ComplexVector& vector) {
  ComplexVector result(vector.size());
  for (std::size_t i = 0; i < vector.size(); ++i)
    for (std::size_t j = 0; j < vector.size(); ++j) result[i] += (real[i][j] + factor * imaginary[i][j]) * vector[j];
  return result;
}

} // namespace

// The projection formula. With B and C the second and third derivatives, A q = λ q and p the dual of q, it is the real
// part of p · (C(q, q, q̄) + 2 B(q, h11) + B(q̄, h20)), where h11 and h20 are the centre manifold's quadratic terms.
LyapunovCoefficient first_lyapunov(Face& face, const Vector& coordinates, Complex rotation, const Vector& scale) {
  const bool is_map = face.family().is_map();
  const Matrix jacobian = scaled_jacobian(face, coordinates, scale);
  const ComplexVector right = eigenvector(jacobian, rotation), left = eigenvector(jacobian, rotation, true);
  Vector real, imaginary;
  for (const Complex entry : right) {
    real.push_back(entry.real());
    imaginary.push_back(entry.imag());
  }
  const Variation a = variation(face, coordinates, real, scale), b = variation(face, coordinates, imaginary, scale);
  const Complex i(0, 1);
  const ComplexVector shift = solve_shifted(jacobian, is_map ? 1 : 0, applied(a.first, -i, b.first, right));
  const ComplexVector harmonic =
      solve_shifted(jacobian, is_map ? rotation * rotation : 2.0 * rotation, applied(a.first, i, b.first, right));

  const Complex factor = (is_map ? std::conj(rotation) : 1) / bilinear(left, right);
  const std::array<Complex, 3> terms{bilinear(left, applied(a.second, 1, b.second, right)),
                                     2.0 * bilinear(left, applied(a.first, i, b.first, shift)),
                                     bilinear(left, applied(a.first, -i, b.first, harmonic))};
  LyapunovCoefficient result{0, 1e-8 * std::abs(rotation * factor)};
  for (const Complex term : terms) {
    result.value += (factor * term).real() / 2;
    result.noise += 1e-8 * std::abs(factor * term);
  }
  return result;
}

} // namespace pop::continuation
