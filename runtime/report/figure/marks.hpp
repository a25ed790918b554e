// The layers of a panel as shapes, and their samples in the legend.
#pragma once

#include "report/figure/drawing.hpp"

namespace pop::figure {

/// A group for each layer, and then one for the tags, which go where they cover least.
std::vector<Group> draw_layers(const Panel& panel, const View& view, const Writer& writer);

struct LegendEntry {
  Runs label;
  const Layer* layer = nullptr;
  std::size_t category = 0; ///< of a raster
};

/// One for each distinct label of a layer that shows, with the markers last.
std::vector<LegendEntry> legend_of(const Figure& figure, const Writer& writer);
void draw_sample(const LegendEntry& entry, const Box& box, Group& group);

} // namespace pop::figure
