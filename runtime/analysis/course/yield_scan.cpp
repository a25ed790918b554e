#include "analysis/course/yield_scan.hpp"

#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/evaluate.hpp"

#include <cmath>

namespace pop::course {
namespace {

constexpr double scan_seconds = 4;
constexpr int decades = 5;
constexpr double finest_step = 1e-12;

class Scan {
public:
  Scan(const System& system, const Expr& objective, const equilibria::Search& search)
      : system_(system), objective_(objective), search_(search) {
    best.unknowns = joined(system.states, search.over);
  }

  /// Whether these values of the varied parameters give a new best. `stable` says if any equilibrium was.
  bool visit(const std::vector<double>& varied, bool* stable = nullptr) {
    check_budget();
    System instance = system_;
    instance.values.clear();
    for (std::size_t i = 0; i < varied.size(); ++i)
      instance.values[search_.over[i]] = rational_near(varied[i], finest_step / 100);
    const auto allowed = try_substitute(search_.region && system_.assumptions, instance.values);
    if (!allowed || allowed->is_false() || !try_substitute(sum(system_.rates), instance.values)) return false;
    bool improved = false;
    for (auto point : equilibria::find_equilibria(with_values(instance), {*allowed}).isolated) {
      if (point.stability != equilibria::Stability::AsymptoticallyStable &&
          point.stability != equilibria::Stability::Stable)
        continue;
      point.at.insert(point.at.end(), varied.begin(), varied.end());
      const double value = value_at(objective_, best.unknowns, point.at);
      if (stable != nullptr && best.value && std::abs(value - *best.value) <= 1e-2 * std::abs(*best.value))
        *stable = true;
      if (!std::isfinite(value) || best.value >= value) continue;
      best.at = point.at;
      best.value = value;
      improved = true;
    }
    return improved;
  }

  std::vector<double> best_varied() const { return {best.at.begin() + std::ssize(system_.states), best.at.end()}; }

  /// Compass search, in steps relative to each value. It stops at the ends of the scanned range.
  void climb(const std::vector<double>& scales) {
    best.kind = Optimum::Kind::Attained;
    for (double step = 0.5; step > finest_step;) {
      bool moved = false;
      for (std::size_t i = 0; i < scales.size() && !moved; ++i)
        for (const double direction : {1.0, -1.0}) {
          std::vector<double> next = best_varied();
          if (std::abs(next[i]) > std::pow(10, decades + 1) * scales[i]) best.kind = Optimum::Kind::Unbounded;
          if (std::abs(next[i]) < finest_step * scales[i]) best.kind = Optimum::Kind::Approached;
          if (best.kind != Optimum::Kind::Attained) return;
          next[i] *= std::pow(1 + step, direction);
          moved = moved || visit(next);
        }
      step = moved ? std::min(2 * step, 10.0) : step / 4;
    }
    mark_edge();
  }

  Optimum best;

private:
  void mark_edge() {
    for (std::size_t i = 0; i < search_.over.size(); ++i)
      for (const double nudge : {1 - 1e-7, 1 + 1e-7}) {
        std::vector<double> next = best_varied();
        next[i] *= nudge;
        bool stable = false;
        visit(next, &stable);
        if (!stable) best.kind = Optimum::Kind::Approached;
      }
  }

  const System& system_;
  const Expr& objective_;
  const equilibria::Search& search_;
};

} // namespace

double value_at(const Expr& e, const Exprs& unknowns, const std::vector<double>& point) {
  Values values;
  for (std::size_t i = 0; i < unknowns.size(); ++i) values[unknowns[i]] = point[i];
  return evaluate(e, values);
}

Optimum scan_yield(const System& system, const Expr& objective, const equilibria::Search& search,
                   const Bindings& sample, const std::vector<std::vector<double>>& hints) {
  std::vector<double> scales;
  for (const Expr& name : search.over) {
    const double declared = sample.contains(name) ? std::abs(evaluate(sample.at(name))) : 0;
    scales.push_back(declared > 0 ? declared : 1);
  }
  Scan scan(system, objective, search);
  const auto run = [&] {
    for (std::vector<double> hint : hints)
      for (const double nudge : {1.0, 1 - 1e-11, 1 + 2e-11}) {
        for (double& value : hint) value *= nudge;
        scan.visit(hint);
      }
    for (int step = 0; step <= 8 * decades; ++step)
      for (std::size_t moved = 0; moved < scales.size(); ++moved)
        for (const double sign : {1.0, -1.0}) {
          std::vector<double> varied = scales;
          varied[moved] *= sign * std::pow(10, (step % 2 == 0 ? step : -step - 1) / 8.0);
          scan.visit(varied);
        }
    if (scan.best.value) scan.climb(scales);
    return true;
  };
  if (!within(std::min(scan_seconds, seconds_left() * 0.8), run)) throw OutOfBudget();
  return scan.best;
}

} // namespace pop::course
