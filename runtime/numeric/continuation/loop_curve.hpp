// Closed orbits on one face as a boundary-value problem: Gauss collocation on an adaptive mesh for a flow, and an
// equation for each generation for a map. Unstable orbits are found as easily as stable ones.
#pragma once

#include "numeric/continuation/cyclic.hpp"
#include "numeric/continuation/loop.hpp"
#include "numeric/continuation/rest_curve.hpp"

namespace pop::continuation {

class LoopCurve : public Curve {
public:
  /// A multiplier passes 1 or −1, or a pair crosses the unit circle. From `Border` on there is one test a state: the
  /// mean growth of an absent species.
  enum Test : std::size_t { Unit, Flip, Rotation, Border };

  LoopCurve(Face face, Scales scales);

  Face& face() { return face_; }
  const Face& face() const { return face_; }
  Loop loop(const Point& point) const { return {point, face_.size()}; }
  /// The multipliers within the face. A flow's trivial one is left out.
  ComplexVector inner_spectrum(const Point& point) const;
  /// The size against which changes in each coordinate are measured.
  Vector sizes(const Point& point) const;
  /// The loop less itself a fraction of a period later, at evenly spaced phases. Its length is their mean distance.
  Vector asymmetry(const Point& point, double fraction) const;
  /// The cycle that is born at an equilibrium whose eigenvalue `rotation` is imaginary, with this relative amplitude.
  std::optional<Point> from_hopf(const Vector& state, double value, Complex rotation, double amplitude);
  /// Solves again, at the same parameter, on a mesh fine enough for ten digits; then inspects the point.
  bool polish(Point& point);

  /// Near a saddle, errors pass on undamped, and the parameter is only as good as the defect. This asks adapt() for
  /// more.
  void set_exacting(bool exacting) { exacting_ = exacting; }

  Vector weights(const Point& point) const override;
  void inspect(Point& point) override;
  void adapt(Point& point) override;

private:
  std::optional<Solution> solve(const Point& point, const Vector& normal, bool probe) override;
  void prepare_links(const Point& point);
  void link_piece(const Loop& loop, std::size_t piece, const Vector& metric);
  void link_generation(const Loop& loop, std::size_t generation);
  std::optional<Vector> better_mesh(const Point& point, double tolerance);

  struct Floquet {
    ComplexVector multipliers;
    bool trusted = true;
  };
  Floquet floquet(const Point& point, double volume);

  Face face_;
  Scales scales_;
  std::vector<Link> links_;
  Vector inside_, slope_;
  bool exacting_ = false;
};

} // namespace pop::continuation
