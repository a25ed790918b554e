// Equilibria on one face, as one parameter varies, and the loci in two parameters along which they bifurcate.
#pragma once

#include "numeric/continuation/curve.hpp"
#include "numeric/continuation/family.hpp"

namespace pop::continuation {

/// Typical sizes, which make lengths in different units comparable.
struct Scales {
  Vector states;
  Vector parameters; ///< of the free ones

  /// The size of each coordinate of a face near a state; that of a logarithm is 1.
  Vector of_coordinates(const Face& face, const Vector& state) const;
};

/// The spectrum of an equilibrium: the eigenvalues within its face, then the growth of each absent species.
ComplexVector spectrum_at(Face& face, const Vector& levels);
/// Newton's method on the face from a state, at its parameter values.
std::optional<Vector> settle(const Face& face, const Vector& state, const Scales& scales);

/// The unknowns are the levels, then the face's active parameter.
class RestCurve : public Curve {
public:
  /// From `Border` on there is one test a state: the growth of an absent species, or the level of a non-negative state.
  enum Test : std::size_t { Fold, Crossing, Rotation, Flip, Border };

  RestCurve(Face face, Scales scales);

  Face& face() { return face_; }
  Point point_at(const Vector& state, double value) const;
  Vector state_of(const Point& point) const;
  /// The eigenvalues within the face.
  ComplexVector inner_spectrum(const Point& point) const;
  /// The greatest level, in typical sizes.
  double reach(const Point& point) const;
  /// Gauss–Newton with the parameter free, which reaches a curve that exists only at other values.
  bool descend(Point& point);

  Vector weights(const Point& point) const override;
  void inspect(Point& point) override;

protected:
  std::optional<Solution> solve(const Point& point, const Vector& normal, bool probe) override;
  /// The equations' derivatives by the unknowns, and then their values; room is left for a last row and column.
  virtual Matrix linearise(const Point& point);
  void inspect_levels(Point& point) const;

  Face face_;
  Scales scales_;
};

/// The unknowns are the levels, then both free parameters. One more equation holds the equilibrium at its bifurcation.
class Locus : public RestCurve {
public:
  enum class Condition { Fold, Invasion, Crossing, Rotation, Flip };
  /// These take the places of Fold and Crossing. Along a locus of folds `Takens` is zero where a second eigenvalue is
  /// critical, and along one of rotations where the frequency is. `Bautin` is the first Lyapunov coefficient.
  enum LocusTest : std::size_t { Takens, Bautin };

  /// `states` are the invader, or for a Crossing the positions in the face of the states that stay 0.
  Locus(Face face, Scales scales, Condition condition, std::vector<std::size_t> states = {});

  Vector weights(const Point& point) const override;
  void inspect(Point& point) override;

private:
  Matrix linearise(const Point& point) override;
  double condition_at(const Vector& z);

  Condition condition_;
  std::vector<std::size_t> states_;
};

} // namespace pop::continuation
