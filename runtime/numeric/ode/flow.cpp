#include "numeric/ode/flow.hpp"

#include "support/budget.hpp"

#include <cmath>
#include <utility>

namespace pop::numeric {
namespace {

bool same(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

} // namespace

Flow::Flow(const Kernels& kernels)
    : chart(kernels), kernels_(kernels), size_(kernels.size()), modes_(kernels.switches.size()), levels_(modes_.size()),
      rates_(size_), drifts_(modes_.size()), other_drifts_(modes_.size()) {}

void Flow::reset(const double* parameters, double direction) {
  direct_ = kernels_.held_rates().entry();
  chart.reset(parameters);
  direction_ = direction;
  is_settled_ = false;
  slides_.clear();
}

void Flow::held_rates(double t, const double* y, double* out) {
  chart.rates(t, y, modes_, out);
  if (slides_.empty()) return;
  weigh_sides(t, y, out);
  for (std::size_t i = 0; i < size_; ++i) {
    double change = 0;
    for (std::size_t k = 0; k < slides_.size(); ++k) change += shares_[k] * jumps_[k][i];
    // A state that sits on its threshold must not creep off by rounding.
    out[i] = std::abs(out[i] + change) < 1e-14 * std::abs(change) ? 0 : out[i] + change;
  }
}

double* Flow::direction_inputs(const double* y) {
  double* inputs = chart.inputs(y, modes_);
  std::fill_n(inputs + size_ + modes_.size(), size_ + 1, 0);
  return inputs;
}

bool Flow::exact_jacobian(double t, const Numbers& y, SparseMatrix& out) {
  const Kernels::Routine& along = kernels_.rates_along();
  double* inputs = direction_inputs(y.data());
  double* direction = inputs + size_ + modes_.size();
  for (std::size_t column = 0; column < size_; ++column) {
    if (column % 64 == 63) check_budget();
    direction[column] = 1;
    along(t, inputs, chart.parameters(), rates_.data());
    direction[column] = 0;
    if (!all_finite(rates_.data(), size_)) return false;
    for (std::size_t row = 0; row < size_; ++row)
      if (rates_[row] != 0) out.push_back({row, column, rates_[row]});
  }
  return true;
}

void Flow::jacobian(double t, const Numbers& y, const Numbers& scales, SparseMatrix& out) {
  out.clear();
  if (chart.is_plain() && slides_.empty() && exact_jacobian(t, y, out)) return;
  out.clear();
  Numbers moved = y, here(size_), there(size_);
  (*this)(t, y.data(), here.data());
  for (std::size_t column = 0; column < size_; ++column) {
    if (column % 64 == 63) check_budget();
    moved[column] += std::max(3e-8 * scales[column], 1e-12 * std::abs(y[column]));
    (*this)(t, moved.data(), there.data());
    for (std::size_t row = 0; row < size_; ++row) {
      const double change = there[row] - here[row], slope = change / (moved[column] - y[column]);
      if (std::isfinite(slope) && std::abs(change) > 1e-15 * std::abs(here[row])) out.push_back({row, column, slope});
    }
    moved[column] = y[column];
  }
}

void Flow::time_derivative(double t, double step, const Numbers& y, Numbers& out) {
  out.assign(size_, 0);
  if (!kernels_.reads_time) return;
  if (chart.is_plain() && slides_.empty()) {
    double* inputs = direction_inputs(y.data());
    inputs[2 * size_ + modes_.size()] = 1;
    kernels_.rates_along()(t, inputs, chart.parameters(), out.data());
    if (all_finite(out.data(), size_)) return;
  }
  const double later = t + std::copysign(std::max(1e-7 * std::abs(step), 1e-14 * std::abs(t)), step);
  Numbers here(size_);
  (*this)(t, y.data(), here.data());
  (*this)(later, y.data(), out.data());
  for (std::size_t i = 0; i < size_; ++i) out[i] = (out[i] - here[i]) / (later - t);
}

void Flow::measure_levels(double t, const double* y, const Numbers& modes, Numbers& levels) {
  kernels_.levels()(t, chart.inputs(y, modes), chart.parameters(), levels.data());
}

double Flow::mode_at(std::size_t index, double level) const {
  if (kernels_.switches.is_floor[index] != 0) return std::floor(level);
  return level > 0 ? 1 : level < 0 ? -1 : level;
}

void Flow::settle(double t, const double* y) {
  if (modes_.empty()) return;
  const Numbers before = modes_;
  // Each pass settles one more depth of switches inside switches.
  for (bool changed = true; changed;) {
    measure_levels(t, y, modes_, levels_);
    changed = false;
    for (std::size_t k = 0; k < modes_.size(); ++k) {
      const double mode = mode_at(k, levels_[k]);
      changed = changed || !same(mode, modes_[k]);
      modes_[k] = mode;
    }
  }
  if (!std::exchange(is_settled_, true)) return;

  // A slide goes on between its two modes if it still can, and each threshold just crossed may start one.
  std::vector<Slide> candidates = std::move(slides_);
  for (const Slide& slide : candidates) modes_[slide.index] = before[slide.index];
  const std::size_t old = candidates.size();
  for (std::size_t k = 0; k < modes_.size(); ++k)
    if (std::abs(modes_[k] - before[k]) > 0) candidates.push_back({k, before[k]});
  std::vector<char> contained(modes_.size());
  slides_.clear();
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (i >= old && contained[candidates[i].index] != 0) continue;
    find_other_side(t, y, candidates[i]);
    for (const auto& [index, mode] : candidates[i].across) contained[index] = 1;
    slides_.push_back(candidates[i]);
  }
  drop_false_slides(t, y);
}

void Flow::find_other_side(double t, const double* y, Slide& slide) {
  other_modes_ = modes_;
  other_modes_[slide.index] = slide.other_mode;
  Numbers levels(modes_.size());
  for (bool changed = true; changed;) {
    measure_levels(t, y, other_modes_, levels);
    changed = false;
    for (std::size_t k = slide.index + 1; k < modes_.size(); ++k) {
      const double mode = same(levels[k], levels_[k]) ? modes_[k] : mode_at(k, levels[k]);
      changed = changed || !same(mode, other_modes_[k]);
      other_modes_[k] = mode;
    }
  }
  slide.across.clear();
  for (std::size_t k = 0; k < modes_.size(); ++k)
    if (!same(other_modes_[k], modes_[k])) slide.across.emplace_back(k, other_modes_[k]);
}

void Flow::drop_false_slides(double t, const double* y) {
  while (!slides_.empty()) {
    chart.rates(t, y, modes_, rates_.data());
    weigh_sides(t, y, rates_.data());
    const auto attracts = [&](std::size_t k) {
      return direction_ * (modes_[slides_[k].index] - slides_[k].other_mode) * responses_[k] > 0;
    };
    std::vector<char> keep(slides_.size());
    for (std::size_t k = 0; k < keep.size(); ++k) keep[k] = static_cast<char>(attracts(k));
    // Only a set of attracting thresholds has shares that mean anything.
    if (std::ranges::count(keep, 0) == 0)
      for (std::size_t k = 0; k < keep.size(); ++k) keep[k] = static_cast<char>(shares_[k] > 0 && shares_[k] < 1);
    if (std::ranges::count(keep, 0) == 0) return;
    for (std::size_t k = keep.size(); k-- > 0;) {
      if (keep[k] != 0) continue;
      modes_[slides_[k].index] = mode_at(slides_[k].index, levels_[slides_[k].index]);
      slides_.erase(slides_.begin() + static_cast<long>(k));
    }
  }
}

void Flow::level_rates(double t, const double* y, const double* rates, Numbers& out) {
  double* inputs = chart.inputs(y, modes_);
  double* direction = inputs + size_ + modes_.size();
  for (std::size_t i = 0; i < size_; ++i) direction[i] = chart.is_logarithm(i) ? rates[i] * inputs[i] : rates[i];
  direction[size_] = 1;
  kernels_.levels_along()(t, inputs, chart.parameters(), out.data());
}

void Flow::weigh_sides(double t, const double* y, const double* rates) {
  const std::size_t count = slides_.size();
  jumps_.resize(count, Numbers(size_));
  responses_.resize(count);
  shares_.assign(count, 1);
  coupling_.clear();
  level_rates(t, y, rates, drifts_);
  for (std::size_t k = 0; k < count; ++k) {
    other_modes_ = modes_;
    for (const auto& [index, mode] : slides_[k].across) other_modes_[index] = mode;
    chart.rates(t, y, other_modes_, jumps_[k].data());
    level_rates(t, y, jumps_[k].data(), other_drifts_);
    for (std::size_t i = 0; i < size_; ++i) jumps_[k][i] -= rates[i];
    for (std::size_t j = 0; j < count; ++j) {
      const double response = other_drifts_[slides_[j].index] - drifts_[slides_[j].index];
      if (j == k) responses_[k] = response;
      if (response != 0) coupling_.push_back({j, k, response});
    }
  }
  if (count == 1)
    shares_[0] = -drifts_[slides_[0].index] / responses_[0];
  else
    solve_shares();
}

/// Two switches may share a threshold, as N > K and N/K > 1 do, which makes the system singular. A slightly heavier
/// diagonal divides the work between them, and refinement removes the error that it brings.
void Flow::solve_shares() {
  const std::size_t count = slides_.size(), entries = coupling_.size();
  for (std::size_t k = 0; k < count; ++k) coupling_.push_back({k, k, 1e-6 * responses_[k]});
  solver_.factor(0, coupling_, shares_);
  coupling_.resize(entries);
  shares_.assign(count, 0);
  std::vector<ShiftedSolver::Complex> drifts(count);
  for (int round = 0; round < 3; ++round) {
    for (std::size_t k = 0; k < count; ++k) drifts[k] = drifts_[slides_[k].index];
    for (const MatrixEntry& entry : coupling_) drifts[entry.row] += entry.value * shares_[entry.column];
    solver_.solve(drifts);
    for (std::size_t k = 0; k < count; ++k) shares_[k] += drifts[k].real();
  }
}

void Flow::guards(double t, const double* y, Numbers& out) {
  measure_levels(t, y, modes_, levels_);
  out.resize(2 * modes_.size());
  const auto set = [&](std::size_t k, double lower, double upper) {
    out[2 * k] = std::isnan(lower) ? -1 : std::min(lower, 1e300);
    out[2 * k + 1] = std::isnan(upper) ? -1 : std::min(upper, 1e300);
  };
  for (std::size_t k = 0; k < modes_.size(); ++k) {
    const double mode = modes_[k], level = levels_[k];
    if (!std::isfinite(mode))
      set(k, same(level, mode) ? 1 : -1, 1);
    else if (kernels_.switches.is_floor[k] != 0)
      set(k, level - mode, mode + 1 - level);
    else
      set(k, mode < 0 ? 1 : level, mode > 0 ? 1 : -level);
  }
  if (slides_.empty()) return;
  chart.rates(t, y, modes_, rates_.data());
  weigh_sides(t, y, rates_.data());
  for (std::size_t k = 0; k < slides_.size(); ++k) set(slides_[k].index, shares_[k], 1 - shares_[k]);
}

} // namespace pop::numeric
