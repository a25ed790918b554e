// The window of an axis, and its round ticks.
#pragma once

#include "report/figure/figure.hpp"
#include "report/figure/text.hpp"

#include <cmath>

namespace pop::figure {

struct Tick {
  double value = 0;
  Runs label; ///< empty for a minor tick
};

struct Scale {
  Extent window; ///< finite and not empty, and positive if `log`
  bool log = false, whole = false, bare = false;

  /// 0 at the low end and 1 at the high end; NaN for what a logarithmic axis cannot show.
  double share(double value) const;
  /// About `count` of them have labels.
  std::vector<Tick> ticks(double count) const;
};

/// The one that all the panels share.
Scale horizontal_scale(const Figure& figure);
/// It fits what lies within the horizontal window.
Scale vertical_scale(const Panel& panel, const Scale& horizontal);

} // namespace pop::figure
