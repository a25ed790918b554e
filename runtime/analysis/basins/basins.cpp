#include "analysis/basins/basins.hpp"

#include "analysis/orbit/forcing.hpp"
#include "numeric/ensemble.hpp"
#include "support/budget.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace pop::basins {
namespace {

using numeric::Stop;
using orbit::Kind;

/// A picture can tell no more apart, and a line of equilibria has no end of them.
constexpr std::size_t most_attractors = 7;
constexpr int most_rounds = 40, probes_per_round = 3;
/// For each start, on average.
constexpr long most_steps = 4000;
/// As shares of the window: how near an equilibrium a start must come, and the width of the cells that cover any other
/// attractor.
constexpr double point_tolerance = 1e-4, cover_width = 1.0 / 250;

class Mapper {
public:
  Mapper(const System& system, const std::array<Side, 2>& sides, unsigned threads)
      : system_(system), field_(system), parameters_(parameter_values(system)), threads_(threads), basins_{sides},
        season_(orbit::Forcing(system).period(parameters_)) {
    System started = system;
    for (const Side& side : sides) started.initial[side.state] = Expr(1);
    Vector start = initial_values(started);
    for (const double level : start) sizes_.push_back(std::max(std::abs(level), 1.0));
    for (const Side& side : sides) sizes_[side.state] = side.high - side.low;
    for (std::size_t cell = 0; cell < sides[0].cells * sides[1].cells; ++cell) {
      start[sides[0].state] = sides[0].centre(cell % sides[0].cells);
      start[sides[1].state] = sides[1].centre(cell / sides[0].cells);
      open_.push_back({cell, start});
    }
    basins_.cells.assign(open_.size(), Basins::undecided);
  }

  Basins map() {
    const auto allowed = static_cast<long>(open_.size()) * most_steps;
    double duration = season_.value_or(1) * (system_.is_map ? 32 : 4);
    try {
      for (int round = 0; round < most_rounds && !open_.empty() && steps_ < allowed; ++round, duration *= 2) {
        advance(duration);
        assign();
        for (int probe = 0; probe < probes_per_round && !open_.empty(); ++probe)
          discover(round * probes_per_round + probe);
      }
    } catch (const OutOfBudget&) {
      return std::move(basins_);
    }
    for (const Start& start : open_)
      if (crowded_) basins_.cells[start.cell] = Basins::elsewhere;
    return std::move(basins_);
  }

private:
  struct Start {
    std::size_t cell;
    Vector state;
    int candidate = Basins::undecided; ///< the attractor that it lay on after the last round
  };
  using Cell = std::vector<long>;

  void advance(double duration) {
    numeric::Ensemble ensemble{open_.size(), [&](std::size_t run, double* x, double* parameters) {
                                 std::ranges::copy(open_[run].state, x);
                                 std::ranges::copy(parameters_, parameters);
                               }};
    ensemble.from = is_autonomous(system_) ? 0 : time_;
    ensemble.to = ensemble.from + duration;
    ensemble.stepping = {.tolerance = 1e-7, .absolute = 1e-10 * std::ranges::min(sizes_), .max_steps = 50 * most_steps};
    ensemble.threads = threads_;
    const numeric::EnsembleResult result = numeric::run_ensemble(field_, ensemble);
    time_ += duration;
    for (std::size_t run = 0; run < open_.size(); ++run) {
      const numeric::Ending& ending = result.endings[run];
      steps_ += system_.is_map ? std::lround(duration) : ending.steps;
      Vector& state = open_[run].state;
      // A level that has only rounded to 0 can still recover.
      for (std::size_t i = 0; i < state.size(); ++i) {
        const bool faint =
            result.final(run)[i] == 0 && state[i] > 0 && ending.extinct.empty() && system_.nonnegative[i];
        state[i] = faint ? 1e-300 : result.final(run)[i];
      }
      if (ending.stop == Stop::BlowUp) basins_.cells[open_[run].cell] = index_of_infinity();
      if (ending.stop == Stop::LeftDomain || ending.stop == Stop::Undefined)
        basins_.cells[open_[run].cell] = Basins::stopped;
    }
  }

  int index_of_infinity() {
    const auto is_it = [](const Attractor& known) { return known.fate.kind == Kind::Unbounded; };
    if (std::ranges::none_of(basins_.attractors, is_it)) {
      basins_.attractors.push_back({{Kind::Unbounded}});
      covers_.emplace_back();
    }
    return static_cast<int>(std::ranges::find_if(basins_.attractors, is_it) - basins_.attractors.begin());
  }

  Cell cell_of(const Vector& state) const {
    Cell cell;
    for (const Side& side : basins_.sides)
      cell.push_back(std::lround(std::clamp(state[side.state] / (sizes_[side.state] * cover_width), -1e9, 1e9)));
    return cell;
  }

  bool lies_on(std::size_t index, const Vector& state) const {
    const orbit::Fate& fate = basins_.attractors[index].fate;
    if (fate.kind == Kind::Unbounded) return false;
    const double tolerance = fate.kind == Kind::Equilibrium ? point_tolerance : 10 * cover_width;
    for (std::size_t i = 0; i < state.size(); ++i)
      if (std::abs(state[i] - std::clamp(state[i], fate.min[i], fate.max[i])) > tolerance * sizes_[i]) return false;
    return fate.kind == Kind::Equilibrium || covers_[index].contains(cell_of(state));
  }

  int attractor_under(const Vector& state) const {
    // An equilibrium's claim is the sharper, where a cycle passes close by.
    for (const bool points : {true, false})
      for (std::size_t i = 0; i < basins_.attractors.size(); ++i)
        if ((basins_.attractors[i].fate.kind == Kind::Equilibrium) == points && lies_on(i, state))
          return static_cast<int>(i);
    return Basins::undecided;
  }

  /// A start may be only passing by, so it must lie on one attractor twice in a row.
  void assign() {
    for (Start& start : open_) {
      int& cell = basins_.cells[start.cell];
      const int under = attractor_under(start.state);
      if (cell == Basins::undecided && under == start.candidate) cell = under;
      start.candidate = under;
    }
    std::erase_if(open_, [&](const Start& start) { return basins_.cells[start.cell] != Basins::undecided; });
  }

  void discover(std::size_t probe) {
    const Start& start = open_[(probe * 7919 + open_.size() / 3) % open_.size()];
    if (attractor_under(start.state) != Basins::undecided) return;
    const orbit::Fate fate = orbit::find_fates(system_, orbit::single(start.state, parameters_, true)).front();
    if (fate.kind == Kind::Unbounded) return give_escapes_to_infinity();
    const bool repels = fate.kind == Kind::Equilibrium && fate.exponent.value_or(0) > 0;
    if (fate.kind == Kind::Unknown || repels || is_known(fate)) return;
    crowded_ = basins_.attractors.size() >= most_attractors;
    if (!crowded_) add(fate);
  }

  void give_escapes_to_infinity() {
    for (const Start& start : open_)
      for (std::size_t i = 0; i < sizes_.size(); ++i)
        if (std::abs(start.state[i]) > 1e4 * sizes_[i]) basins_.cells[start.cell] = index_of_infinity();
  }

  bool is_known(const orbit::Fate& fate) const {
    for (std::size_t i = 0; i < basins_.attractors.size(); ++i)
      if (basins_.attractors[i].fate.kind == fate.kind && lies_on(i, fate.at)) return true;
    return false;
  }

  /// A forced orbit is seen once a season, as the grid is.
  std::vector<Vector> points_on(const orbit::Fate& fate) const {
    std::vector<Vector> points{fate.at};
    if (fate.kind == Kind::Equilibrium) return points;
    numeric::Integrator integrator(field_, {.max_steps = 20000});
    Vector state = fate.at, inside = state;
    if (season_ || system_.is_map) {
      const double unit = season_.value_or(1), count = fate.period      ? *fate.period / unit
                                                       : system_.is_map ? 40000
                                                                        : 8000;
      for (long i = 0; i + 1 < std::lround(count); ++i) {
        if (integrator.run(unit * static_cast<double>(i), unit * static_cast<double>(i + 1), state, parameters_)
                .failed())
          break;
        points.push_back(state);
      }
      return points;
    }
    integrator.run(0, fate.period.value_or(1e12), state, parameters_, [&](const numeric::Step& step) {
      const Cell from = cell_of(points.back()), to = cell_of({step.state.begin(), step.state.end()});
      const long pieces = std::min(1000L, 4 + 2 * (std::abs(to[0] - from[0]) + std::abs(to[1] - from[1])));
      for (long i = 1; i <= pieces; ++i) {
        step.at(step.from + (step.to - step.from) * static_cast<double>(i) / static_cast<double>(pieces),
                inside.data());
        points.push_back(inside);
      }
      return points.size() < 100000;
    });
    return points;
  }

  void add(const orbit::Fate& fate) {
    basins_.attractors.push_back({fate, points_on(fate)});
    std::set<Cell>& cover = covers_.emplace_back();
    for (const Vector& point : basins_.attractors.back().points) {
      const Cell centre = cell_of(point);
      for (long i = 0; i < 9; ++i) cover.insert({centre[0] + i % 3 - 1, centre[1] + i / 3 - 1});
    }
  }

  const System& system_;
  numeric::Field field_;
  Vector parameters_, sizes_;
  unsigned threads_;
  Basins basins_;
  std::optional<double> season_;
  std::vector<Start> open_;
  std::vector<std::set<Cell>> covers_; ///< for each attractor
  double time_ = 0;
  long steps_ = 0;
  bool crowded_ = false;
};

} // namespace

double Side::centre(std::size_t cell) const {
  const double share = (static_cast<double>(cell) + 0.5) / static_cast<double>(cells);
  return logarithmic ? low * std::pow(high / low, share) : low + share * (high - low);
}

Basins find_basins(const System& system, const std::array<Side, 2>& sides, unsigned threads) {
  return Mapper(system, sides, threads).map();
}

} // namespace pop::basins
