#include "analysis/invariance/bounded.hpp"

#include "analysis/integral/integral.hpp"
#include "analysis/invariance/envelope.hpp"
#include "analysis/invariance/escape.hpp"
#include "analysis/invariance/invariant.hpp"
#include "analysis/invariance/totals.hpp"
#include "proof/cases.hpp"
#include "proof/sampling.hpp"
#include "proof/steps.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"
#include "symbolic/solve.hpp"

#include <numeric>

namespace pop::invariance {
namespace {

using proof::Decision;
using proof::Effort;
using proof::is_evident;
using proof::Steps;

/// Totals of pairs are tried only for few states.
constexpr std::size_t most_paired = 5;

/// Bounds the states on an invariant region, one group at a time, each with the help of those before it.
class Confinement {
public:
  Confinement(const System& system, const Expr& known, const Expr& region, Steps steps)
      : system_(system), known_(known), region_(region), given_(known && region), steps_(std::move(steps)) {
    for (const Expr& x : system.states) is_nonnegative_.push_back(is_evident(greater_equal(x, 0), given_));
  }

  std::optional<Boundedness> run() {
    std::vector<std::size_t> all(system_.size());
    std::iota(all.begin(), all.end(), 0);
    for (const std::size_t i : all) by_region(i);
    for (std::size_t before = SIZE_MAX; !is_done() && before != ceilings_.size();) {
      before = ceilings_.size();
      if (all.size() > 1 && by_total(all)) break;
      std::vector<std::size_t> open;
      for (const std::size_t i : all)
        if (!is_bounded(i) && !by_threshold(i) && !by_total({i})) open.push_back(i);
      if (open.size() > 1 && open != all) by_total(open);
      for (std::size_t i = 0; all.size() > 2 && all.size() <= most_paired && i < all.size(); ++i)
        for (std::size_t j = 0; j < i; ++j)
          if (!is_bounded(i) || !is_bounded(j)) by_total({j, i});
    }
    if (!is_done()) return std::nullopt;
    const Expr limit = proof::closure_of(region_) && all_of(limits_);
    return Boundedness{steps_.conclude(phrase("every orbit that starts in the region {} is bounded", region_)),
                       has_limit_ ? std::optional(limit) : std::nullopt};
  }

private:
  bool is_done() const { return bounded_.size() == system_.size(); }
  bool is_bounded(std::size_t i) const { return contains(bounded_, system_.states[i]); }

  /// Later steps hold for any value of the state's ceiling; its upper limit only sharpens the final region.
  void record(std::size_t i, const std::optional<Expr>& limit) {
    const Expr& x = system_.states[i];
    if (is_bounded(i)) return;
    bounded_.push_back(x);
    has_limit_ = has_limit_ && limit;
    if (!is_nonnegative_[i]) return;
    const Expr ceiling = ceilings_[x] = symbol("sup(" + x.name() + ")");
    given_ = given_ && greater(ceiling, 0);
    if (limit) upper_limits_[ceiling] = *limit;
  }

  void by_region(std::size_t i) {
    const Expr& x = system_.states[i];
    Exprs candidates;
    for (const proof::Bound& bound : proof::Givens(given_).bounds_on(x))
      if (const auto value = try_substitute(bound.value, bindings(system_.states, Exprs(system_.size())));
          value && !value->is_zero())
        candidates.push_back(is_nonnegative_[i] ? *value : abs(*value));
    if (region_ != interior(system_) && region_ != domain(system_)) candidates.push_back(sum(candidates) + 1'000'000);
    for (const Expr& size : candidates) {
      const Expr claim = less_equal(x, size) && greater_equal(x, -size);
      if (!proof::Sampler(given_ && !claim).draw(1, 300).empty() || !steps_.add_quietly(proof::prove(claim, given_)))
        continue;
      record(i, size);
      return;
    }
  }

  /// Levels beyond which the state may be unable to grow: where the rate's parts change sign, or round numbers.
  Exprs thresholds(std::size_t i) const {
    const Expr& x = system_.states[i];
    Exprs others = system_.states, levels;
    std::erase(others, x);
    std::optional<Expr> highest;
    for (const auto& [shape, part] : shapes_of(system_.rates[i], others, given_))
      for (const Root& root :
           solve_for(part, x, [&](const Expr& e) { return is_evident(greater(e, 0), given_); }).found) {
        if (depends_on(root.value, system_.states) || !is_evident(greater(root.value, 0), known_)) continue;
        levels.push_back(root.value);
        if (!highest || is_evident(greater_equal(root.value, *highest), known_))
          highest = root.value;
        else if (!is_evident(less_equal(root.value, *highest), known_))
          highest = call(Function::Max, {*highest, root.value});
      }
    if (highest) levels = joined(levels, {*highest});
    for (long level = 1; level <= 1'000'000'000; level *= 10) levels.emplace_back(level);
    return levels;
  }

  bool by_threshold(std::size_t i) {
    if (system_.is_map || !is_nonnegative_[i]) return false;
    const Expr &x = system_.states[i], &rate = system_.rates[i];
    int attempts = 0;
    for (const Expr& level : thresholds(i)) {
      const Expr beyond = greater(x, level);
      if (!proof::Sampler(given_ && beyond && greater(rate, 0)).draw(1, 600).empty()) continue;
      if (++attempts > 2) break;
      Steps steps;
      // With a strict sign up to the faces, no limit point of a bounded orbit lies beyond the level.
      const Expr closed = known_ && proof::closure_of(region_) && beyond;
      const bool is_limit =
          steps.add_quietly(proof::prove(less(rate, 0), closed)) &&
          steps.add_quietly(proof::prove_regular(system_.rates, system_.states, proof::Regularity::Continuous, closed));
      if (!is_limit && !steps.add_quietly(proof::prove(less_equal(rate, 0), given_ && beyond))) continue;
      steps_.add(
          steps.conclude(phrase("where {}, the rate of {} is {}", beyond, x, (is_limit ? less : less_equal)(rate, 0))));
      if (is_limit) limits_.push_back(less_equal(x, level));
      record(i, is_limit ? std::optional(level) : std::nullopt);
      return true;
    }
    return false;
  }

  bool by_total(const std::vector<std::size_t>& members) {
    if (!std::ranges::all_of(members, [&](std::size_t i) { return is_nonnegative_[i]; })) return false;
    const std::optional<Total> total = bound_total(system_, members, ceilings_, given_);
    if (!total) return false;
    steps_.add(total->proof);
    std::optional<Expr> limit = total->limit ? try_substitute(*total->limit, upper_limits_) : std::nullopt;
    for (const auto& [x, ceiling] : ceilings_)
      if (limit && depends_on(*limit, ceiling)) limit.reset();
    if (limit) limits_.push_back(less_equal(total->total, simplify(*limit)));
    for (const std::size_t i : members)
      record(i, limit ? std::optional(*limit / derivative(total->total, system_.states[i])) : std::nullopt);
    return true;
  }

  const System& system_;
  Expr known_, region_, given_;
  Steps steps_;
  std::vector<bool> is_nonnegative_;
  Exprs bounded_, limits_;
  Bindings ceilings_, upper_limits_;
  bool has_limit_ = true;
};

/// The distance to the origin does not grow outside a ball; for a map, neither does a step from inside go far.
std::optional<Boundedness> by_distance(const System& system, const Expr& known, const Expr& region, Steps steps) {
  const Expr given = known && region;
  Expr square;
  for (const Expr& x : system.states) square += x * x;
  const Expr change = system.is_map ? substitute(square, bindings(system.states, system.rates)) - square
                                    : derivative_along(square, system.states, system.rates);
  if (!steps.add_quietly(proof::prove_regular(system.rates, system.states, proof::Regularity::Continuous,
                                              system.is_map ? known && proof::closure_of(region) : given)))
    return std::nullopt;
  for (const long radius : {0, 1, 10, 100, 10'000}) {
    const Expr outside = given && greater_equal(square, radius * radius);
    if (!proof::Sampler(outside && greater(change, 0)).draw(1, 2000).empty()) continue;
    const Decision falls = proof::prove(less_equal(change, 0), outside);
    if (falls.is_refuted()) continue;
    if (!steps.add(falls)) break;
    return Boundedness{
        steps.conclude(phrase("every orbit that starts in the region {} is bounded, since {} does not grow beyond {}",
                              region, square, radius * radius))};
  }
  return std::nullopt;
}

/// Whether a term in x alone is bounded below near 0, and grows no faster than its power of x or a logarithm.
bool is_tame(const Expr& shape, const Expr& coefficient, const Expr& x, const Expr& known, const Expr& region) {
  const auto [base, exponent] = split_power(shape);
  if (base == x && exponent.is_number())
    return exponent.number() > 0 || is_evident(greater_equal(coefficient * shape, 0), known && region);
  if (shape == ln(x)) return is_evident(less_equal(coefficient, 0), known);
  return shape.is(Function::Ln) && is_rational_in(shape.arg(0), {x}) &&
         is_evident(greater(shape.arg(0), 0), known && proof::closure_of(region));
}

/// Whether it is a sum of functions of one state each, which are bounded below and tend to +∞ with their state.
bool is_proper(const Expr& function, const Exprs& states, const Expr& known, const Expr& region) {
  const Shapes shapes = shapes_of(function, states, known && region);
  for (const Expr& x : states) {
    Exprs others = states;
    std::erase(others, x);
    Rational degree = 0;
    for (const auto& [shape, coefficient] : shapes) {
      if (!depends_on(shape, x)) continue;
      if (depends_on(shape, others) || !is_tame(shape, coefficient, x, known, region)) return false;
      if (const auto [base, exponent] = split_power(shape); base == x) degree = std::max(degree, exponent.number());
    }
    const Expr leader = pow(x, degree);
    if (degree == 0 || !is_evident(greater(shapes.at(leader), 0) && greater_equal(leader, 0), known && region))
      return false;
  }
  return true;
}

std::optional<Boundedness> by_integral(const System& system, const Expr& known, const Expr& region, Steps steps) {
  const Budget share(seconds_left() / 3);
  const integral::Result found = integral::search(system, region, known);
  if (!steps.add_quietly(found.decision)) return std::nullopt;
  for (const Expr& function : {*found.function, -*found.function})
    if (is_proper(function, system.states, known, region))
      return Boundedness{
          steps.conclude(phrase("every orbit that starts in the region {} is bounded, since {} is constant along "
                                "it and tends to infinity with each state",
                                region, function))};
  return std::nullopt;
}

std::optional<Boundedness> on_invariant(const System& system, const Expr& known, const Expr& region,
                                        const Steps& steps) {
  if (auto found = Confinement(system, known, region, steps).run()) return found;
  if (const auto squares = bound_squares(system, known && region)) {
    Steps all = steps;
    all.add(squares->proof);
    return Boundedness{all.conclude(phrase("every orbit that starts in the region {} is bounded", region))};
  }
  if (auto found = by_distance(system, known, region, steps)) return found;
  return by_integral(system, known, region, steps);
}

} // namespace

Boundedness prove_bounded(const System& system, const Expr& region, const Expr& known) {
  return proof::or_out_of_time([&]() -> Boundedness {
    const Expr facts = system.assumptions && known;
    bool is_confined = false;
    // Orbits that leave the region may be bounded in a larger one.
    for (const Expr& home : joined({}, Exprs{region, proof::closure_of(region), interior(system), domain(system)})) {
      if (is_confined || (home != region && !is_evident(home, facts && region))) continue;
      const Decision invariant = prove_invariant(system, home, known);
      if (!invariant.is_proved()) continue;
      is_confined = true;
      Steps steps;
      steps.add(proof::Proof::by_theorem(phrase("orbits stay in that region"), {invariant.proof()}).summarised());
      if (auto found = within(seconds_left() * 0.8, [&] { return on_invariant(system, facts, home, steps); });
          found && *found)
        return **found;
    }
    if (auto escape = find_escape(system, region, known)) return {*escape};
    return {Decision::unknown(is_confined
                                  ? phrase("no bound was found among weighted totals, thresholds on single states, the "
                                           "distance to the origin and first integrals")
                                  : phrase("orbits could not be shown to stay in the domain, which a bound needs"))};
  });
}

} // namespace pop::invariance
