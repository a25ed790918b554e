#include "analysis/portrait/track.hpp"

#include <algorithm>

namespace pop::portrait {
namespace {

/// A change smaller than this share of a state's range does not show.
constexpr double visible = 0.01;

double size_of(const State& x) {
  double size = 0;
  for (const double value : x) size = std::max(size, std::abs(value));
  return size;
}

struct Movement {
  std::vector<double> peaks; ///< their times
  double last = 0;           ///< when the state was last visibly away from its final value
};

Movement movement_of(const std::vector<double>& times, const std::vector<State>& states, std::size_t i) {
  const auto [low, high] = std::ranges::minmax_element(states, {}, [&](const State& x) { return x[i]; });
  const double range = (*high)[i] - (*low)[i], swing = visible * range;
  Movement movement;
  if (!(range > 1e-5 * std::max(std::abs((*low)[i]), std::abs((*high)[i])))) return movement;
  double turn = states[0][i];
  bool rising = false;
  for (std::size_t k = 0; k < times.size(); ++k) {
    const double value = states[k][i];
    if (std::abs(value - states.back()[i]) > swing) movement.last = times[std::min(k + 1, times.size() - 1)];
    const double progress = rising ? value - turn : turn - value;
    if (progress < -swing) {
      if (rising) movement.peaks.push_back(times[k]);
      rising = !rising;
    }
    if (progress > 0 || progress < -swing) turn = value;
  }
  return movement;
}

/// Eight swings of the slowest state, but no more than forty of the fastest.
Horizon horizon_of_bounded(const std::vector<double>& times, const std::vector<State>& states) {
  double settled = 0, eighth = 0, crowded = times.back();
  for (std::size_t i = 0; i < states[0].size(); ++i) {
    const Movement movement = movement_of(times, states, i);
    settled = std::max(settled, movement.last);
    if (movement.peaks.size() >= 8) eighth = std::max(eighth, movement.peaks[7]);
    if (movement.peaks.size() >= 40) crowded = std::min(crowded, movement.peaks[39]);
  }
  if (eighth == 0) return {settled > 0 ? 1.25 * settled : 10};
  if (settled < 0.7 * times.back()) return {std::min(1.1 * settled, 2 * eighth)};
  return {std::min(eighth, crowded), Horizon::Fate::Oscillates};
}

double rounded_up(double length) {
  const double unit = std::pow(10, std::floor(std::log10(length)));
  for (const double multiple : {1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0})
    if (length <= multiple * unit * 1.02) return multiple * unit;
  return 10 * unit;
}

/// Keeps the lowest and the highest point of each stretch, in their order.
class Envelope {
public:
  void add(Point point, long stretch) {
    if (stretch != stretch_ || !std::isfinite(point.y) || !std::isfinite(low_.y)) {
      flush();
      low_ = high_ = point;
      stretch_ = stretch;
    }
    if (point.y < low_.y) low_ = point;
    if (point.y > high_.y) high_ = point;
    last_ = point;
  }

  Line finish() {
    flush();
    if (!line_.empty() && line_.back().x != last_.x) line_.push_back(last_);
    return std::move(line_);
  }

private:
  void flush() {
    if (stretch_ < 0 || (!line_.empty() && !std::isfinite(line_.back().y) && !std::isfinite(low_.y))) return;
    if (high_.x < low_.x) std::swap(low_, high_);
    line_.push_back(low_);
    if (high_.x != low_.x) line_.push_back(high_);
  }

  Line line_;
  Point low_, high_, last_;
  long stretch_ = -1;
};

} // namespace

numeric::Ending follow(const Setting& setting, State x, double from, double to, const numeric::Stepping& stepping,
                       int pieces, const Visit& visit) {
  if (!visit(from, x)) return {numeric::Stop::Observer, from};
  const bool whole_steps = setting.system.is_map || numeric::has_fixed_step(stepping.method);
  State point(x.size());
  return numeric::Integrator(setting.field, stepping)
      .run(from, to, x, setting.parameters, [&](const numeric::Step& step) {
        const int count =
            whole_steps ? 1 : std::max(pieces, static_cast<int>(1000 * (step.to - step.from) / (to - from)));
        for (int i = 1; i < count; ++i) {
          const double t = std::lerp(step.from, step.to, static_cast<double>(i) / count);
          step.at(t, point.data());
          if (!visit(t, point)) return false;
        }
        point.assign(step.state.begin(), step.state.end());
        return visit(step.to, point);
      });
}

Horizon horizon(const Setting& setting, const State& start, double from) {
  double scale = size_of(start);
  for (const auto& equilibrium : setting.equilibria.isolated) scale = std::max(scale, size_of(equilibrium.at));
  if (scale == 0) scale = 1;
  const bool is_map = setting.system.is_map;
  std::vector<double> times;
  std::vector<State> states;
  std::optional<double> grown;
  const auto ending = follow(setting, start, from, from + (is_map ? 2000 : 1e15),
                             {.tolerance = 1e-7, .max_steps = 5000}, 3, [&](double t, const State& x) {
                               times.push_back(t - from);
                               states.push_back(x);
                               if (!grown && size_of(x) > 20 * scale) grown = t - from;
                               return size_of(x) < 1e12 * scale;
                             });
  Horizon found = horizon_of_bounded(times, states);
  const bool stopped = ending.failed() && ending.stop != numeric::Stop::StepLimit;
  if (grown && (ending.stop == numeric::Stop::Observer || ending.stop == numeric::Stop::BlowUp))
    found = {*grown, Horizon::Fate::Escapes, times.back() < 2 * *grown};
  else if (stopped && times.back() > 0 && found.length > 0.5 * times.back())
    found.length = 1.05 * times.back();
  if (is_map && found.fate != Horizon::Fate::Escapes)
    found.length = std::max(found.length, found.fate == Horizon::Fate::Oscillates ? 40.0 : 10.0);
  return found;
}

double end_time(const Settings& settings, const Timing& timing) {
  if (timing.to) return *timing.to;
  std::vector<double> lengths;
  double escape = std::numeric_limits<double>::infinity(), latest = escape;
  for (const Setting& setting : settings)
    for (const Start& start : setting.starts) {
      const Horizon found = horizon(setting, start.state, timing.from);
      if (found.fate == Horizon::Fate::Escapes) escape = std::min(escape, found.length);
      if (found.abrupt) latest = std::min(latest, found.length);
      lengths.push_back(found.length);
    }
  if (lengths.empty()) return timing.from + 10;
  // One slow run, as at a bifurcation, must not squeeze the others against the axis.
  std::ranges::sort(lengths);
  const double length = std::min({lengths.back(), 3 * lengths[(lengths.size() - 1) / 2], escape});
  if (settings.front().system.is_map) return timing.from + std::ceil(length == escape ? length : rounded_up(length));
  return timing.from + std::min(rounded_up(length), latest);
}

Chronicle chronicle(const Setting& setting, const State& start, const Timing& timing, std::size_t count,
                    const Quantities& quantities) {
  constexpr double stretches = 4000;
  std::vector<Envelope> envelopes(count);
  std::vector<double> values(count);
  Chronicle result;
  result.ending = follow(setting, start, timing.from, *timing.to, timing.stepping, 4, [&](double t, const State& x) {
    quantities(t, x, values);
    const auto stretch = static_cast<long>(std::ceil(stretches * (t - timing.from) / (*timing.to - timing.from)));
    for (std::size_t i = 0; i < count; ++i) envelopes[i].add({t, values[i]}, stretch);
    return true;
  });
  for (Envelope& envelope : envelopes) result.lines.push_back(envelope.finish());
  return result;
}

void cut_at_blow_up(std::vector<Line>& lines) {
  double usual = 0;
  for (const Line& line : lines)
    for (const Point& point : line)
      if (point.x <= std::lerp(line.front().x, line.back().x, 0.9)) usual = std::max(usual, std::abs(point.y));
  for (Line& line : lines)
    line.erase(std::ranges::find_if(line, [&](Point point) { return std::abs(point.y) > 3 * usual; }), line.end());
}

} // namespace pop::portrait
