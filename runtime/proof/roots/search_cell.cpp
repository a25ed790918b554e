#include "proof/roots/search.hpp"

#include "proof/roots/tail.hpp"
#include "support/budget.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace pop::roots {
namespace {

constexpr long precision = 64, fine_precision = 160;
constexpr std::size_t max_cells = 60'000, few_dimensions = 3;
constexpr int max_starts = 60, max_newton_steps = 50;
constexpr double largest = 1e12, smallest = 1e-12;
/// A search stops when this share of its time is left, so that what it has found can still be used.
constexpr double time_kept = 0.5;

/// About the relative width; 0 when the range is not to be cut again.
double coarseness(const Interval& range) {
  const double far = std::max(-range.lower(), range.upper()), near = std::max({range.lower(), -range.upper(), 0.0});
  if (near > largest || far < smallest || range.width() < smallest * far) return 0;
  if (!range.is_bounded()) return 4 / (1 + std::log1p(near) / 4);
  return std::min(3.0, range.width() / (near + 0.1 * std::sqrt(far)));
}

bool contains(const Cell& outer, const Cell& inner) {
  return std::ranges::equal(outer, inner, [](const Interval& a, const Interval& b) { return a.contains(b); });
}

class CellSearch {
public:
  CellSearch(const SquareSystem& system, Expr condition, Constants& constants)
      : system_(system), condition_(std::move(condition)), constants_(constants) {
    Exprs formulas = system.equations;
    formulas.push_back(condition_);
    around_ = constants.box(formulas, fine_precision);
    for (const Expr& e : system.equations) expanded_.push_back(expand(e));
  }

  Found run(const Cell& whole) {
    const auto guess = [&] { within(seconds_left() * time_kept, [&] { return try_starts(whole), true; }); };
    if (whole.size() > few_dimensions) guess();
    const double stop = seconds_left() * time_kept;
    std::deque<Cell> pending{whole};
    for (std::size_t count = 0; !pending.empty(); ++count, pending.pop_front()) {
      check_budget();
      Cell& cell = pending.front();
      if (count > max_cells || seconds_left() < stop) {
        found_.gaps.push_back(cell);
      } else if (!settle(cell)) {
        const auto widest = std::ranges::max_element(cell, {}, coarseness);
        if (coarseness(*widest) == 0) {
          found_.gaps.push_back(cell);
          continue;
        }
        for (const auto [left, right] = widest->split(); const Interval& half : {left, right}) {
          *widest = half;
          pending.push_back(cell);
        }
      }
    }
    if (!found_.gaps.empty() && whole.size() <= few_dimensions) guess();
    return found_;
  }

private:
  /// In many dimensions bisection never gets fine enough. Newton's method still finds roots, which are then certified.
  void try_starts(const Cell& whole) {
    std::mt19937 generator(1);
    for (int count = 0; count < max_starts; ++count) {
      std::vector<double> point;
      for (const Interval& range : whole) {
        const double share = count < 3 ? 0.9 - 0.3 * count : std::ldexp(generator(), -32),
                     size = std::pow(10, 6 * share - 2);
        if (range.is_bounded())
          point.push_back(range.lower() + share * range.width());
        else if (std::isfinite(range.lower()) || std::isfinite(range.upper()))
          point.push_back(std::isfinite(range.lower()) ? range.lower() + size : range.upper() - size);
        else
          point.push_back(generator() % 2 == 0 ? size : -size);
      }
      follow_newton(point, whole);
    }
  }

  void follow_newton(std::vector<double> point, const Cell& whole) {
    const auto around = [&](double radius) {
      Cell cell;
      for (const double x : point)
        cell.push_back(Interval::of(x, x) + Interval::of(-radius, radius) * Interval::of(0, std::abs(x) + 1e-6));
      return cell;
    };
    for (int step = 0; step < max_newton_steps; ++step) {
      check_budget();
      const auto next = system_.image(around(0), around_, precision);
      if (!next) return;
      if (Cell cell = around(1e-9); contains(cell, *next)) return static_cast<void>(settle(cell));
      for (std::size_t i = 0; i < point.size(); ++i) {
        const double target = (*next)[i].midpoint(), allowed = std::clamp(target, whole[i].lower(), whole[i].upper());
        point[i] = allowed == target ? target : (point[i] + 9 * allowed) / 10;
        if (!std::isfinite(point[i])) return;
      }
    }
  }
  /// Encloses a term as a product of functions of one unknown each, so that x exp(-x) stays small far out.
  Interval range_of_term(const Expr& term, const Cell& cell, proof::Encloser& over) {
    Exprs parts(cell.size() + 1, 1);
    for (const Expr& factor : factors_of(term)) {
      const auto holds_it = [&](const Expr& x) { return depends_on(factor, x); };
      const auto& unknowns = system_.unknowns;
      const bool alone = std::ranges::count_if(unknowns, holds_it) == 1;
      parts[alone ? std::ranges::find_if(unknowns, holds_it) - unknowns.begin() : cell.size()] *= factor;
    }
    Interval total = over(parts.back());
    for (std::size_t i = 0; i < cell.size(); ++i) {
      const bool far_out = std::isinf(cell[i].upper()) && cell[i].lower() >= 2 && parts[i].is(Kind::Product);
      total = total * (far_out ? range_beyond(parts[i], system_.unknowns[i], *cell[i].exact_lower(), constants_)
                               : over(parts[i]));
    }
    return total;
  }

  bool is_clear_far_out(const Cell& cell, proof::Encloser& over) {
    return std::ranges::any_of(expanded_, [&](const Expr& e) {
      Interval total;
      for (const Expr& term : terms_of(e)) total = total + range_of_term(term, cell, over);
      return !total.contains_zero();
    });
  }

  /// True if nothing is left to find in the cell; else it may have shrunk.
  bool settle(Cell& cell) {
    if (std::ranges::any_of(isolating_, [&](const Cell& known) { return contains(known, cell); })) return true;
    proof::Encloser over(with_cell(around_, system_.unknowns, cell), precision);
    if (std::ranges::any_of(system_.equations, [&](const Expr& e) { return !over(e).contains_zero(); })) return true;
    if (over.holds(condition_) == false) return true;
    // A margin lets a root on the edge of the cell be certified.
    Cell wider;
    for (const Interval& range : cell) {
      if (!range.is_bounded()) return is_clear_far_out(cell, over);
      wider.push_back(range + (range - range.centre()) * Interval::of(-0.25, 0.25));
    }
    const auto image = system_.image(wider, around_, precision);
    if (!image) return false;
    if (std::ranges::equal(wider, *image, &Interval::contains_in_interior) && record(wider)) return true;
    for (std::size_t i = 0; i < cell.size(); ++i) {
      const Interval part = intersect(cell[i], (*image)[i]);
      if (part.is_empty()) return true;
      // A range much thinner than the others would leave no room for the margin.
      if (part.width() > cell[i].width() / 4) cell[i] = part;
    }
    return false;
  }

  bool record(const Cell& isolating) {
    const Cell root = system_.narrowed(isolating, around_, fine_precision);
    if (std::ranges::any_of(root, [](const Interval& range) { return range.accuracy() < 80 && range.width() > 1e-35; }))
      return false;
    if (std::ranges::none_of(isolating_, [&](const Cell& known) { return contains(known, root); }))
      found_.roots.push_back(named(root));
    isolating_.push_back(isolating);
    return true;
  }

  Exprs named(const Cell& root) {
    Exprs guess;
    for (const Interval& range : root)
      if (const Exprs simple = guesses_in(range); !simple.empty()) guess.push_back(simple[0]);
    const auto vanishes = [&](const Expr& e) {
      const auto value = try_substitute(e, bindings(system_.unknowns, guess));
      return value && constants_.try_sign(*value) == 0;
    };
    const bool exact = guess.size() == root.size() && std::ranges::all_of(system_.equations, vanishes);
    return exact ? guess : constants_.define(system_, root);
  }

  const SquareSystem& system_;
  Expr condition_;
  Constants& constants_;
  Box around_;
  Exprs expanded_;
  std::vector<Cell> isolating_;
  Found found_;
};

} // namespace

Found search_cell(const SquareSystem& system, const Cell& cell, const Expr& condition, Constants& constants) {
  return CellSearch(system, condition, constants).run(cell);
}

} // namespace pop::roots
