#include "report/figure/marks.hpp"

#include "report/figure/placement.hpp"

#include <algorithm>
#include <numbers>
#include <set>

namespace pop::figure {
namespace {

constexpr double tag_size = 11;
constexpr double band_opacity = 0.18;

Paint stroke(const Pen& pen) { return {.stroke = rgb(pen.colour), .width = pen.width, .dashes = dashes_of(pen)}; }

/// The share of black in its grey.
double darkness(Rgb colour) {
  return 1 - (0.299 * (colour >> 16) + 0.587 * (colour >> 8 & 255) + 0.114 * (colour & 255)) / 255;
}

Paint tint(const Raster& raster, std::size_t category) {
  constexpr std::array greys{0.1, 0.3, 0.2, 0.4};
  const Rgb colour = rgb(raster.categories[category].colour);
  return {.fill = colour, .opacity = std::min(1.0, greys[category % greys.size()] / darkness(colour))};
}

/// Small letters in a pale hue are hard to read, so it is darkened by a quarter.
Rgb legible(Rgb colour) { return darkness(colour) < 0.45 ? colour - (colour >> 2 & 0x3F3F3F) : colour; }

Line arrowhead(Point centre, Point heading, double length) {
  const Point along = length * heading, across{-0.38 * along.y, 0.38 * along.x};
  return {centre + 0.55 * along, centre - 0.45 * along + across, centre - 0.25 * along, centre - 0.45 * along - across};
}

double head_length(const Pen& pen) { return 5.5 + 1.8 * pen.width; }

void draw_marker(const Markers& markers, Point at, Group& group) {
  const double r = markers.radius;
  const Rgb colour = rgb(markers.colour);
  const Paint solid{colour, colour, 1}, hollow{white, colour, std::min(1.4, r / 2)};
  const auto polygon = [&](Line corners, const Paint& paint) {
    for (Point& corner : corners) corner = at + r * corner;
    group.shapes.emplace_back(Path{{corners}, paint});
  };
  switch (markers.shape) {
  case Shape::Disc: group.shapes.emplace_back(Circle{at, r, solid}); break;
  case Shape::Ring: group.shapes.emplace_back(Circle{at, r, hollow}); break;
  case Shape::Target:
    group.shapes.emplace_back(Circle{at, r, hollow});
    group.shapes.emplace_back(Circle{at, 0.3 * r, solid});
    break;
  case Shape::Half:
  case Shape::RightHalf: {
    const double side = markers.shape == Shape::Half ? -1 : 1;
    group.shapes.emplace_back(Circle{at, r, hollow});
    Line arc;
    for (int i = 0; i <= 8; ++i)
      arc.push_back({side * std::sin(i * std::numbers::pi / 8), std::cos(i * std::numbers::pi / 8)});
    polygon(arc, {.fill = colour});
    break;
  }
  case Shape::Square: polygon(Box{-0.8, -0.8, 0.8, 0.8}.outline(), solid); break;
  case Shape::Diamond: polygon({{0, -1.2}, {1.2, 0}, {0, 1.2}, {-1.2, 0}}, hollow); break;
  case Shape::Triangle: polygon({{0, -1.15}, {1.05, 0.7}, {-1.05, 0.7}}, solid); break;
  case Shape::Cross:
    for (const double slope : {0.8, -0.8}) polygon({{-0.8, -slope}, {0.8, slope}}, {.stroke = colour, .width = 1.5});
    break;
  }
}

void draw_arrows(const Arrows& arrows, const std::vector<Station>& places, Group& group) {
  const Rgb colour = rgb(arrows.colour);
  const double head = arrows.length > 0 ? 4.6 : 10;
  Path shafts{{}, {.stroke = colour, .width = 0.7}}, heads{{}, {.fill = colour}};
  for (const auto& [at, heading, distance] : places) {
    const Point tip = at + std::max(0.0, (arrows.length - head) / 2) * heading;
    if (arrows.length > 0) shafts.lines.push_back({at - arrows.length / 2 * heading, tip});
    heads.lines.push_back(arrowhead(tip, heading, head));
  }
  group.shapes.emplace_back(std::move(shafts));
  group.shapes.emplace_back(std::move(heads));
}

class Painter {
public:
  Painter(const View& view, const Writer& writer) : view_(view), writer_(writer), placement_(view.frame) {}

  std::vector<Group> paint(const Panel& panel) {
    for (const Layer& layer : panel.layers)
      if (const auto* markers = std::get_if<Markers>(&layer.mark); markers && markers->points.size() == 1)
        placement_.reserve(view_.place(markers->points.front()));
    std::vector<Group> groups;
    for (const Layer& layer : panel.layers) {
      groups.push_back({layer.role, {}});
      std::visit([&](const auto& mark) { draw(mark, groups.back()); }, layer.mark);
    }
    groups.push_back({"tags", {}});
    for (const Tag& tag : tags_) {
      const Point size{width_of(tag.runs, tag_size), tag_size};
      if (const auto box = placement_.place_label(size, tag.places, tag.clearance))
        write(tag.runs, {box->left + size.x / 2, box->top + size.y / 2}, tag.colour, groups.back());
    }
    return groups;
  }

private:
  struct Tag {
    Runs runs;
    std::vector<Station> places;
    Colour colour;
    double clearance;
  };

  static void write(const Runs& runs, Point centre, Colour colour, Group& group) {
    group.shapes.emplace_back(Text{.at = centre + Point{0, 0.36 * tag_size},
                                   .runs = runs,
                                   .size = tag_size,
                                   .colour = legible(rgb(colour)),
                                   .halo = true});
  }

  bool shows(Point at) const { return view_.frame.grown(0.5).contains(at); }

  void draw(const Curve& curve, Group& group) {
    const std::vector<Line> lines = view_.lines(curve.points, 0.06);
    Path heads{{}, {.fill = rgb(curve.pen.colour)}};
    std::vector<Station> places;
    for (const Line& line : lines) {
      placement_.cover(line, curve.pen.width);
      if (curve.arrows)
        for (const Station& head : placement_.place_arrowheads(line))
          heads.lines.push_back(arrowhead(head.at, head.heading, head_length(curve.pen)));
      if (!curve.tag.empty()) std::ranges::copy(stations(line, 8), std::back_inserter(places));
    }
    group.shapes.emplace_back(Path{lines, stroke(curve.pen)});
    group.shapes.emplace_back(std::move(heads));
    std::ranges::reverse(places);
    places = clear_of_frame(places, view_.frame.grown(-3));
    if (!places.empty()) tags_.push_back({writer_(curve.tag), std::move(places), curve.pen.colour, 4});
  }

  void draw(const Level& level, Group& group) {
    const Extent x = view_.x.window, y = view_.y.window;
    draw(Curve{level.vertical ? Line{{level.value, y.low}, {level.value, y.high}}
                              : Line{{x.low, level.value}, {x.high, level.value}},
               level.pen},
         group);
  }

  void draw(const Markers& markers, Group& group) {
    bool tagged = markers.tag.empty();
    for (const Point& point : markers.points) {
      const Point at = view_.place(point);
      if (!shows(at)) continue;
      draw_marker(markers, at, group);
      placement_.cover(Box{at.x, at.y, at.x, at.y}.grown(markers.radius), 10);
      if (std::exchange(tagged, true)) continue;
      constexpr double diagonal = std::numbers::sqrt2 / 2;
      tags_.push_back({writer_(markers.tag),
                       {{at, {1, 0}}, {at, {0, 1}}, {at, {diagonal, diagonal}}, {at, {diagonal, -diagonal}}},
                       markers.colour,
                       markers.radius + 3});
    }
  }

  /// Dots are rounded to a grid as fine as they are, and those that touch in a column become one stroke.
  void draw(const Cloud& cloud, Group& group) {
    const double pitch = cloud.radius < 1 ? 0.5 : 0.1;
    std::vector<std::pair<int, int>> cells;
    for (const Point& point : cloud.points)
      if (const Point at = view_.place(point); shows(at))
        cells.emplace_back(std::lround(at.x / pitch), std::lround(at.y / pitch));
    std::ranges::sort(cells);
    Path path{{}, {.stroke = rgb(cloud.colour), .width = 2 * cloud.radius}};
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const Point at{cells[i].first * pitch, cells[i].second * pitch};
      if (i > 0 && cells[i].first == cells[i - 1].first && cells[i].second <= cells[i - 1].second + 1)
        path.lines.back().back() = at;
      else
        path.lines.push_back({at, at});
    }
    for (const Line& line : path.lines) placement_.cover(Box{line[0].x, line[0].y, line[1].x, line[1].y}, 0.5);
    group.shapes.emplace_back(std::move(path));
  }

  void draw(const Arrows& arrows, Group& group) {
    std::vector<Station> places;
    for (const Arrows::Arrow& arrow : arrows.arrows)
      if (const Station place{view_.place(arrow.at), view_.heading(arrow)};
          shows(place.at) && std::isfinite(norm(place.heading)))
        places.push_back(place);
    draw_arrows(arrows, places, group);
  }

  void draw(const Band& band, Group& group) {
    if (const Line outline = view_.polygon(band.outline); !outline.empty())
      group.shapes.emplace_back(Path{{outline}, {.fill = rgb(band.colour), .opacity = band_opacity}});
  }

  /// One path a category, so that no seam shows between its cells.
  void draw(const Raster& raster, Group& group) {
    const Point low = view_.place({raster.x.low, raster.y.low}), high = view_.place({raster.x.high, raster.y.high});
    if (!std::isfinite(norm(high - low))) return;
    const Box& frame = view_.frame;
    const auto x = [&](double i) {
      return std::clamp(std::lerp(low.x, high.x, i / raster.columns), frame.left, frame.right);
    };
    const auto y = [&](double j) {
      return std::clamp(std::lerp(low.y, high.y, j / raster.rows), frame.top, frame.bottom);
    };
    std::vector<Path> paths;
    for (std::size_t k = 0; k < raster.categories.size(); ++k) paths.push_back({{}, tint(raster, k)});
    for (std::size_t j = 0; j < raster.rows; ++j) {
      const int* row = &raster.cells[j * raster.columns];
      for (std::size_t from = 0, to = 0; from < raster.columns; from = to) {
        while (to < raster.columns && row[to] == row[from]) ++to;
        if (row[from] >= 0) paths[row[from]].lines.push_back(Box{x(from), y(j + 1), x(to), y(j)}.outline());
      }
    }
    for (Path& path : paths) group.shapes.emplace_back(std::move(path));
  }

  void draw(const Note& note, Group& group) {
    const Runs runs = writer_(note.text);
    const double half = width_of(runs, tag_size) / 2;
    Point at = view_.place(note.at);
    if (!shows(at)) return;
    at.x = std::min(std::max(at.x, view_.frame.left + half + 2), view_.frame.right - half - 2);
    write(runs, at, note.colour, group);
    placement_.cover(Box{at.x - half, at.y - tag_size / 2, at.x + half, at.y + tag_size / 2}, 20);
  }

  const View& view_;
  const Writer& writer_;
  Placement placement_;
  std::vector<Tag> tags_;
};

bool shows(const Layer& layer, const View& view) {
  const auto any_inside = [&](const std::vector<Point>& points) {
    return std::ranges::any_of(points, [&](Point p) { return view.frame.grown(0.001).contains(view.place(p)); });
  };
  if (const auto* markers = std::get_if<Markers>(&layer.mark))
    return markers->points.empty() || any_inside(markers->points);
  if (const auto* curve = std::get_if<Curve>(&layer.mark))
    return curve->points.empty() || any_inside(curve->points) || !view.lines(curve->points, 1).empty();
  if (const auto* level = std::get_if<Level>(&layer.mark))
    return (level->vertical ? view.x : view.y).window.contains(level->value);
  return true;
}

/// Markers that look alike share an entry, as a stable node and a stable focus do.
void add_marker_entry(const LegendEntry& added, std::vector<LegendEntry>& entries) {
  const auto& wanted = std::get<Markers>(added.layer->mark);
  for (LegendEntry& entry : entries)
    if (const auto* other = std::get_if<Markers>(&entry.layer->mark);
        other && other->shape == wanted.shape && other->colour == wanted.colour && other->radius == wanted.radius) {
      entry.label.push_back({", "});
      entry.label.insert(entry.label.end(), added.label.begin(), added.label.end());
      return;
    }
  entries.push_back(added);
}

} // namespace

std::vector<Group> draw_layers(const Panel& panel, const View& view, const Writer& writer) {
  return Painter(view, writer).paint(panel);
}

std::vector<LegendEntry> legend_of(const Figure& figure, const Writer& writer) {
  std::vector<LegendEntry> entries, markers;
  std::set<std::string> seen;
  const auto add = [&](const Phrase& label, const Layer& layer, std::size_t category) {
    if (Runs runs = writer(label); !runs.empty() && seen.insert(plain(runs)).second)
      (std::holds_alternative<Markers>(layer.mark) ? markers : entries).push_back({std::move(runs), &layer, category});
  };
  const Scale horizontal = horizontal_scale(figure);
  for (const Panel& panel : figure.panels) {
    const View view{{0, 0, 1, 1}, horizontal, vertical_scale(panel, horizontal)};
    for (const Layer& layer : panel.layers) {
      if (const auto* raster = std::get_if<Raster>(&layer.mark))
        for (std::size_t k = 0; k < raster->categories.size(); ++k) add(raster->categories[k].label, layer, k);
      else if (!layer.label.empty() && shows(layer, view))
        add(layer.label, layer, 0);
    }
  }
  for (const LegendEntry& marker : markers) add_marker_entry(marker, entries);
  return entries;
}

void draw_sample(const LegendEntry& entry, const Box& box, Group& group) {
  const auto& mark = entry.layer->mark;
  const Point centre{(box.left + box.right) / 2, (box.top + box.bottom) / 2};
  const Line across{{box.left, centre.y}, {box.right, centre.y}};
  if (const auto* curve = std::get_if<Curve>(&mark)) {
    group.shapes.emplace_back(Path{{across}, stroke(curve->pen)});
    if (curve->arrows)
      group.shapes.emplace_back(
          Path{{arrowhead(centre, {1, 0}, head_length(curve->pen))}, {.fill = rgb(curve->pen.colour)}});
  }
  if (const auto* level = std::get_if<Level>(&mark)) group.shapes.emplace_back(Path{{across}, stroke(level->pen)});
  if (const auto* markers = std::get_if<Markers>(&mark)) draw_marker(*markers, centre, group);
  if (const auto* cloud = std::get_if<Cloud>(&mark))
    for (const double shift : {-5.0, 0.0, 5.0})
      group.shapes.emplace_back(
          Circle{centre + Point{shift, 0}, std::max(cloud->radius, 1.1), {.fill = rgb(cloud->colour)}});
  if (const auto* arrows = std::get_if<Arrows>(&mark)) draw_arrows(*arrows, {{centre, {1, 0}}}, group);
  if (const auto* band = std::get_if<Band>(&mark))
    group.shapes.emplace_back(Path{{box.outline()}, {.fill = rgb(band->colour), .opacity = band_opacity}});
  if (const auto* raster = std::get_if<Raster>(&mark))
    group.shapes.emplace_back(Path{{box.outline()}, tint(*raster, entry.category)});
}

} // namespace pop::figure
