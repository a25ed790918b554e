#include "proof/sampling.hpp"

#include "proof/bisection.hpp"
#include "proof/interval.hpp"
#include "support/budget.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace pop::proof {
namespace {

struct Solution {
  Expr name, value;
  std::size_t cost;
};

std::optional<Solution> solve_one(const Expr& equation, const Givens& givens, bool surely) {
  const Expr numerator = fraction(equation.arg(0) - equation.arg(1)).numerator;
  std::optional<Solution> best;
  for (const Expr& name : symbols_in(numerator)) {
    const auto parts = coefficients(numerator, name);
    if (!parts || parts->size() != 2) continue;
    const bool is_sure = !givens.evident_signs((*parts)[1]).zero;
    if (surely && !is_sure) continue;
    // A value of evident sign needs no further condition.
    const Expr value = -(*parts)[0] / (*parts)[1];
    const std::size_t cost =
        value.size() + (is_sure ? 0 : 2000) + (givens.evident_signs(value).is_one_sided() ? 0 : 1000);
    if (!best || cost < best->cost) best = {name, value, cost};
  }
  return best;
}

} // namespace

Solved solve_equations(const Expr& condition, bool surely) {
  Solved solved{condition, {}};
  for (std::size_t next = 0; next < conjuncts_of(solved.rest).size();) {
    Exprs parts = conjuncts_of(solved.rest);
    const Expr equation = parts[next++];
    if (!equation.is(Kind::Compare) || equation.relation() != Relation::Equal) continue;
    const auto solution = solve_one(equation, Givens(solved.rest), surely);
    if (!solution) continue;
    std::erase(parts, equation);
    const Bindings change{{solution->name, solution->value}};
    const auto rest = try_substitute(all_of(parts), change);
    Bindings values = change;
    for (const auto& [name, value] : solved.values)
      if (const auto updated = try_substitute(value, change)) values[name] = *updated;
    if (!rest || values.size() <= solved.values.size()) continue;
    solved = {*rest, std::move(values)};
    next = 0;
  }
  return solved;
}

Sampler::Sampler(const Expr& condition, const Exprs& mentioned) {
  const Bindings pinned = pinned_symbols(condition);
  const auto is_pinned = [&](const Expr& name) { return pinned.contains(name); };
  Exprs parts = conjuncts_of(condition), all = mentioned;
  std::erase_if(
      parts, [&](const Expr& part) { return !part.is_constant() && std::ranges::all_of(symbols_in(part), is_pinned); });
  solved_ = solve_equations(substitute(all_of(parts), pinned), false);

  all.push_back(condition);
  const Box box = box_of(solved_.rest);
  for (const Expr& name : symbols_in(all)) {
    if (is_pinned(name) || solved_.values.contains(name)) continue;
    symbols_.push_back(name);
    const Interval range = box.contains(name) ? box.at(name) : Interval::whole();
    ranges_.emplace_back(range.lower(), range.upper());
  }
  Exprs outputs{solved_.rest};
  for (const auto& [name, value] : solved_.values) outputs.push_back(value);
  tape_.emplace(outputs, symbols_);
  for (const auto& [name, value] : solved_.values) symbols_.push_back(name);
  for (const auto& [name, value] : pinned) {
    symbols_.push_back(name);
    pinned_.push_back(evaluate(value));
  }
}

double Sampler::uniform() { return static_cast<double>(random_()) / std::minstd_rand::max(); }

Point Sampler::random_point() {
  constexpr std::array simple{1.0, 2.0, 0.5, 0.0, 3.0, 10.0, 1.0, 0.1};
  constexpr std::array spreads{1.0, 2.5, 5.0, 2.5, 9.0, 1.0, 5.0, 20.0};
  const std::size_t attempt = tries_++;
  Point point;
  for (const auto& [lower, upper] : ranges_) {
    double size = std::exp(spreads.at(attempt % spreads.size()) * (2 * uniform() - 1));
    if (attempt < 12 || (attempt % 16 == 3 && uniform() < 0.5))
      size = attempt == 0 ? 1 : simple.at(random_() % simple.size());
    if (std::isfinite(lower) && std::isfinite(upper))
      point.push_back(std::lerp(lower, upper, size / (1 + size)));
    else if (std::isfinite(lower))
      point.push_back(lower + size);
    else if (std::isfinite(upper))
      point.push_back(upper - size);
    else
      point.push_back(uniform() < 0.5 && attempt > 0 ? -size : size);
  }
  return point;
}

double Sampler::margin(Point& point) const {
  const std::vector<Estimate> values = (*tape_)(point);
  point.resize(free_count());
  for (std::size_t i = 1; i < values.size(); ++i) point.push_back(values[i].value);
  point.insert(point.end(), pinned_.begin(), pinned_.end());
  return values.front().value;
}

std::vector<Point> Sampler::draw(std::size_t count, std::size_t attempts) {
  std::vector<Point> points;
  for (std::size_t i = 0; i < (ranges_.empty() ? 1 : attempts) && points.size() < count; ++i) {
    if (i % 64 == 0) check_budget();
    if (Point point = random_point(); margin(point) > 0) points.push_back(std::move(point));
  }
  return points;
}

std::optional<Point> Sampler::climb(int starts) {
  for (int start = 0; start < starts && !ranges_.empty(); ++start) {
    check_budget();
    Point best;
    double height = -HUGE_VAL, step = 1;
    const auto consider = [&](Point point) {
      const double value = margin(point);
      if (!(value > height)) return false;
      best = std::move(point);
      height = value;
      return true;
    };
    for (int i = 0; i < 1 + 20 * (start % 3); ++i) consider(random_point());
    for (int i = 0; i < 400 && height <= 0 && step > 1e-10; ++i) {
      Point point = best;
      for (std::size_t k = 0; k < free_count(); ++k)
        if (free_count() == 1 || uniform() < 0.6) point[k] *= std::exp(step * (2 * uniform() - 1));
      step = consider(std::move(point)) ? std::min(2 * step, 3.0) : step * 0.87;
    }
    if (height > 0) return best;
  }
  return std::nullopt;
}

std::optional<Bindings> Sampler::exact(const std::vector<Rational>& free) const {
  Bindings point;
  for (std::size_t i = 0; i < free.size(); ++i) point[symbols_[i]] = free[i];
  for (const auto& [name, value] : solved_.values) {
    const auto result = try_substitute(value, point);
    if (!result) return std::nullopt;
    point[name] = *result;
  }
  return point;
}

Signs sampled_signs(const Expr& e, const Expr& given) {
  Sampler sampler(given, {e});
  const Tape tape({e}, sampler.symbols());
  Signs seen = is::impossible;
  for (const Point& point : sampler.draw(48, 400)) seen = seen | (Signs::of(tape(point).front().sign()) & is::nonzero);
  return seen;
}

} // namespace pop::proof
