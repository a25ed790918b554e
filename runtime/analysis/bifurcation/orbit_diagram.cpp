#include "analysis/bifurcation/orbit_diagram.hpp"

#include "analysis/bifurcation/seeds.hpp"
#include "analysis/cycles/setting.hpp"
#include "analysis/orbit/variational.hpp"
#include "numeric/ensemble.hpp"

#include <algorithm>
#include <cmath>

namespace pop::bifurcation {
namespace {

constexpr std::size_t columns = 1200, shown = 250;
constexpr double transient = 2000, measured = 3000;

Vector start_near_fixed_point(const System& system, const Diagram& diagram, double value) {
  Vector start(system.size(), 0.1);
  std::tuple<bool, long, double> best{false, -1, 0};
  for (const Branch& branch : diagram.branches)
    for (const Sample& sample : branch.samples) {
      const double gap = std::abs(sample.value - value);
      const long species = std::ranges::count_if(sample.at, [](double level) { return level != 0; });
      const std::tuple rank{gap < 0.02 * diagram.span.width(), species,
                            -gap + (sample.growth < 0 ? diagram.span.width() : 0)};
      if (branch.is_cycle() || rank <= best) continue;
      best = rank;
      start = sample.at;
    }
  for (double& level : start) level = level == 0 ? 0.0123 : 0.9873 * level;
  return start;
}

} // namespace

std::vector<Column> orbit_diagram(const System& system, const Diagram& diagram, unsigned threads) {
  const Span& span = diagram.span;
  const continuation::Family family(with_middle_values(system, {span}), {span.parameter});
  std::vector<Column> result(columns);
  std::vector<Vector> starts;
  System valued = family.system();
  for (std::size_t i = 0; i < columns; ++i) {
    result[i].value = span.from + span.width() * (static_cast<double>(i) + 0.5) / columns;
    valued.values[span.parameter] = exactly(result[i].value);
    const auto declared = cycles::declared_start(valued);
    starts.push_back(declared ? *declared : start_near_fixed_point(system, diagram, result[i].value));
  }
  numeric::Ensemble ensemble{columns, [&](std::size_t run, double* x, double* parameters) {
                               std::ranges::copy(orbit::tangent_start(family, starts[run]), x);
                               std::ranges::copy(orbit::tangent_parameters(family, starts[run], {result[run].value}),
                                                 parameters);
                             }};
  ensemble.to = transient + measured;
  ensemble.times.push_back(transient);
  for (std::size_t i = shown; i-- > 0;) ensemble.times.push_back(ensemble.to - static_cast<double>(i));
  ensemble.threads = threads;
  const numeric::EnsembleResult runs = numeric::run_ensemble(numeric::Field(orbit::with_tangent(family)), ensemble);
  for (std::size_t i = 0; i < columns; ++i) {
    const bool failed = runs.endings[i].failed();
    result[i].exponent =
        failed ? continuation::not_a_number : (runs.final(i).back() - runs.sample(i, 0).back()) / measured;
    for (std::size_t s = 1; s <= shown && !failed; ++s)
      result[i].visited.emplace_back(runs.sample(i, s).data(), runs.sample(i, s).data() + system.size());
  }
  return result;
}

} // namespace pop::bifurcation
