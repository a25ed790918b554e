// Periodic orbits of a map. On a line, the graph of each iterate is resolved fold by fold and its crossings of the
// diagonal are solved. In more dimensions Newton's method starts from stretches of orbits, until it finds no more.
#include "analysis/cycles/setting.hpp"
#include "support/budget.hpp"

#include <algorithm>
#include <cmath>

namespace pop::cycles {
namespace {

using namespace continuation;
using Itinerary = std::vector<Vector>;

Point loop_through(const Itinerary& points, std::size_t first, std::size_t period, double value) {
  const auto count = static_cast<double>(period);
  return loop_from([&](double phase) { return points[first + std::lround(phase * count)]; }, {}, count, value);
}

/// Ends early where the orbit leaves the domain or the range of a double.
Itinerary iterate(Face& face, Vector coordinates, std::size_t generations) {
  Itinerary points;
  for (; points.size() <= generations && all_finite(coordinates); coordinates = face.velocity(coordinates))
    points.push_back(coordinates);
  return points;
}

class Line {
public:
  Line(const Setting& setting, const Support& support, Collection& found)
      : setting_(setting), curve_(setting.face(support), setting.scales), found_(found),
        longest_(static_cast<std::size_t>(setting.longest_period)),
        size_(setting.scales.states[curve_.face().present()[0]]) {}

  void search() {
    constexpr int cells = 600;
    const bool logarithmic = curve_.face().is_logarithmic(0);
    const auto place = [&](int cell) {
      const double stretched = std::sinh((logarithmic ? 3.5 : 7) * (2.0 * cell / cells - 1) + 1e-3);
      return sample(logarithmic ? std::log(size_) + stretched : size_ * stretched);
    };
    for (int cell = 0; cell < cells; ++cell) scan(place(cell), place(cell + 1), 0);
  }

private:
  /// A point and its images, then NaN.
  Vector sample(double coordinate) {
    Vector images;
    for (const Vector& point : iterate(curve_.face(), {coordinate}, longest_)) images.push_back(point[0]);
    images.resize(longest_ + 1, not_a_number);
    return images;
  }

  /// A bounded scale, on which points far out are close together.
  double squashed(double coordinate) const {
    return std::atan(curve_.face().is_logarithmic(0) ? std::exp(coordinate) / size_ : coordinate / size_);
  }

  bool is_resolved(const Vector& left, const Vector& middle, const Vector& right, int depth) const {
    for (std::size_t i = 1; i <= longest_; ++i) {
      if (std::isnan(left[i]) != std::isnan(right[i])) return depth > 24;
      const double a = squashed(left[i]), b = squashed(middle[i]), c = squashed(right[i]);
      if (std::abs(a - b) + std::abs(b - c) > 0.05) return false;
      // Two crossings hide where the graph bends more than its distance from the diagonal.
      const double before = left[i] - left[0], between = middle[i] - middle[0], after = right[i] - right[0];
      if (std::abs(before - 2 * between + after) > std::max(1e-12, std::abs(between))) return false;
    }
    return true;
  }

  void scan(const Vector& left, const Vector& right, int depth) {
    check_budget();
    const Vector middle = sample((left[0] + right[0]) / 2);
    if (depth < 40 && !is_resolved(left, middle, right, depth)) {
      scan(left, middle, depth + 1);
      scan(middle, right, depth + 1);
      return;
    }
    for (std::size_t period = 2; period <= longest_; ++period) {
      solve(left, middle, period);
      solve(middle, right, period);
    }
  }

  /// Each orbit is solved at its greatest point alone.
  void solve(const Vector& left, const Vector& right, std::size_t period) {
    const double before = left[period] - left[0], after = right[period] - right[0];
    if (!(before * after <= 0) || (found_.has_family && std::abs(before) + std::abs(after) < 1e-13)) return;
    for (std::size_t i = 1; i < period; ++i)
      if (std::min(squashed(left[i]), squashed(right[i])) > squashed(right[0]) + 0.05) return;
    Vector images = left;
    const auto gap = [&](double s) {
      images = sample(left[0] + s * (right[0] - left[0]));
      return images[period] - images[0];
    };
    if (before != 0) find_zero(gap, before, after, 1e-9);
    if (!(std::abs(images[period] - images[0]) < 1e-4 * (1 + std::abs(images[0])))) return;
    if (*std::max_element(images.begin() + 1, images.begin() + static_cast<long>(period)) >= images[0] - 1e-7) return;
    found_.has_family |= std::abs(before) + std::abs(after) < 1e-14 && right[0] - left[0] > 1e-4;
    Itinerary points;
    for (const double image : images) points.push_back({image});
    found_.add(setting_, refine(curve_, loop_through(points, 0, period, setting_.value())));
  }

  const Setting& setting_;
  LoopCurve curve_;
  Collection& found_;
  std::size_t longest_;
  double size_;
};

/// Orbits from the declared start, from beside each fixed point and from all over the face.
std::vector<Itinerary> explore(const Setting& setting, Face& face) {
  std::vector<Itinerary> orbits;
  const auto follow = [&](const Vector& coordinates, std::size_t generations) {
    orbits.push_back(iterate(face, coordinates, generations));
  };
  const std::size_t longest = setting.thorough ? 4000 : 300;
  const auto declared = declared_start(setting.family.system());
  if (declared && setting.family.support(*declared) == face.support()) follow(face.coordinates_of(*declared), longest);
  for (const Vector& rest : setting.rests) {
    if (setting.family.support(rest) != face.support()) continue;
    const Vector nudge = entrywise(spread_point(0, face.size()), setting.scales.of_coordinates(face, rest));
    for (const double side : {0.01, -0.01}) follow(moved(face.coordinates_of(rest), side, nudge), longest);
  }
  for (std::size_t i = 0; i < (setting.thorough ? 200U : 20U); ++i)
    follow(face.coordinates_of(sample_state(setting.family, face.support(), setting.scales.states, i, 6)), 100);
  return orbits;
}

/// The stretches of this length that come nearest to closing, one for each cell in which they start.
std::vector<Point> nearly_closed(const Setting& setting, const Face& face, const std::vector<Itinerary>& orbits,
                                 std::size_t period) {
  struct Stretch {
    double gap;
    const Itinerary* orbit;
    std::size_t first;
  };
  const Vector sizes = setting.scales.of_coordinates(face, setting.scales.states);
  const double cell = 0.2 / static_cast<double>(period);
  std::map<Vector, Stretch> by_cell;
  for (const Itinerary& orbit : orbits)
    for (std::size_t first = 0; first + period < orbit.size(); ++first) {
      Stretch stretch{0, &orbit, first};
      Vector key;
      for (std::size_t i = 0; i < sizes.size(); ++i) {
        stretch.gap += std::abs(orbit[first + period][i] - orbit[first][i]) / sizes[i];
        key.push_back(std::floor(orbit[first][i] / (sizes[i] * cell)));
      }
      Stretch& best = by_cell.try_emplace(std::move(key), stretch).first->second;
      if (stretch.gap < best.gap) best = stretch;
    }
  std::vector<Stretch> stretches;
  for (const auto& [key, stretch] : by_cell) stretches.push_back(stretch);
  std::ranges::stable_sort(stretches, {}, &Stretch::gap);
  stretches.resize(std::min<std::size_t>(stretches.size(), setting.thorough ? 1500 : 60));
  std::vector<Point> guesses;
  for (const Stretch& stretch : stretches)
    guesses.push_back(loop_through(*stretch.orbit, stretch.first, period, setting.value()));
  return guesses;
}

/// A loop of unrelated points reaches orbits that no stretch of a real one comes near.
Point scattered_loop(const Setting& setting, const Face& face, std::size_t period, std::size_t attempt) {
  Itinerary points;
  for (std::size_t i = 0; i < period; ++i) {
    const std::size_t index = (attempt * period + i) * (attempt + i + 3) % 10007;
    points.push_back(
        face.coordinates_of(sample_state(setting.family, face.support(), setting.scales.states, index, 4)));
  }
  return loop_through(points, 0, period, setting.value());
}

} // namespace

void search_map(const Setting& setting, const Support& support, Collection& found) {
  LoopCurve curve(setting.face(support), setting.scales);
  Face& face = curve.face();
  if (face.size() == 1) return Line(setting, support, found).search();
  const std::vector<Itinerary> orbits = explore(setting, face);
  for (std::size_t period = 2; static_cast<double>(period) <= setting.longest_period; ++period) {
    for (Point& guess : nearly_closed(setting, face, orbits, period))
      found.add(setting, refine(curve, std::move(guess)));
    const std::size_t patience = setting.thorough ? 300 : 15;
    for (std::size_t attempt = 0, last_new = 0; attempt < patience + 3 * last_new; ++attempt)
      if (found.add(setting, refine(curve, scattered_loop(setting, face, period, attempt)))) last_new = attempt;
  }
}

} // namespace pop::cycles
