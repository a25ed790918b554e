// The one description of a figure, in the coordinates of the data and in no particular language or format.
// Whatever is left out (windows, ticks, the place of the legend and of labels) is chosen when it is drawn.
#pragma once

#include "symbolic/expr.hpp"

#include <limits>
#include <variant>

namespace pop::figure {

struct Point {
  double x = 0, y = 0;
};

/// Lifts the pen between two parts of a curve, as any point that is not finite does.
constexpr Point gap{std::numeric_limits<double>::quiet_NaN(), std::numeric_limits<double>::quiet_NaN()};

struct Extent {
  double low = 0, high = 1;

  double length() const { return high - low; }
  bool contains(double value) const { return low <= value && value <= high; }
};

/// The hues are those of Okabe and Ito, which colour-blind readers can tell apart.
enum class Colour { Ink, Grey, Faint, Blue, Vermilion, Green, Purple, Orange, Sky, Yellow };
enum class Dash { Solid, Dashed, DashDot, Dotted, LongDash };

struct Pen {
  Colour colour = Colour::Ink;
  Dash dash = Dash::Solid;
  double width = 1.6; ///< in points
};

Colour series_colour(std::size_t index);
/// Neighbours differ in dash as well as in colour, so they stay apart in greyscale.
Pen series_pen(std::size_t index);

struct Curve {
  std::vector<Point> points;
  Pen pen;
  bool arrows = false; ///< arrowheads along it, in the order of the points
  Phrase tag;          ///< written beside the curve
};

/// A line right across the panel.
struct Level {
  double value = 0;
  bool vertical = false;
  Pen pen{Colour::Grey, Dash::Dotted, 1};
};

/// By convention a Disc is stable, a Ring unstable, a Half a saddle or semistable, and a Target neutral.
enum class Shape { Disc, Ring, Half, Target, Square, Diamond, Triangle, Cross, RightHalf };

struct Markers {
  std::vector<Point> points;
  Shape shape = Shape::Disc;
  Colour colour = Colour::Ink;
  double radius = 4.5; ///< in points
  Phrase tag;          ///< written beside the first
};

/// Many small dots, such as an orbit diagram. A million are fine.
struct Cloud {
  std::vector<Point> points;
  Colour colour = Colour::Ink;
  double radius = 0.4;
};

/// Arrows of one length on the page, each centred on its place.
struct Arrows {
  struct Arrow {
    Point at, direction;
  };
  std::vector<Arrow> arrows;
  Colour colour = Colour::Grey;
  double length = 11; ///< in points; 0 for heads alone
};

/// A polygon filled with a light tint. For the band between two curves, go out along one and back along the other.
struct Band {
  std::vector<Point> outline;
  Colour colour = Colour::Blue;
};

/// Cells in light tints, which differ in lightness too. They are evenly spaced on the page, so on a logarithmic axis
/// they are evenly spaced in the logarithm.
struct Raster {
  struct Category {
    Phrase label;
    Colour colour = Colour::Blue;
  };
  Extent x, y; ///< the outer edges
  std::size_t columns = 0, rows = 0;
  std::vector<int> cells; ///< by rows from the bottom: an index into `categories`, or -1 for blank
  std::vector<Category> categories;
};

/// Text centred on a point.
struct Note {
  Point at;
  Phrase text;
  Colour colour = Colour::Grey;
};

struct Layer {
  std::variant<Curve, Level, Markers, Cloud, Arrows, Band, Raster, Note> mark;
  Phrase label;     ///< its entry in the legend; equal labels share one
  std::string role; ///< its class in SVG, for style sheets and tests: "nullcline", "equilibrium stable"
};

struct Axis {
  Phrase label;
  std::optional<Expr> name; ///< the symbol by which `on` and `using log` refer to it
  /// An end that is left out fits the data.
  std::optional<double> low, high;
  bool from_zero = false; ///< a fitted window includes 0
  bool whole = false;     ///< ticks at whole numbers only
  bool bare = false;      ///< no ticks, for an axis that only stacks things
  bool log = false;
};

/// An axis labelled with a symbol of the model.
Axis axis_of(const Expr& name);

struct Panel {
  Axis x, y;
  std::vector<Layer> layers; ///< from the back to the front
  double weight = 1;         ///< its share of the height

  Panel& add(decltype(Layer::mark) mark, Phrase label = {}, std::string role = {});
};

struct Live;

struct Figure {
  Phrase title;
  Phrase description; ///< what it shows, for those who cannot see it
  /// From the top down. They share the horizontal axis of the last, and one legend, which stands outside them.
  std::vector<Panel> panels;
  double width = 480, height = 340; ///< in points, without the legend and the title
  /// Of the whole figure, when the user chose it: in pixels for PNG and SVG, and in points for PDF.
  std::optional<Point> size;
  std::vector<std::string> states;  ///< as in MathStyle
  std::shared_ptr<const Live> live; ///< what a page needs to draw it again with other values
};

} // namespace pop::figure
