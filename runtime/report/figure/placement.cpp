#include "report/figure/placement.hpp"

#include <algorithm>

namespace pop::figure {
namespace {

constexpr double cell = 3;

} // namespace

Placement::Placement(const Box& frame)
    : frame_(frame), columns_(static_cast<int>(frame.width() / cell) + 1),
      rows_(static_cast<int>(frame.height() / cell) + 1), ink_(columns_ * rows_) {}

void Placement::each_cell(const Box& box, const std::function<void(double&)>& visit) {
  const auto column = [&](double x) { return std::clamp(static_cast<int>((x - frame_.left) / cell), 0, columns_ - 1); };
  const auto row = [&](double y) { return std::clamp(static_cast<int>((y - frame_.top) / cell), 0, rows_ - 1); };
  for (int j = row(box.top); j <= row(box.bottom); ++j)
    for (int i = column(box.left); i <= column(box.right); ++i) visit(ink_[j * columns_ + i]);
}

void Placement::cover(const Box& box, double weight) {
  each_cell(box, [&](double& ink) { ink = std::max(ink, weight); });
}

void Placement::cover(const Line& line, double weight) {
  for (const Station& station : stations(line, cell))
    cover(Box{station.at.x, station.at.y, station.at.x, station.at.y}, weight);
}

std::optional<Box> Placement::place_label(Point size, const std::vector<Station>& places, double clearance) {
  std::optional<Box> best;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < places.size(); ++i)
    for (const double side : {1.0, -1.0}) {
      const Point normal = side * Point{places[i].heading.y, -places[i].heading.x};
      const double reach = (std::abs(normal.x) * size.x + std::abs(normal.y) * size.y) / 2 + clearance;
      const Point centre = places[i].at + reach * normal;
      const Box box{centre.x - size.x / 2, centre.y - size.y / 2, centre.x + size.x / 2, centre.y + size.y / 2};
      if (!frame_.grown(-2).contains({box.left, box.top}) || !frame_.grown(-2).contains({box.right, box.bottom}))
        continue;
      // Earlier places win a tie, and so do those with some air around them.
      double cost = 0.5 * static_cast<double>(i) / static_cast<double>(places.size());
      each_cell(box, [&](const double& ink) { cost += ink; });
      each_cell(box.grown(7), [&](const double& ink) { cost += 0.08 * ink; });
      if (cost < least) {
        least = cost;
        best = box;
      }
    }
  if (best) cover(*best, 20);
  return best;
}

std::vector<Station> Placement::place_arrowheads(const Line& line) {
  constexpr double first = 45, spacing = 170, apart = 20, shortest = 22;
  constexpr std::size_t most = 4;
  const std::vector<Station> along = stations(line, 4);
  std::vector<Station> heads;
  if (along.empty() || along.back().distance < shortest) return heads;
  double next = std::min(first, along.back().distance / 2);
  for (const Station& station : along) {
    if (station.distance < next || station.distance > along.back().distance - 8) continue;
    if (std::ranges::any_of(reserved_, [&](Point other) { return norm(other - station.at) < apart; })) continue;
    heads.push_back(station);
    reserve(station.at);
    next = station.distance + spacing;
    if (heads.size() == most) break;
  }
  return heads;
}

} // namespace pop::figure
