#include "numeric/continuation/loop.hpp"

#include <algorithm>
#include <cmath>

namespace pop::continuation {
namespace {

/// The greatest value of `sign` times one coordinate, which lies in a piece beside its greatest node.
double extreme(const Loop& loop, std::size_t coordinate, double sign, bool is_map) {
  std::size_t best = 0;
  for (std::size_t i = 1; i < loop.nodes(); ++i)
    if (sign * loop.node(i)[coordinate] > sign * loop.node(best)[coordinate]) best = i;
  double greatest = sign * loop.node(best)[coordinate];
  if (is_map) return sign * greatest;
  for (const std::size_t start : {(best + loop.nodes() - 1) % loop.nodes(), best}) {
    const std::size_t piece = start / degree;
    const auto along = [&](const NodeWeights& weights) {
      double total = 0;
      for (std::size_t l = 0; l <= degree; ++l) total += weights[l] * loop.node(piece * degree + l)[coordinate];
      return sign * total;
    };
    const auto stencil = [&](double s) { return Stencil((static_cast<double>(start % degree) + s) / degree); };
    const auto slope = [&](double s) { return along(stencil(s).slope); };
    if (slope(0) > 0 && slope(1) < 0)
      greatest = std::max(greatest, along(stencil(find_zero(slope, slope(0), slope(1), 1e-7)).value));
  }
  return sign * greatest;
}

} // namespace

// Lagrange's polynomials, built a factor at a time with the product rule.
Stencil::Stencil(double position) {
  for (std::size_t l = 0; l <= degree; ++l) {
    value[l] = 1;
    for (std::size_t other = 0; other <= degree; ++other) {
      if (other == l) continue;
      const double gap = static_cast<double>(l) - static_cast<double>(other);
      const double factor = (position * degree - static_cast<double>(other)) / gap;
      slope[l] = slope[l] * factor + value[l] * degree / gap;
      value[l] *= factor;
    }
  }
}

const std::array<GaussPoint, degree>& gauss_points() {
  static const std::array<GaussPoint, degree> points = [] {
    const double inner = std::sqrt(3.0 / 7 - 2.0 / 7 * std::sqrt(1.2)) / 2, heavy = (18 + std::sqrt(30.0)) / 72;
    const double outer = std::sqrt(3.0 / 7 + 2.0 / 7 * std::sqrt(1.2)) / 2, light = 0.5 - heavy;
    return std::array<GaussPoint, degree>{{{Stencil(0.5 - outer), light},
                                           {Stencil(0.5 - inner), heavy},
                                           {Stencil(0.5 + inner), heavy},
                                           {Stencil(0.5 + outer), light}}};
  }();
  return points;
}

double Loop::period() const { return mesh_.empty() ? static_cast<double>(nodes()) : std::exp(z_[z_.size() - 2]); }

const double* Loop::node(std::size_t index) const {
  const std::size_t offset = index * size_, end = z_.size() - 2;
  return z_.data() + (offset < end ? offset : offset - end);
}

void Loop::combine(std::size_t piece, const NodeWeights& weights, double* result) const {
  std::fill_n(result, size_, 0.0);
  for (std::size_t l = 0; l <= degree; ++l) {
    const double* const values = node(piece * degree + l);
    for (std::size_t i = 0; i < size_; ++i) result[i] += weights[l] * values[i];
  }
}

Vector Loop::at(double phase) const {
  phase -= std::floor(phase);
  if (mesh_.empty()) return node_vector(std::lround(phase * static_cast<double>(nodes())));
  const std::size_t piece = std::upper_bound(mesh_.begin() + 1, mesh_.end() - 1, phase) - mesh_.begin() - 1;
  Vector result(size_);
  combine(piece, Stencil((phase - mesh_[piece]) / width(piece)).value, result.data());
  return result;
}

Vector Loop::amplitudes() const {
  Vector low = node_vector(0), high = low;
  for (std::size_t index = 1, count = nodes(); index < count; ++index)
    for (std::size_t i = 0; i < size_; ++i) {
      low[i] = std::min(low[i], node(index)[i]);
      high[i] = std::max(high[i], node(index)[i]);
    }
  return scaled(moved(high, -1, low), 0.5);
}

Vector even_mesh(std::size_t pieces) {
  Vector mesh;
  for (std::size_t i = 0; i <= pieces; ++i) mesh.push_back(static_cast<double>(i) / static_cast<double>(pieces));
  return mesh;
}

Point loop_from(const std::function<Vector(double)>& coordinates, Vector mesh, double period, double value) {
  Point point;
  const auto add = [&](double phase) { std::ranges::copy(coordinates(phase), std::back_inserter(point.z)); };
  for (long i = 0; mesh.empty() && i < std::lround(period); ++i) add(static_cast<double>(i) / period);
  for (std::size_t piece = 0; piece + 1 < mesh.size(); ++piece)
    for (std::size_t l = 0; l < degree; ++l)
      add(mesh[piece] + (mesh[piece + 1] - mesh[piece]) * static_cast<double>(l) / degree);
  point.z.push_back(std::log(period));
  point.z.push_back(value);
  point.mesh = std::move(mesh);
  return point;
}

Point remeshed(const Point& point, std::size_t size, Vector mesh) {
  const auto carried = [&](const Vector& values) {
    const Loop loop(point, values, size);
    Vector result = loop_from([&](double phase) { return loop.at(phase); }, mesh, 1, values.back()).z;
    result[result.size() - 2] = values[values.size() - 2];
    return result;
  };
  Point result = point;
  result.z = carried(point.z);
  if (!point.tangent.empty()) result.tangent = carried(point.tangent);
  result.mesh = std::move(mesh);
  return result;
}

Point doubled(const Point& point, std::size_t size) {
  const auto twice = [](const Vector& values) {
    Vector result(values.begin(), values.end() - 2);
    result.insert(result.end(), values.begin(), values.end());
    return result;
  };
  Point result{twice(point.z), twice(point.tangent), scaled(point.mesh, 0.5)};
  result.z[result.z.size() - 2] = std::log(2 * Loop(point, size).period());
  for (std::size_t i = 1; i < point.mesh.size(); ++i) result.mesh.push_back((1 + point.mesh[i]) / 2);
  return result;
}

Point part_of(const Point& point, std::size_t size, std::size_t parts) {
  const Loop loop(point, size);
  const auto count = static_cast<double>(parts);
  Vector mesh;
  for (const double phase : point.mesh)
    if (phase * count < 1 - 1e-6) mesh.push_back(phase * count);
  if (!mesh.empty()) mesh.push_back(1);
  return loop_from([&](double phase) { return loop.at(phase / count); }, mesh, loop.period() / count, point.value());
}

Extent extent_of(const Face& face, const Point& point) {
  const Loop loop(point, face.size());
  const bool is_map = point.mesh.empty();
  Vector low, high, inside(face.size()), mean(face.family().size());
  for (std::size_t i = 0; i < face.size(); ++i) {
    low.push_back(extreme(loop, i, -1, is_map));
    high.push_back(extreme(loop, i, 1, is_map));
  }
  for (std::size_t piece = 0; piece < loop.pieces(); ++piece) {
    if (is_map) {
      mean = moved(std::move(mean), 1 / loop.period(), face.state_of(loop.node(piece)));
      continue;
    }
    for (const GaussPoint& gauss : gauss_points()) {
      loop.combine(piece, gauss.stencil.value, inside.data());
      mean = moved(std::move(mean), gauss.weight * loop.width(piece), face.state_of(inside.data()));
    }
  }
  Extent extent{face.state_of(low.data()), face.state_of(high.data()), mean};
  // What is 0 by symmetry comes out as rounding error.
  const double widest = std::ranges::max(moved(extent.max, -1, extent.min));
  for (std::size_t i = 0; i < mean.size(); ++i) {
    if (face.family().is_species(i)) continue;
    if (std::max(extent.max[i], -extent.min[i]) < 1e-14 * widest) extent.min[i] = extent.max[i] = extent.mean[i] = 0;
    if (std::abs(mean[i]) < 1e-10 * (extent.max[i] - extent.min[i])) extent.mean[i] = 0;
  }
  return extent;
}

} // namespace pop::continuation
