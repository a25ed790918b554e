// The multipliers of a LoopCurve's points.
#include "numeric/continuation/loop_curve.hpp"
#include "numeric/continuation/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace pop::continuation {
namespace {

/// The reflection that exchanges the first axis with the line of `direction`.
Matrix reflection(Vector direction) {
  const std::size_t size = direction.size();
  direction[0] += std::copysign(std::sqrt(dot(direction, direction)), direction[0]);
  const double square = dot(direction, direction);
  Matrix result(size, size);
  for (std::size_t i = 0; i < size; ++i)
    for (std::size_t j = 0; j < size; ++j) result[i][j] = (i == j ? 1 : 0) - 2 * direction[i] * direction[j] / square;
  return result;
}

/// The derivative of a link's end by its start, in units of `scale`.
Matrix transfer(Link& link, const Vector& scale) {
  const std::size_t size = scale.size(), inner = link.rows - extras;
  const bool regular = eliminate(link, inner, inner).has_value();
  Matrix result(size, size);
  for (std::size_t i = 0; i < size; ++i)
    for (std::size_t j = 0; j < size; ++j)
      result[i][j] = regular ? -link[inner - size + i][inner + j] * scale[j] / scale[i] : not_a_number;
  return result;
}

/// A product of matrices that would overflow.
struct Product {
  Matrix matrix;
  double logarithm = 0; ///< of the factor taken out

  void multiply(const Matrix& factor) {
    matrix = matrix.rows == 0 ? factor : factor * matrix;
    const double size = std::sqrt(dot(matrix.entries, matrix.entries));
    if (size == 0) return;
    matrix.entries = scaled(std::move(matrix.entries), 1 / size);
    logarithm += std::log(size);
  }
};

/// Exponentials stay within this, so that products of two multipliers are finite.
double bounded_exp(double logarithm) { return std::exp(std::min(logarithm, 340.0)); }

} // namespace

// In frames whose first axis follows the flow, every transfer matrix is block triangular. Dropping that axis removes
// the trivial multiplier, and the shear that would swamp the others.
LoopCurve::Floquet LoopCurve::floquet(const Point& point, double volume) {
  const std::size_t size = face_.size();
  const bool is_map = point.mesh.empty();
  if (!is_map && size == 2) return {{bounded_exp(volume)}};
  prepare_links(point);
  const Vector scale = sizes(point);
  const auto frame = [&](std::size_t piece) {
    Vector direction = face_.velocity(loop(point).node_vector(piece * degree));
    for (std::size_t i = 0; i < size; ++i) direction[i] /= scale[i];
    return reflection(direction);
  };
  std::vector<std::size_t> across;
  for (std::size_t i = 1; i < size; ++i) across.push_back(i);

  Floquet result;
  Product product;
  Matrix before = is_map ? Matrix() : frame(0);
  for (std::size_t j = 0; j < links_.size(); ++j) {
    Matrix step = transfer(links_[j], scale);
    if (!is_map) {
      Matrix after = frame(j + 1);
      step = after * step * before;
      for (const std::size_t i : across) result.trusted &= std::abs(step[i][0]) < 0.1 * std::abs(step[0][0]);
      step = submatrix(step, across);
      before = std::move(after);
    }
    product.multiply(step);
  }
  result.multipliers = eigenvalues(product.matrix);
  std::ranges::stable_sort(result.multipliers, std::greater(), [](Complex value) { return std::abs(value); });
  Complex others = 0;
  for (std::size_t i = 0; i < result.multipliers.size(); ++i) {
    Complex& value = result.multipliers[i];
    if (i + 1 < result.multipliers.size()) others += std::log(value) + product.logarithm;
    value *= bounded_exp(product.logarithm);
  }
  // Liouville's formula gives the smallest, which rounding and stiffness spoil first.
  if (Complex& last = result.multipliers.back(); !is_map && last.imag() == 0 && std::isfinite(others.real()))
    last = std::copysign(bounded_exp(volume - others.real()), std::cos(others.imag()));
  return result;
}

ComplexVector LoopCurve::inner_spectrum(const Point& point) const {
  return {point.spectrum.begin(),
          point.spectrum.begin() + static_cast<long>(face_.size()) - (point.mesh.empty() ? 0 : 1)};
}

void LoopCurve::inspect(Point& point) {
  const Loop orbit = loop(point);
  const bool is_map = point.mesh.empty();
  const std::size_t states = face_.family().size();
  face_.vary(point.value());
  double volume = 0;
  Vector growth(states), signs(states, 1);
  const auto add = [&](const double* coordinates, double duration) {
    const Matrix& motion = face_.motion(coordinates);
    for (std::size_t i = 0; i < face_.size(); ++i) volume += duration * motion[i][i];
    for (std::size_t i = 0; i < states; ++i) {
      if (face_.support()[i]) continue;
      growth[i] += duration * growth_of(face_.growth(i), is_map);
      if (is_map && face_.growth(i) < 0) signs[i] = -signs[i];
    }
  };
  for (std::size_t j = 0; j < orbit.pieces(); ++j) {
    if (is_map) add(orbit.node(j), 1);
    for (std::size_t g = 0; !is_map && g < degree; ++g) {
      orbit.combine(j, gauss_points()[g].stencil.value, inside_.data());
      add(inside_.data(), gauss_points()[g].weight * orbit.width(j) * orbit.period());
    }
  }

  const auto [multipliers, trusted] = floquet(point, volume);
  point.spectrum = multipliers;
  point.tests.assign(Border + states, not_a_number);
  if (trusted) {
    const double noise = is_map ? 1e-13 : 1e-10;
    point.tests[Unit] = denoised(passing_test(multipliers, 1), noise);
    if (is_map || face_.size() > 2) point.tests[Flip] = denoised(passing_test(multipliers, -1), noise);
    point.tests[Rotation] = denoised(neutral_pair(multipliers, true).test, noise);
  }
  for (std::size_t i = 0; i < states; ++i) {
    if (face_.support()[i]) continue;
    point.spectrum.emplace_back(signs[i] * bounded_exp(growth[i]));
    point.tests[Border + i] = denoised(growth[i], 1e-11);
  }
}

} // namespace pop::continuation
