#include "report/figure/scale.hpp"

#include <algorithm>
#include <cstdio>

namespace pop::figure {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// Beyond this the length of a window could overflow.
constexpr double largest = 1e300;

/// Gathers the values that a window must hold, as logarithms on a logarithmic axis.
class Fit {
public:
  explicit Fit(const Axis& axis) : axis_(axis) {}

  /// A padded value stays clear of the frame.
  void hold(double value, bool padded) {
    if (!std::isfinite(value) || (axis_.log && value <= 0)) return;
    Extent& extent = padded ? padded_ : tight_;
    extent = {std::min(extent.low, warp(value)), std::max(extent.high, warp(value))};
  }

  Scale scale() const {
    const std::optional<double> low = end(axis_.low), high = end(axis_.high);
    Extent all{std::min(padded_.low, tight_.low), std::max(padded_.high, tight_.high)};
    if (all.low > all.high) all = {0, 1};
    const bool from_zero = axis_.from_zero && !axis_.log;
    if (from_zero) all = {std::min(all.low, 0.0), std::max(all.high, 0.0)};
    all = {low.value_or(all.low), high.value_or(all.high)};

    const double margin = 0.05 * std::max(all.length(), 0.0);
    Extent window{std::min(all.low, padded_.low - margin), std::max(all.high, padded_.high + margin)};
    // A population axis does not go below 0 for the sake of a margin.
    if (from_zero && all.low == 0) window.low = 0;
    window = {low.value_or(window.low), high.value_or(window.high)};

    const double size = std::max(std::abs(window.low), std::abs(window.high));
    if (!(window.length() > 1e-11 * size)) {
      const double room = size > 0 && !axis_.log ? 0.1 * size : 1;
      if (high && !low)
        window = {*high - room, *high};
      else if (low || (from_zero && size == 0))
        window.high = window.low + room;
      else
        window = {window.low - room, window.high + room};
    }
    if (axis_.log) window = {std::pow(10, std::max(window.low, -305.0)), std::pow(10, std::min(window.high, 305.0))};
    return {window, axis_.log, axis_.whole, axis_.bare};
  }

private:
  double warp(double value) const {
    return axis_.log ? std::log10(std::clamp(value, 1 / largest, largest)) : std::clamp(value, -largest, largest);
  }
  std::optional<double> end(const std::optional<double>& given) const {
    if (!given || !std::isfinite(*given) || (axis_.log && *given <= 0)) return std::nullopt;
    return warp(*given);
  }

  const Axis& axis_;
  Extent padded_{infinity, -infinity}, tight_{infinity, -infinity};
};

/// How near to the frame a point may come.
enum class Margin { None, Vertical, Both };

void each_point(const Layer& layer, const std::function<void(Point, Margin)>& visit) {
  const auto all = [&](const std::vector<Point>& points, Margin margin) {
    for (const Point& point : points) visit(point, margin);
  };
  if (const auto* curve = std::get_if<Curve>(&layer.mark))
    all(curve->points, curve->arrows ? Margin::Both : Margin::Vertical);
  if (const auto* markers = std::get_if<Markers>(&layer.mark)) all(markers->points, Margin::Both);
  if (const auto* cloud = std::get_if<Cloud>(&layer.mark)) all(cloud->points, Margin::Vertical);
  if (const auto* band = std::get_if<Band>(&layer.mark)) all(band->outline, Margin::Vertical);
  if (const auto* raster = std::get_if<Raster>(&layer.mark))
    all({{raster->x.low, raster->y.low}, {raster->x.high, raster->y.high}}, Margin::None);
}

std::string decimal(double value, int places) {
  std::array<char, 64> digits{};
  std::snprintf(digits.data(), digits.size(), "%.*f", std::clamp(places, 0, 20), std::abs(value));
  return (value < 0 ? "−" : "") + std::string(digits.data());
}

int decade_of(double value) { return static_cast<int>(std::floor(std::log10(value) + 1e-9)); }

Runs times_power(const std::string& mantissa, int exponent) {
  return {{mantissa == "1" ? "10" : mantissa + "×10"}, {decimal(exponent, 0), false, true}};
}

/// The nearest of 1, 2 and 5 times a power of ten.
double round_step(double rough) {
  const double unit = std::pow(10, decade_of(rough)), multiple = rough / unit;
  return unit * (multiple < 1.5 ? 1 : multiple < 3.2 ? 2 : multiple < 7.2 ? 5 : 10);
}

std::vector<Tick> even_ticks(Extent window, double count, bool whole) {
  const double step = std::max(round_step(window.length() / count), whole ? 1.0 : 0.0);
  const int top = decade_of(std::max(std::abs(window.low), std::abs(window.high)));
  const int exponent = top >= 6 || top < -4 ? top : 0;
  std::vector<Tick> ticks;
  const double first = std::ceil(window.low / step - 1e-9);
  for (int i = 0; i < 100 && first + i <= window.high / step + 1e-9; ++i) {
    const double value = (first + i) * step;
    const std::string digits = decimal(value / std::pow(10, exponent), exponent - decade_of(step));
    ticks.push_back({value, value == 0 ? Runs{{"0"}} : exponent == 0 ? Runs{{digits}} : times_power(digits, exponent)});
  }
  return ticks;
}

std::vector<Tick> decade_ticks(Extent window, double count) {
  const int first = decade_of(window.low), last = decade_of(window.high);
  const double decades = std::log10(window.high) - std::log10(window.low);
  const int stride = std::max(1, static_cast<int>(round_step(decades / count)));
  const bool short_numbers = first >= -4 && last <= 4;
  std::vector<Tick> ticks;
  for (int decade = first; decade <= last; ++decade)
    for (int multiple = 1; multiple <= (decades <= 8 ? 9 : 1); ++multiple) {
      const double value = multiple * std::pow(10, decade);
      if (value < window.low * (1 - 1e-9) || value > window.high * (1 + 1e-9)) continue;
      const bool labelled = multiple == 1 ? decade % stride == 0 : decades < 2.5 && (multiple == 2 || multiple == 5);
      if (labelled)
        ticks.push_back(
            {value, short_numbers ? Runs{{decimal(value, -decade)}} : times_power(decimal(multiple, 0), decade)});
      else if (decades <= 40)
        ticks.push_back({value, {}});
    }
  return ticks;
}

} // namespace

double Scale::share(double value) const {
  if (!log) return (value - window.low) / window.length();
  if (value <= 0) return gap.x;
  return (std::log(value) - std::log(window.low)) / (std::log(window.high) - std::log(window.low));
}

std::vector<Tick> Scale::ticks(double count) const {
  if (bare) return {};
  count = std::clamp(count, 2.5, 12.0);
  return log && window.high > 8 * window.low ? decade_ticks(window, count) : even_ticks(window, count, whole);
}

Scale horizontal_scale(const Figure& figure) {
  Fit fit(figure.panels.back().x);
  for (const Panel& panel : figure.panels)
    for (const Layer& layer : panel.layers)
      each_point(layer, [&](Point point, Margin margin) { fit.hold(point.x, margin == Margin::Both); });
  return fit.scale();
}

Scale vertical_scale(const Panel& panel, const Scale& horizontal) {
  Fit fit(panel.y);
  for (const Layer& layer : panel.layers) {
    each_point(layer, [&](Point point, Margin margin) {
      if (margin == Margin::None || Extent{-1e-9, 1 + 1e-9}.contains(horizontal.share(point.x)))
        fit.hold(point.y, margin != Margin::None);
    });
    if (const auto* level = std::get_if<Level>(&layer.mark); level && !level->vertical) fit.hold(level->value, true);
  }
  return fit.scale();
}

} // namespace pop::figure
