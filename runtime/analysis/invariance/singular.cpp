#include "analysis/invariance/singular.hpp"

#include "proof/cases.hpp"
#include "proof/steps.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::invariance {
namespace {

using proof::Decision;
using proof::is_evident;
using proof::Proof;
using proof::Regularity;
using proof::Steps;

/// Bounds on the bounded parts of `region`, which lie in compact subsets of `closure`.
class LocalBounds {
public:
  LocalBounds(const Exprs& states, Expr region, Expr closure)
      : states_(states), region_(std::move(region)), closure_(std::move(closure)) {}

  bool has_lower_bound(const Expr& e) {
    if (is_bounded(factored(e))) return true;
    return std::ranges::all_of(terms_of(expand(e)), [&](const Expr& term) { return term_has_lower_bound(term); });
  }

  Steps steps;

private:
  bool term_has_lower_bound(const Expr& term) {
    if (is_evident(greater_equal(term, 0), region_) || is_bounded(term)) return true;
    // -1/u <= ln(u) <= u
    return std::ranges::any_of(factors_of(term), [&](const Expr& factor) {
      if (!factor.is(Function::Ln) || !is_bounded(term / factor)) return false;
      if (is_evident(less_equal(term / factor, 0), region_)) return is_bounded(factor.arg(0));
      return is_evident(greater_equal(term / factor, 0), region_) && is_bounded(1 / factor.arg(0));
    });
  }

  /// A denominator that is a sum of positive terms is at least any one of them.
  bool is_bounded(const Expr& term) {
    if (steps.add_quietly(proof::prove_regular({term}, states_, Regularity::Continuous, closure_))) return true;
    for (const Expr& factor : factors_of(term)) {
      const auto [base, exponent] = split_power(factor);
      if (!base.is(Kind::Sum) || !exponent.is_number() || exponent.number() > 0 ||
          is_evident(greater(base, 0), closure_))
        continue;
      if (!std::ranges::all_of(base.args(),
                               [&](const Expr& part) { return is_evident(greater_equal(part, 0), region_); }))
        continue;
      return std::ranges::any_of(base.args(), [&, exponent = exponent](const Expr& part) {
        return is_evident(greater(part, 0), region_) && is_bounded(term / factor * pow(part, exponent));
      });
    }
    return false;
  }

  const Exprs& states_;
  Expr region_, closure_;
};

class Walls {
public:
  Walls(const System& system, const std::vector<Wall>& walls, const Expr& known)
      : system_(system), walls_(walls), known_(known), safe_(known),
        closure_(known && all_walls(walls, &Wall::closed)) {
    for (const Expr& rate : system.rates)
      for (const auto& [guard, condition] : proof::requirements(rate))
        if (guard.is_true()) defined_.push_back(condition);
  }

  std::optional<Proof> settle(const Wall& wall) {
    std::optional<Proof> proof = wall.is_strict() ? never_reached(wall) : never_crossed(wall);
    if (!proof) return std::nullopt;
    if (wall.is_coordinate(system_.states)) safe_ = safe_ && wall.inside();
    // Up to the time at which an orbit might reach another face, it keeps its distance from this one.
    if (wall.is_strict() || is_evident(not_equal(wall.height, 0), known_ && all_of(defined_)))
      closure_ = closure_ && wall.open();
    return proof;
  }

  /// Nagumo's theorem still holds around each point where the rates are defined, so an orbit could leave only through
  /// one where they are not, and there it ends. The rates must stay bounded, as at the origin for x y/(x + y).
  std::optional<Proof> settle_together() const {
    if (!std::ranges::all_of(walls_, [](const Wall& wall) { return wall.is_flat && !wall.is_strict(); }))
      return std::nullopt;
    const Expr closure = known_ && all_walls(walls_, &Wall::closed), regular = closure && open_requirements();
    LocalBounds bounds(system_.states, known_ && all_walls(walls_, &Wall::open), closure);
    Steps& steps = bounds.steps;
    if (!steps.add_quietly(proof::prove_regular(system_.rates, system_.states, Regularity::Lipschitz, regular)))
      return std::nullopt;
    for (const Wall& wall : walls_)
      if (!bounds.has_lower_bound(wall.rate) ||
          !steps.add_quietly(proof::prove(proof::has_signs(wall.rate, wall.signs), regular && wall.face)))
        return std::nullopt;
    return steps.conclude(
        phrase("where {}, the rates are locally Lipschitz and nowhere point outward; elsewhere they are not defined",
               open_requirements()));
  }

private:
  Expr open_requirements() const {
    Exprs open = defined_;
    std::erase_if(open, [](const Expr& condition) {
      return proof::closure_of(condition) == condition || condition.is(Kind::Or);
    });
    return all_of(open);
  }

  /// With height' >= -L height, the height falls at most exponentially.
  std::optional<Proof> by_slow_decay(const Wall& wall, const Expr& region) const {
    LocalBounds bounds(system_.states, known_ && region, closure_);
    const Expr decay = wall.rate / wall.height;
    if (!bounds.has_lower_bound(decay) || !bounds.steps.add_quietly(proof::prove(truth(true), known_)))
      return std::nullopt;
    return bounds.steps.conclude(
        phrase("no orbit reaches {} in finite time, since the relative rate {} is bounded below near it", wall.face,
               simplify(decay)));
  }

  /// The same inequality, from the sign on the face and a Lipschitz bound across it.
  std::optional<Proof> by_direction(const Wall& wall, const Expr& given) const {
    const auto rate = wall.on_face(wall.rate, known_);
    const Expr face = given && wall.face;
    Steps steps;
    if (!rate || !steps.add_quietly(proof::prove_regular({wall.rate}, system_.states, Regularity::Continuous, face)))
      return std::nullopt;
    if (wall.signs.positive && steps.add_quietly(proof::prove(greater(*rate, 0), face, proof::Effort::Algebra)))
      return steps.conclude(phrase("on {} the flow points strictly inward", wall.face));
    if (!wall.is_coordinate(system_.states) ||
        !steps.add_quietly(proof::prove(proof::has_signs(*rate, wall.signs | proof::is::zero), face)) ||
        !steps.add_quietly(proof::prove_regular({wall.rate}, {wall.solved->first}, Regularity::Lipschitz, face)))
      return std::nullopt;
    return steps.conclude(phrase("on {0} the flow does not point outward, and the rate of {1} is Lipschitz in {1}",
                                 wall.face, wall.solved->first));
  }

  std::optional<Proof> never_reached(const Wall& wall) const {
    if (auto proof = by_direction(wall, safe_)) return proof;
    return by_slow_decay(wall, all_walls(walls_, &Wall::inside));
  }

  std::optional<Proof> never_crossed(const Wall& wall) const {
    if (auto proof = by_direction(wall, safe_)) return proof;
    // The rates are undefined somewhere on the face or beyond it. Orbits must not run into that either.
    const auto limit = wall.on_face(wall.rate, known_);
    const Expr defined = known_ && all_of(defined_);
    Steps steps;
    if (limit && steps.add_quietly(proof::prove(wall.closed(), defined, proof::Effort::Algebra)) &&
        steps.add_quietly(proof::prove(greater_equal(*limit, 0), closure_ && wall.face)))
      return steps.conclude(
          phrase("the rates are not defined beyond {}, and the flow does not point outward there", wall.face));
    auto inside = by_slow_decay(wall, all_walls(walls_, &Wall::open));
    if (!inside) return std::nullopt;
    if (is_evident(wall.open(), defined && closure_) && is_evident(not_equal(wall.height, 0), defined)) return inside;
    const auto along = by_direction(wall, safe_ && open_requirements());
    if (!along) return std::nullopt;
    return Proof::by_theorem(phrase("no orbit crosses {}", wall.face), {*along, *inside});
  }

  const System& system_;
  const std::vector<Wall>& walls_;
  Expr known_;
  Expr safe_;    ///< the bounds on single states that no orbit breaks, whatever it does at the other walls
  Expr closure_; ///< where an orbit can be when it first meets a face
  Exprs defined_;
};

} // namespace

Decision prove_walls_hold(const System& system, const std::vector<Wall>& walls, const Expr& known) {
  Steps steps;
  if (!steps.add_quietly(proof::prove_regular(system.rates, system.states, Regularity::Lipschitz,
                                              known && all_walls(walls, &Wall::open))))
    return steps.failure();
  Walls settled(system, walls, known);
  const Phrase conclusion =
      phrase("every orbit that starts in the region {} stays there", all_walls(walls, &Wall::inside));
  if (const auto proof = settled.settle_together(); proof && steps.add(*proof)) return steps.conclude(conclusion);
  std::vector<Wall> open = walls;
  const auto settles = [&](const Wall& wall) {
    const auto proof = settled.settle(wall);
    return proof && steps.add(*proof);
  };
  while (std::erase_if(open, settles) > 0) {
  }
  if (!open.empty())
    return Decision::unknown(phrase(
        "the rates are not Lipschitz at {}, and an orbit may reach or cross it in finite time", open.front().face));
  return steps.conclude(conclusion);
}

} // namespace pop::invariance
