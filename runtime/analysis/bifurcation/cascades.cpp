#include "analysis/bifurcation/cycle_branches.hpp"

#include <algorithm>
#include <cmath>

namespace pop::bifurcation {
namespace {

double period_of(const Bifurcation& point) { return std::max(point.where.period, point.where.period > 0 ? 0.0 : 1.0); }

/// The first doubling along the branch that is born at this one.
const Bifurcation* successor(const Diagram& diagram, const Bifurcation& birth) {
  const auto doubling_at = [&](const Sample& sample) -> const Bifurcation* {
    for (const Bifurcation& point : diagram.points)
      if (point.type == Type::PeriodDoubling && point.where.value == sample.value &&
          point.where.period == sample.period)
        return &point;
    return nullptr;
  };
  for (const Branch& branch : diagram.branches)
    for (std::size_t end = 0; end < 2; ++end) {
      const std::size_t count = branch.samples.size();
      const auto sample = [&](std::size_t i) -> const Sample& { return branch.samples[end == 0 ? i : count - 1 - i]; };
      if (branch.ends[end].reason != Reason::Birth || std::abs(sample(0).period / period_of(birth) - 2) > 0.04 ||
          std::abs(branch.ends[end].value - birth.where.value) > 1e-7 * diagram.span.width())
        continue;
      for (std::size_t i = 1; i < count; ++i)
        if (const Bifurcation* next = doubling_at(sample(i))) return next;
    }
  return nullptr;
}

} // namespace

std::vector<Cascade> find_cascades(const Diagram& diagram) {
  std::map<const Bifurcation*, const Bifurcation*> next;
  for (const Bifurcation& point : diagram.points)
    if (point.type == Type::PeriodDoubling) next[&point] = successor(diagram, point);
  std::vector<Cascade> cascades;
  for (const auto& [first, second] : next) {
    if (std::ranges::any_of(next, [start = first](const auto& link) { return link.second == start; })) continue;
    Cascade cascade{{}, period_of(*first)};
    for (const Bifurcation* point = first; point; point = next.at(point)) cascade.values.push_back(point->where.value);
    const Vector& values = cascade.values;
    const std::size_t last = values.size() - 1;
    if (last < 2) continue;
    cascade.ratio = (values[last - 1] - values[last - 2]) / (values[last] - values[last - 1]);
    cascade.accumulation = values[last] + (values[last] - values[last - 1]) / (cascade.ratio - 1);
    if (cascade.ratio > 2) cascades.push_back(std::move(cascade));
  }
  return cascades;
}

} // namespace pop::bifurcation
