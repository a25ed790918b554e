// Finds room for labels and arrowheads, by keeping count of the ink on a panel.
#pragma once

#include "report/figure/geometry.hpp"

namespace pop::figure {

class Placement {
public:
  explicit Placement(const Box& frame);

  void cover(const Box& box, double weight);
  void cover(const Line& line, double weight);

  /// The box of that size beside one of the places that covers least, within the frame. It is then covered.
  std::optional<Box> place_label(Point size, const std::vector<Station>& places, double clearance);
  /// Along the line, apart from each other and from whatever was reserved.
  std::vector<Station> place_arrowheads(const Line& line);
  void reserve(Point at) { reserved_.push_back(at); }

private:
  void each_cell(const Box& box, const std::function<void(double&)>& visit);

  Box frame_;
  int columns_, rows_;
  std::vector<double> ink_;
  std::vector<Point> reserved_;
};

} // namespace pop::figure
