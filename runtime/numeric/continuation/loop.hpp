// A closed orbit as a Point. For a flow it is a continuous piecewise polynomial of the phase, on a mesh from 0 to 1,
// given by its coordinates at evenly spaced nodes of each piece. For a map there is no mesh, and a node a generation.
// After the nodes come the logarithm of the period, and the parameter.
#pragma once

#include "numeric/continuation/curve.hpp"
#include "numeric/continuation/family.hpp"

#include <array>

namespace pop::continuation {

/// Collocation at this many Gauss points has twice this order at the mesh points.
constexpr std::size_t degree = 4;
using NodeWeights = std::array<double, degree + 1>;

/// A point of a piece, as a combination of the piece's nodes.
struct Stencil {
  explicit Stencil(double position);
  NodeWeights value{}, slope{};
};

struct GaussPoint {
  Stencil stencil;
  double weight;
};
const std::array<GaussPoint, degree>& gauss_points();

/// Reads a Point, or with `values` its tangent.
class Loop {
public:
  Loop(const Point& point, std::size_t size) : Loop(point, point.z, size) {}
  Loop(const Point& point, const Vector& values, std::size_t size) : mesh_(point.mesh), z_(values), size_(size) {}

  std::size_t size() const { return size_; }
  std::size_t nodes() const { return (z_.size() - 2) / size_; }
  std::size_t pieces() const { return mesh_.empty() ? nodes() : mesh_.size() - 1; }
  double width(std::size_t piece) const { return mesh_[piece + 1] - mesh_[piece]; }
  double period() const;
  /// The index may pass the end once.
  const double* node(std::size_t index) const;
  Vector node_vector(std::size_t index) const { return {node(index), node(index) + size_}; }
  void combine(std::size_t piece, const NodeWeights& weights, double* result) const;
  /// The coordinates at any phase; a map has them only at whole generations.
  Vector at(double phase) const;
  /// Half the range of each coordinate over the nodes.
  Vector amplitudes() const;

private:
  const Vector& mesh_;
  const Vector& z_;
  std::size_t size_;
};

Vector even_mesh(std::size_t pieces);
/// The nodes of a function of the phase; for a map, with an empty mesh, `period` of them.
Point loop_from(const std::function<Vector(double phase)>& coordinates, Vector mesh, double period, double value);
/// The same loop and tangent on another mesh.
Point remeshed(const Point& point, std::size_t size, Vector mesh);
/// The loop and its tangent, run through twice.
Point doubled(const Point& point, std::size_t size);
/// The first of this many equal parts of the loop.
Point part_of(const Point& point, std::size_t size, std::size_t parts);

/// Over the whole state.
struct Extent {
  Vector min, max, mean;
};
Extent extent_of(const Face& face, const Point& point);

} // namespace pop::continuation
