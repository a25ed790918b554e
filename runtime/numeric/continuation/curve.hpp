// A curve of solutions of N equations in N + 1 unknowns, and Newton's method onto it.
#pragma once

#include "numeric/continuation/dense.hpp"

namespace pop::continuation {

struct Point {
  Vector z;       ///< the unknowns, the parameter last
  Vector tangent; ///< of length 1 in the curve's weights
  Vector mesh;    ///< for a cycle of a flow
  Vector tests;   ///< each changes sign at some event; NaN where it does not apply
  /// Among the states that are present, then one for each absent species.
  ComplexVector spectrum;

  double value() const { return z.back(); }
};

enum class Guess {
  Close, ///< give up as soon as Newton's method stops contracting
  Rough, ///< damp it, and let it wander
};

class Curve {
public:
  Curve(const Curve&) = default;
  Curve& operator=(const Curve&) = delete;
  virtual ~Curve() = default;

  /// The diagonal metric in which a length of 1 is a large change.
  virtual Vector weights(const Point& point) const = 0;
  /// Sets the spectrum and the tests.
  virtual void inspect(Point& point) = 0;
  /// Chooses a better discretisation, if there is need.
  virtual void adapt(Point& /*point*/) {}

  /// Moves the point onto the curve, within the hyperplane with this normal, and sets its tangent.
  bool correct(Point& point, const Vector& normal, Guess guess = Guess::Close);
  /// The hyperplane is perpendicular to the point's tangent.
  bool correct_across(Point& point, Guess guess = Guess::Close);
  /// The parameter stays as it is.
  bool correct_in_place(Point& point, Guess guess = Guess::Close);
  /// At a point where another curve crosses, the direction toward it that is perpendicular to this one.
  std::optional<Vector> crossing_direction(const Point& point);
  /// The point of the curve at a distance from `origin` along a direction, heading away from it.
  std::optional<Point> set_out(Point origin, const Vector& direction, double distance);
  /// The tangent of the linearised equations, with no correction.
  std::optional<Vector> tangent_at(const Point& point, const Vector& normal);

protected:
  explicit Curve(double tolerance) : tolerance_(tolerance) {}

  struct Solution {
    Vector change;  ///< J change = −F, and normal · change = 0
    Vector tangent; ///< J tangent = 0, and normal · tangent = 1
  };
  /// With `probe`, arbitrary numbers stand for F: near a singular point the change is then a null vector.
  virtual std::optional<Solution> solve(const Point& point, const Vector& normal, bool probe) = 0;
  static double arbitrary(std::size_t index);

private:
  double tolerance_;
};

} // namespace pop::continuation
