// A figure in Unicode characters. Without colour, a letter on each curve ties it to the legend.
#include "report/figure/marks.hpp"
#include "report/figure/terminal.hpp"
#include "support/decode.hpp"

#include <algorithm>
#include <numbers>

namespace pop::figure {
namespace {

constexpr char32_t blank_braille = 0x2800;

std::u32string characters_of(const Runs& runs) { return code_points(plain(runs)); }
char32_t glyph_of(Shape shape) { return U"●○◐◎■◇▲×◑"[static_cast<int>(shape)]; }
char32_t shade_of(std::size_t category) { return U"░▓▒█▚▤▥▦"[category % 8]; }

std::string coloured(const std::string& text, Colour colour, bool enabled) {
  constexpr std::array codes{0, 245, 242, 32, 166, 36, 175, 214, 117, 185};
  if (!enabled || colour == Colour::Ink) return text;
  return "\x1b[38;5;" + std::to_string(codes[static_cast<int>(colour)]) + 'm' + text + "\x1b[0m";
}

/// One panel. Its page is measured in dots, two across a character and four down.
class Grid {
public:
  Grid(int columns, int rows, const Scale& x, const Scale& y, const Writer& writer)
      : columns_(columns), rows_(rows), view_{{0.5, 0.5, 2 * columns - 0.5, 4 * rows - 0.5}, x, y}, writer_(writer),
        cells_(columns * rows) {}

  void draw(const Curve& curve) {
    const int period = curve.pen.dash == Dash::Solid                           ? 1
                       : curve.pen.dash == Dash::Dotted || curve.pen.width < 1 ? 4
                                                                               : 6;
    for (const Line& line : view_.lines(curve.points, 0.1))
      for (const Station& station : stations(line, 0.5))
        if (std::fmod(station.distance, period) < (period == 4 ? 0.5 : 4)) dot(station.at, curve.pen.colour);
  }
  void draw(const Level& level) {
    const Extent x = view_.x.window, y = view_.y.window;
    if (level.vertical)
      draw(Curve{{{level.value, y.low}, {level.value, y.high}}, level.pen});
    else
      draw(Curve{{{x.low, level.value}, {x.high, level.value}}, level.pen});
  }
  void draw(const Markers& markers) {
    for (const Point& point : markers.points) put(view_.place(point), {glyph_of(markers.shape), markers.colour, true});
  }
  void draw(const Cloud& cloud) {
    for (const Point& point : cloud.points) dot(view_.place(point), cloud.colour);
  }
  void draw(const Arrows& arrows) {
    std::vector<Point> drawn;
    for (const Arrows::Arrow& arrow : arrows.arrows) {
      const Point at = view_.place(arrow.at), heading = view_.heading(arrow);
      if (!std::isfinite(norm(heading)) || std::ranges::any_of(drawn, [&](Point p) { return norm(p - at) < 13; }))
        continue;
      drawn.push_back(at);
      const long eighth = std::lround(std::atan2(-heading.y, heading.x) * 4 / std::numbers::pi) + 8;
      put(at, {U"→↗↑↖←↙↓↘"[eighth % 8], arrows.colour, arrows.length == 0});
    }
  }
  void draw(const Band& band) { draw(Curve{band.outline, {band.colour, Dash::Dotted}}); }
  void draw(const Raster& raster) {
    const Point low = view_.place({raster.x.low, raster.y.low}), high = view_.place({raster.x.high, raster.y.high});
    for (int j = 0; j < rows_; ++j)
      for (int i = 0; i < columns_; ++i) {
        const Point at{2 * i + 1.0, 4 * j + 2.0};
        const double column = (at.x - low.x) / (high.x - low.x) * raster.columns,
                     row = (at.y - low.y) / (high.y - low.y) * raster.rows;
        if (!(column >= 0 && column < raster.columns && row >= 0 && row < raster.rows)) continue;
        const int category =
            raster.cells[static_cast<std::size_t>(row) * raster.columns + static_cast<std::size_t>(column)];
        if (category >= 0) put(at, {shade_of(category), raster.categories[category].colour});
      }
  }
  void draw(const Note& note) {
    const std::u32string text = characters_of(writer_(note.text));
    for (std::size_t i = 0; i < text.size(); ++i)
      put(view_.place(note.at) + Point{2.0 * i - text.size(), 0}, {text[i], note.colour, true});
  }

  /// Puts a letter on the curve, off the frame if it can.
  void key(const Curve& curve, char32_t letter) {
    std::vector<Station> places;
    for (const Line& line : view_.lines(curve.points, 0.1))
      for (const Station& station : stations(line, 2))
        if (const Cell* cell = cell_at(station.at); cell && !cell->fixed) places.push_back(station);
    places = clear_of_frame(places, view_.frame.grown(-2));
    if (!places.empty()) put(places[places.size() * (3 + letter % 3) / 7].at, {letter, curve.pen.colour, true});
  }

  std::string row(int j, bool colour) const {
    std::string out;
    const Cell* row = &cells_[j * columns_];
    int end = columns_;
    while (end > 0 && row[end - 1].glyph == ' ') --end;
    for (int from = 0, to = 0; from < end; from = to) {
      std::u32string run;
      while (to < end && row[to].colour == row[from].colour) run += row[to++].glyph;
      out += coloured(to_utf8(run), row[from].colour, colour);
    }
    return out;
  }

private:
  struct Cell {
    char32_t glyph = ' ';
    Colour colour = Colour::Ink;
    bool fixed = false; ///< no line is drawn over it
  };

  Cell* cell_at(Point at) {
    if (!view_.frame.grown(0.4).contains(at)) return nullptr;
    return &cells_[static_cast<int>(at.y) / 4 * columns_ + static_cast<int>(at.x) / 2];
  }
  void put(Point at, Cell content) {
    if (Cell* cell = cell_at(at)) *cell = content;
  }
  void dot(Point at, Colour colour) {
    constexpr std::array<char32_t, 8> bits{0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80};
    Cell* cell = cell_at(at);
    if (!cell || cell->fixed) return;
    if ((cell->glyph & ~0xFFU) != blank_braille) cell->glyph = blank_braille;
    cell->glyph |= bits[static_cast<int>(at.y) % 4 * 2 + static_cast<int>(at.x) % 2];
    cell->colour = colour;
  }

  int columns_, rows_;
  View view_;
  const Writer& writer_;
  std::vector<Cell> cells_;
};

std::string spaces(long count) { return std::string(std::max(count, 0L), ' '); }

std::string centred(const std::u32string& text, int left, int width) {
  return text.empty() ? "" : spaces(left + (width - static_cast<long>(text.size())) / 2) + to_utf8(text) + '\n';
}

/// The labelled ticks, by the cell in which each falls.
std::map<int, std::u32string> tick_cells(const Scale& scale, double count, int cells, int dots) {
  std::map<int, std::u32string> labels;
  for (const Tick& tick : scale.ticks(count))
    if (!tick.label.empty())
      labels[static_cast<int>(std::lround(scale.share(tick.value) * (dots * cells - 1))) / dots] =
          characters_of(tick.label);
  return labels;
}

std::string horizontal_axis(const Scale& scale, int left, int columns, bool labelled) {
  std::u32string rule(columns, U'─'), labels;
  for (const auto& [column, label] : tick_cells(scale, columns / 12.0, columns, 2)) {
    rule[column] = U'┬';
    const long start = left + 1 + column - static_cast<long>(label.size()) / 2;
    if (start > static_cast<long>(labels.size())) labels += std::u32string(start - labels.size(), ' ') + label;
  }
  return spaces(left) + "└" + to_utf8(rule) + '\n' + (labelled ? to_utf8(labels) + '\n' : "");
}

std::pair<std::u32string, Colour> sample_of(const LegendEntry& entry) {
  const auto& mark = entry.layer->mark;
  const auto line = [](const Pen& pen) {
    return std::pair{std::u32string(pen.dash == Dash::Solid    ? U"⠒⠒⠒"
                                    : pen.dash == Dash::Dotted ? U"⠂⠂⠂"
                                                               : U"⠒ ⠒"),
                     pen.colour};
  };
  if (const auto* curve = std::get_if<Curve>(&mark)) return line(curve->pen);
  if (const auto* level = std::get_if<Level>(&mark)) return line(level->pen);
  if (const auto* band = std::get_if<Band>(&mark)) return line({band->colour, Dash::Dotted});
  if (const auto* markers = std::get_if<Markers>(&mark)) return {{glyph_of(markers->shape)}, markers->colour};
  if (const auto* cloud = std::get_if<Cloud>(&mark)) return {U"⠪", cloud->colour};
  if (const auto* raster = std::get_if<Raster>(&mark))
    return {{shade_of(entry.category)}, raster->categories[entry.category].colour};
  return {U"→", Colour::Grey};
}

using Keys = std::map<const Layer*, char32_t>;

std::string legend_rows(const std::vector<LegendEntry>& entries, const Keys& keys, const Terminal& terminal) {
  std::string out;
  std::size_t used = 0;
  for (const LegendEntry& entry : entries) {
    auto [sample, colour] = sample_of(entry);
    if (keys.contains(entry.layer)) sample[1] = keys.at(entry.layer);
    const std::u32string label = characters_of(entry.label);
    const std::size_t length = sample.size() + label.size() + 4;
    if (used > 0 && used + length > static_cast<std::size_t>(terminal.columns)) {
      out += '\n';
      used = 0;
    }
    out += "   " + coloured(to_utf8(sample), colour, terminal.colour) + ' ' + to_utf8(label);
    used += length;
  }
  return out.empty() ? out : out + '\n';
}

} // namespace

std::string to_characters(const Figure& figure, const Terminal& terminal, Language language) {
  const Writer writer{language, figure.states};
  const std::vector<LegendEntry> entries = legend_of(figure, writer);
  Keys keys;
  for (const LegendEntry& entry : entries)
    if (const auto* curve = std::get_if<Curve>(&entry.layer->mark);
        !terminal.colour && curve && !curve->points.empty() && keys.size() < 26)
      keys.emplace(entry.layer, U'A' + keys.size());
  if (keys.size() == 1) keys.clear();

  const Scale horizontal = horizontal_scale(figure);
  const int width = std::clamp(terminal.columns, 32, 100) - 4;
  double weights = 0;
  int left = 0;
  for (const Panel& panel : figure.panels) {
    weights += panel.weight;
    for (const Tick& tick : vertical_scale(panel, horizontal).ticks(12))
      left = std::max(left, static_cast<int>(characters_of(tick.label).size()) + 1);
  }
  const int columns = std::max(width - left, 10);
  std::string out = centred(characters_of(writer(figure.title)), left, columns);
  for (const Panel& panel : figure.panels) {
    const int rows =
        std::clamp(static_cast<int>(0.4 * columns * figure.height / figure.width * panel.weight / weights), 5, 26);
    const Scale vertical = vertical_scale(panel, horizontal);
    Grid grid(columns, rows, horizontal, vertical, writer);
    // Thin grey curves only fill a picture out, and at this resolution they would bury it.
    for (const Layer& layer : panel.layers)
      if (!layer.role.ends_with("background")) std::visit([&](const auto& mark) { grid.draw(mark); }, layer.mark);
    for (const Layer& layer : panel.layers)
      if (keys.contains(&layer)) grid.key(std::get<Curve>(layer.mark), keys[&layer]);
    out += centred(characters_of(writer(panel.y.label)), left, 1);
    auto labels = tick_cells(vertical, rows / 4.0, rows, 4);
    for (int j = 0; j < rows; ++j) {
      const std::u32string& label = labels[rows - 1 - j];
      out += spaces(left - 1 - static_cast<long>(label.size())) + to_utf8(label) + (label.empty() ? " │" : " ┤") +
             grid.row(j, terminal.colour) + '\n';
    }
    out += horizontal_axis(horizontal, left, columns, &panel == &figure.panels.back());
  }
  return out + centred(characters_of(writer(figure.panels.back().x.label)), left, columns) +
         legend_rows(entries, keys, terminal);
}

} // namespace pop::figure
