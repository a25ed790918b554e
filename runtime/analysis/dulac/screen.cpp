#include "analysis/dulac/exponents.hpp"
#include "proof/linear_program.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace pop::dulac {
namespace {

constexpr double largest_exponent = 1000, tolerance = 1e-7;

/// A whole number if the interval holds one, else a fraction near its middle.
Rational simplest_between(double low, double high) {
  const double slack = tolerance * (1 + std::abs(low)) * 10;
  const double first = std::ceil(low - slack), last = std::floor(high + slack);
  if (first <= last) return std::clamp(0.0, first, last);
  const double middle = (low + high) / 2;
  return rational_near(middle, (std::abs(high - low) / 4 + slack) / std::abs(middle));
}

/// The largest value of direction · y[index] subject to column · y <= cost, for the columns of the program.
std::optional<double> extreme(proof::LinearProgram<double> program, std::size_t index, double direction) {
  program.right.assign(program.rows.size(), 0);
  program.right[index] = direction;
  const auto optimum = proof::minimise(program);
  return optimum ? std::optional(optimum->dual[index]) : std::nullopt;
}

} // namespace

Screen::Screen(const Multipliers& family, const Expr& given)
    : sampler_(given, family.parts), parts_(family.parts, sampler_.symbols()) {
  for (const proof::Point& point : sampler_.draw(1000, 20000)) add(point);
}

void Screen::add(const proof::Point& point) {
  std::vector<proof::Estimate> values = parts_(point);
  if (!std::ranges::all_of(values, [](const proof::Estimate& each) { return std::isfinite(each.scale); })) return;
  points_.push_back(point);
  values_.push_back(std::move(values));
}

void Screen::learn(const Bindings& point) {
  proof::Point coordinates;
  for (std::size_t i = 0; i < sampler_.free_count(); ++i) {
    const auto found = point.find(sampler_.symbols()[i]);
    coordinates.push_back(found == point.end() ? 1 : evaluate(found->second));
  }
  if (sampler_.margin(coordinates) <= 0) return;
  add(coordinates);
  // Its neighbours along each axis may fail by more, and so exclude more.
  for (std::size_t i = 0; i < sampler_.free_count(); ++i)
    for (const double factor : {0.5, 0.8, 0.95, 0.99, 1.01, 1.05, 1.25, 2.0}) {
      proof::Point near = coordinates;
      near[i] *= factor;
      if (sampler_.margin(near) > 0) add(near);
    }
}

int Screen::sign_at(std::size_t sample, const std::vector<double>& exponents) const {
  proof::Estimate total = values_[sample].front();
  for (std::size_t i = 0; i < exponents.size(); ++i) {
    total.value += exponents[i] * values_[sample][i + 1].value;
    total.scale += std::abs(exponents[i]) * values_[sample][i + 1].scale;
  }
  return total.sign();
}

int Screen::sign_with(const std::vector<double>& exponents) const {
  int seen = 0;
  for (std::size_t k = 0; k < values_.size(); ++k) {
    const int sign = sign_at(k, exponents);
    if (sign * seen < 0) return 0;
    if (sign != 0) seen = sign;
  }
  return seen;
}

int Screen::sign_with(const Exprs& exponents) const {
  const proof::Tape tape(exponents, sampler_.symbols());
  std::vector<double> values(exponents.size());
  int seen = 0;
  for (std::size_t k = 0; k < values_.size(); ++k) {
    std::ranges::transform(tape(points_[k]), values.begin(), &proof::Estimate::value);
    const int sign = sign_at(k, values);
    if (sign * seen < 0) return 0;
    if (sign != 0) seen = sign;
  }
  return seen;
}

std::optional<Exprs> Screen::feasible_exponents(int sign) const {
  if (values_.empty()) return std::nullopt;
  const std::size_t count = values_.front().size() - 1;
  proof::LinearProgram<double> program{std::vector<std::vector<double>>(count), {}, {}};
  for (const std::vector<proof::Estimate>& values : values_) {
    double size = 0;
    for (const proof::Estimate& each : values) size = std::max(size, std::abs(each.value));
    if (size == 0) continue;
    for (std::size_t i = 0; i < count; ++i) program.rows[i].push_back(-sign * values[i + 1].value / size);
    program.cost.push_back(sign * values[0].value / size + 1e-9);
  }
  for (std::size_t j = 0; j < 2 * count; ++j) {
    for (std::size_t i = 0; i < count; ++i) program.rows[i].push_back(i != j / 2 ? 0 : j % 2 == 0 ? 1 : -1);
    program.cost.push_back(largest_exponent);
  }
  // The last bases are the least natural, so they get the first chance to be left out.
  Exprs exponents(count);
  for (std::size_t i = count; i-- > 0;) {
    const auto low = extreme(program, i, -1), high = extreme(program, i, 1);
    if (!low || !high) return std::nullopt;
    const Rational chosen = simplest_between(*low, *high);
    exponents[i] = chosen;
    const double value = std::clamp(to_double(chosen), std::min(*low, *high), std::max(*low, *high));
    for (std::size_t j = 0; j < program.cost.size(); ++j) program.cost[j] += 1e-9 - value * program.rows[i][j];
    program.rows.pop_back();
  }
  return exponents;
}

} // namespace pop::dulac
