#include "report/figure/drawing.hpp"

#include "report/figure/live.hpp"
#include "report/figure/marks.hpp"

#include <algorithm>
#include <numeric>

namespace pop::figure {
namespace {

constexpr double tick_size = 11, label_size = 13, title_size = 14, legend_size = 11;
constexpr double tick_length = 4, edge = 8, panel_gap = 14;

double widest(const std::vector<Tick>& ticks) {
  double width = 0;
  for (const Tick& tick : ticks) width = std::max(width, width_of(tick.label, tick_size));
  return width;
}

std::vector<Tick> vertical_ticks(const View& view) { return view.y.ticks(view.frame.height() / 48); }

std::vector<Tick> horizontal_ticks(const View& view) {
  const double room = std::max(62.0, 1.6 * widest(view.x.ticks(6)) + 12);
  return view.x.ticks(view.frame.width() / room);
}

Group draw_ticks(const View& view, bool lowest) {
  Group group{"ticks", {}};
  Path marks{{}, {.stroke = rgb(Colour::Ink), .width = 0.8}};
  const Box& frame = view.frame;
  for (const Tick& tick : horizontal_ticks(view)) {
    const double x = frame.left + view.x.share(tick.value) * frame.width();
    marks.lines.push_back({{x, frame.bottom}, {x, frame.bottom + tick_length / (tick.label.empty() ? 2 : 1)}});
    if (lowest && !tick.label.empty()) group.shapes.emplace_back(Text{{x, frame.bottom + 18}, tick.label, tick_size});
  }
  for (const Tick& tick : vertical_ticks(view)) {
    const double y = frame.bottom - view.y.share(tick.value) * frame.height();
    marks.lines.push_back({{frame.left - tick_length / (tick.label.empty() ? 2 : 1), y}, {frame.left, y}});
    if (!tick.label.empty())
      group.shapes.emplace_back(Text{{frame.left - 8, y + 4}, tick.label, tick_size, Text::Anchor::End});
  }
  group.shapes.emplace_back(std::move(marks));
  return group;
}

/// One letter or two read better upright than turned.
bool stands_upright(const Runs& label) { return width_of(label, label_size) < 19; }

Group draw_axes(const Panel& panel, const Box& frame, bool lowest, const Writer& writer) {
  Group group{"axes", {}};
  Line outline = frame.outline();
  outline.push_back(outline.front());
  group.shapes.emplace_back(Path{{outline}, {.stroke = rgb(Colour::Ink), .width = 0.8}});
  const Point middle{(frame.left + frame.right) / 2, (frame.top + frame.bottom) / 2};
  if (lowest)
    group.shapes.emplace_back(
        Text{{middle.x, frame.bottom + 36}, shortened(writer(panel.x.label), label_size, frame.width()), label_size});
  const Runs label = writer(panel.y.label);
  const double size = width_of(label, label_size) > frame.height() ? tick_size : label_size;
  if (stands_upright(label))
    group.shapes.emplace_back(Text{{edge + 7, middle.y + 4}, label, size});
  else
    group.shapes.emplace_back(Text{.at = {edge + 11, middle.y},
                                   .runs = shortened(label, size, frame.height() + 2 * panel_gap),
                                   .size = size,
                                   .upward = true});
  return group;
}

/// Where each row ends: as few rows as fit, made as even as they can be.
std::vector<std::size_t> even_rows(const std::vector<double>& lengths, double room) {
  const auto fill = [&](double limit) {
    std::vector<std::size_t> ends;
    double used = 0;
    for (std::size_t i = 0; i < lengths.size(); used += lengths[i++])
      if (used > 0 && used + lengths[i] > limit) {
        ends.push_back(i);
        used = 0;
      }
    ends.push_back(lengths.size());
    return ends;
  };
  const std::size_t count = fill(room).size();
  while (room > 10 && fill(room - 10).size() == count) room -= 10;
  return fill(room);
}

/// In centred rows below the panels, where it can cover nothing. Returns its lower edge.
double draw_legend(std::vector<LegendEntry> entries, double width, double top, Group& group) {
  constexpr double sample = 24, space = 6, between = 16, row_height = 18;
  constexpr std::size_t most = 30;
  if (entries.size() > most) {
    entries.resize(most);
    entries.back() = {{{"…"}}};
  }
  const double room = width - 2 * edge;
  const auto sample_of = [](const LegendEntry& entry) {
    return entry.layer && !std::holds_alternative<Markers>(entry.layer->mark) ? sample : 10;
  };
  const auto length_of = [&](const LegendEntry& entry) {
    return sample_of(entry) + space + width_of(entry.label, legend_size);
  };
  std::vector<double> lengths;
  for (LegendEntry& entry : entries) {
    entry.label = shortened(entry.label, legend_size, room - sample - space);
    lengths.push_back(length_of(entry) + between);
  }
  std::size_t to = 0;
  for (const std::size_t end : even_rows(lengths, room + between)) {
    const std::size_t from = std::exchange(to, end);
    const double length = std::accumulate(&lengths[from], &lengths[from] + (to - from), -between);
    double left = (width - length) / 2;
    for (std::size_t i = from; i < to; ++i) {
      const double right = left + sample_of(entries[i]);
      if (entries[i].layer) draw_sample(entries[i], {left, top + 3, right, top + 13}, group);
      group.shapes.emplace_back(Text{{right + space, top + 12}, entries[i].label, legend_size, Text::Anchor::Start});
      left += lengths[i];
    }
    top += row_height;
  }
  return top;
}

/// The frames fill the area, less what their labels need.
std::vector<View> arrange(const Figure& figure, const Box& area) {
  constexpr double above = 10, below = 44;
  double weights = 0;
  for (const Panel& panel : figure.panels) weights += panel.weight;
  const double count = static_cast<double>(figure.panels.size());
  const double height = std::max(area.height() - above - below - panel_gap * (count - 1), 20 * count);
  const Scale horizontal = horizontal_scale(figure);
  std::vector<View> views;
  double left = 0, top = area.top + above;
  for (const Panel& panel : figure.panels) {
    views.push_back(
        {{0, top, area.right, top + height * panel.weight / weights}, horizontal, vertical_scale(panel, horizontal)});
    top = views.back().frame.bottom + panel_gap;
    // A page that redraws the figure may need longer ticks.
    left = std::max(
        {left, edge + 30 + widest(vertical_ticks(views.back())), figure.live && figure.live->wanted ? 66.0 : 0.0});
  }
  const double right = area.right - std::max(16.0, widest(horizontal_ticks(views.back())) / 2 + 3);
  for (View& view : views)
    view.frame = {std::round(left), view.frame.top, std::max(std::round(right), left + 20), view.frame.bottom};
  return views;
}

} // namespace

Rgb rgb(Colour colour) {
  constexpr std::array<Rgb, 10> values{0x1A1A1A, 0x757575, 0xBDBDBD, 0x0072B2, 0xD55E00,
                                       0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0xF0E442};
  return values[static_cast<std::size_t>(colour)];
}

std::vector<double> dashes_of(const Pen& pen) {
  // Round caps lengthen each stroke by the width of the line.
  const double w = pen.width;
  switch (pen.dash) {
  case Dash::Dashed: return {5, 2.5 + w};
  case Dash::DashDot: return {7, 2 + w, 0.1, 2 + w};
  case Dash::Dotted: return {0.5, 1.8 + w};
  case Dash::LongDash: return {12, 3 + w};
  default: return {};
  }
}

Drawing lay_out(const Figure& figure, Language language) {
  const Writer writer{language, figure.states};
  const std::vector<LegendEntry> entries = legend_of(figure, writer);
  // The lettering of a large or a very small figure keeps its proportion.
  const double zoom = figure.size ? std::min(std::max(1.0, std::min(figure.size->x / 560, figure.size->y / 420)),
                                             std::min(figure.size->x, figure.size->y) / 260)
                                  : 1;
  Drawing drawing{.width = figure.size ? figure.size->x / zoom : figure.width,
                  .zoom = zoom,
                  .title = plain(writer(figure.title)),
                  .description = plain(writer(figure.description))};
  Group title{"title", {}}, legend{"legend", {}}, trial;
  double top = 0;
  for (const Runs& line : wrap(writer(figure.title), title_size, drawing.width - 2 * edge)) {
    if (title.shapes.size() == 6) break;
    top += top == 0 ? 24 : 18;
    title.shapes.emplace_back(Text{{drawing.width / 2, top - 3}, line, title_size});
  }
  const double legend_height = entries.empty() ? 0 : draw_legend(entries, drawing.width, 0, trial) + 6;
  drawing.height = figure.size ? figure.size->y / zoom : top + figure.height + legend_height;
  const std::vector<View> views = arrange(figure, {0, top, drawing.width, drawing.height - legend_height});
  for (std::size_t i = 0; i < views.size(); ++i) {
    const bool lowest = i + 1 == views.size();
    DrawnPanel panel{views[i],
                     {draw_axes(figure.panels[i], views[i].frame, lowest, writer), draw_ticks(views[i], lowest)}};
    std::ranges::move(draw_layers(figure.panels[i], views[i], writer), std::back_inserter(panel.groups));
    drawing.panels.push_back(std::move(panel));
  }
  if (!entries.empty()) draw_legend(entries, drawing.width, views.back().frame.bottom + 46, legend);
  drawing.surround = {std::move(title), std::move(legend)};
  return drawing;
}

} // namespace pop::figure
