// A figure laid out: shapes and text at their places on the page, in points. SVG and Cairo only copy it.
#pragma once

#include "report/figure/geometry.hpp"

namespace pop::figure {

using Rgb = unsigned; ///< 0xRRGGBB

constexpr Rgb white = 0xFFFFFF;

Rgb rgb(Colour colour);
/// The lengths of strokes and gaps; empty for a solid line.
std::vector<double> dashes_of(const Pen& pen);

struct Paint {
  std::optional<Rgb> fill, stroke;
  double width = 1;
  std::vector<double> dashes;
  double opacity = 1;
};

/// Its lines are closed when it is filled.
struct Path {
  std::vector<Line> lines;
  Paint paint;
};

struct Circle {
  Point centre;
  double radius = 0;
  Paint paint;
};

struct Text {
  enum class Anchor { Start, Middle, End };
  Point at; ///< on the baseline
  Runs runs;
  double size = 11;
  Anchor anchor = Anchor::Middle;
  Rgb colour = rgb(Colour::Ink);
  bool upward = false;
  bool halo = false; ///< a white edge keeps it legible over lines
};

struct Group {
  std::string role;
  std::vector<std::variant<Path, Circle, Text>> shapes;
};

struct DrawnPanel {
  View view;
  std::vector<Group> groups;
};

struct Drawing {
  double width = 0, height = 0;
  double zoom = 1; ///< the size of a point in the units of the file
  std::string title, description;
  std::vector<DrawnPanel> panels;
  std::vector<Group> surround; ///< the title and the legend
};

Drawing lay_out(const Figure& figure, Language language);

std::string to_svg(const Drawing& drawing);
std::string to_pdf(const Drawing& drawing);
std::string to_png(const Drawing& drawing, double pixels_per_point);

struct Pixels {
  int width = 0, height = 0;
  std::vector<Rgb> rows;
};

Pixels to_pixels(const Drawing& drawing, double pixels_per_point);

} // namespace pop::figure
