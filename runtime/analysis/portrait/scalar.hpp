// The pictures of a model with one state: its rate over its phase line, and the cobweb of a map.
#pragma once

#include "analysis/portrait/graph.hpp"
#include "analysis/portrait/track.hpp"

namespace pop::portrait {

struct RatePicture {
  Range range;
  std::optional<Range> heights; ///< when fitting the whole graphs would flatten what matters
  std::vector<Graph> graphs;    ///< for each setting; of a map, the change in one generation
  /// For each setting, the middle of each stretch on which the rate keeps its sign, and that sign.
  std::vector<std::vector<Point>> directions;
};

RatePicture rate_picture(const Settings& settings, const Side& side);

struct Cobweb {
  struct Web {
    std::size_t setting = 0;
    Start start;
    Line path;
    numeric::Ending ending;
  };
  Range range; ///< of both axes
  double generations = 0;
  std::vector<Graph> graphs;
  std::vector<Web> webs;
};

/// A setting with no start is given one.
Cobweb cobweb(Settings& settings, const Side& side, const Timing& timing);

} // namespace pop::portrait
