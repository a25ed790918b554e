// The branches of cycles in one parameter: from each point where one is born, and from those found within the range.
#pragma once

#include "analysis/bifurcation/rest_branches.hpp"
#include "analysis/cycles/setting.hpp"

namespace pop::bifurcation {

class CycleBranches {
public:
  CycleBranches(const continuation::Family& family, continuation::Scales scales, const RestBranches& rests,
                Diagram& diagram);

  /// From the Hopf points and period doublings that the diagram has.
  void grow_from_equilibria();
  void search(std::size_t longest_map_period);

private:
  using LoopCurve = continuation::LoopCurve;
  struct Start {
    cycles::Support support;
    Point point;
    /// Where it is born, which it heads away from. Without one, it is followed both ways.
    std::optional<Sample> origin;
    int doublings = 0;
  };
  struct Walk {
    std::vector<Point> points;
    std::vector<Sample> samples;
    int doublings = 0;
    bool met_known = false; ///< it ran into another branch's cycle at a station
  };

  LoopCurve curve_on(const cycles::Support& support) const;
  Sample sample_of(const LoopCurve& curve, const Point& point) const;
  void drain();
  void follow(const Start& start);
  bool has_arrived(const Sample& origin) const;
  bool is_new(const cycles::Closed& orbit);

  // cycle_walk.cpp
  End walk(LoopCurve& curve, const Point& start, Walk& walk);
  std::optional<End> leave_range(LoopCurve& curve, Tracer& tracer, Walk& walk);
  std::optional<End> meet_known(LoopCurve& curve, Tracer& tracer, Walk& walk);
  std::optional<End> leave_domain(LoopCurve& curve, const Walk& walk);
  std::optional<End> connect(LoopCurve& curve, const Walk& walk, bool last);
  End collapse(LoopCurve& curve, const Tracer& tracer, Walk& walk);

  // cycle_events.cpp
  void detect(LoopCurve& curve, Tracer& tracer, Walk& walk);
  bool record(Bifurcation point);
  void unit_multiplier(LoopCurve& curve, const Tracer& tracer, const Point& point, int doublings);
  Criticality double_period(LoopCurve& curve, const Point& point, int doublings);
  void invasion(LoopCurve& curve, const Point& point, std::size_t species, int doublings);

  const continuation::Family& family_;
  continuation::Scales scales_;
  const RestBranches& rests_;
  Diagram& diagram_;
  std::deque<Start> waiting_;
  Vector stations_;                   ///< the values at which cycles are sought
  std::vector<cycles::Closed> known_; ///< where the branches cross those values
  std::vector<Sample> arrivals_;      ///< births that a branch has reached from the other side
};

/// Links the diagram's period doublings through its branches.
std::vector<Cascade> find_cascades(const Diagram& diagram);

} // namespace pop::bifurcation
