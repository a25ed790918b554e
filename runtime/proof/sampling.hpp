// Points that appear, in floating point, to satisfy a condition. They span many orders of magnitude, and are the same
// on every run. They guide searches and prove nothing.
#pragma once

#include "proof/signs.hpp"
#include "proof/tape.hpp"

#include <random>

namespace pop::proof {

/// A condition with some of its equations solved, each for a symbol in which it is linear.
struct Solved {
  Expr rest;
  Bindings values; ///< in terms of the symbols that remain
};

/// With `surely`, it divides only by what is evidently not zero, so that no solution is lost.
Solved solve_equations(const Expr& condition, bool surely);

class Sampler {
public:
  /// The symbols of `mentioned` get values too.
  explicit Sampler(const Expr& condition, const Exprs& mentioned = {});

  /// The coordinates of a point: first the free ones, then those that equations give, then pinned_symbols().
  const Exprs& symbols() const { return symbols_; }
  std::size_t free_count() const { return ranges_.size(); }

  /// Up to `count` points, from at most `attempts` tries. The first tries are simple numbers.
  std::vector<Point> draw(std::size_t count, std::size_t attempts);
  /// Climbs toward the condition from random points, for a region too small to hit by chance.
  std::optional<Point> climb(int starts);
  /// Fills in the coordinates that are not free. Positive if the condition then appears to hold.
  double margin(Point& point) const;
  /// The exact point with these free coordinates, without the pinned symbols; nothing at a pole.
  std::optional<Bindings> exact(const std::vector<Rational>& free) const;

private:
  double uniform();
  Point random_point();

  Solved solved_;
  Exprs symbols_;
  Point pinned_;
  std::vector<std::pair<double, double>> ranges_;
  std::optional<Tape> tape_;
  std::minstd_rand random_{1};
  std::size_t tries_ = 0;
};

/// Signs that `e` takes at a few points of the region.
Signs sampled_signs(const Expr& e, const Expr& given);

} // namespace pop::proof
