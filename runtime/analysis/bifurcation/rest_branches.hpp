// The branches of equilibria in one parameter, and the bifurcations on them.
#pragma once

#include "analysis/bifurcation/path.hpp"

#include <deque>

namespace pop::bifurcation {

struct Seed {
  Vector state;
  double value = 0;
};

class RestBranches {
public:
  /// `face` gives the family, the values of the parameters, and the one that varies.
  RestBranches(const continuation::Face& face, continuation::Scales scales, Diagram& diagram);

  /// Follows the branch through each seed, and every branch that meets those.
  void grow(const std::vector<Seed>& seeds);
  /// The same from what Gauss–Newton finds, from this many starts on each face.
  void explore(std::size_t attempts);
  /// The equilibria that the branches have at one value.
  std::vector<Vector> at(double value) const;

private:
  struct Known {
    std::vector<bool> support;
    Path path;
  };

  RestCurve curve_on(const std::vector<bool>& support) const;
  void take(RestCurve& curve, Point seed);
  void drain();
  std::vector<Event> detect(RestCurve& curve, Tracer& tracer);
  Sample sample_of(RestCurve& curve, const Point& point) const;
  void record(Bifurcation point);
  void rotation(RestCurve& curve, const Point& point);
  void crossing(RestCurve& curve, const Point& point, const Tracer& tracer);
  void invasion(RestCurve& curve, const Point& point, std::size_t species, const Tracer& tracer);
  void remark(Phrase text, double value);
  bool is_vertical(const Point& a, const Point& b) const;

  continuation::Face base_;
  continuation::Scales scales_;
  Diagram& diagram_;
  std::vector<Known> known_;
  std::deque<std::pair<std::vector<bool>, Point>> waiting_;
  Vector remarked_;
};

/// From the side on which the new branch lies: it is supercritical if that is as stable as the old one ever is.
Criticality criticality_of(const Point& born, const Point& before, const Point& after, bool multipliers);

} // namespace pop::bifurcation
