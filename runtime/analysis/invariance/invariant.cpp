#include "analysis/invariance/invariant.hpp"

#include "analysis/invariance/singular.hpp"
#include "proof/cases.hpp"
#include "proof/steps.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"

#include <algorithm>

namespace pop::invariance {
namespace {

using proof::Decision;
using proof::Regularity;
using proof::Steps;

/// Every set of faces is examined when some are curved.
constexpr std::size_t most_curved_walls = 10;

Phrase stays_in(const Expr& region) { return phrase("every orbit that starts in the region {} stays there", region); }

Decision of_map(const System& system, const Expr& region, const Expr& known) {
  Steps steps;
  Decision defined = proof::prove_regular(system.rates, system.states, Regularity::Defined, known && region);
  if (!steps.add_quietly(defined)) return defined;
  Decision image = proof::prove(substitute(region, bindings(system.states, system.rates)), known && region);
  if (image.is_refuted())
    return Decision::refuted(phrase("one step takes some point out of the region"), image.witness());
  if (!image.is_proved()) return image;
  steps.add(image);
  return steps.conclude(phrase("each step maps the region {} into itself", region));
}

class Flow {
public:
  Flow(const System& system, const Exprs& comparisons, const Expr& known)
      : system_(system), known_(known), region_(all_of(comparisons)), walls_(walls_of(system, comparisons, known)),
        closure_(known && all_walls(walls_, &Wall::closed)) {}

  Decision decide() const {
    Exprs heights;
    for (const Wall& wall : walls_) heights.push_back(wall.height);
    Steps steps;
    if (!steps.add_quietly(proof::prove_regular(heights, system_.states, Regularity::Smooth, closure_)))
      return steps.failure();
    const bool is_lipschitz =
        steps.add_quietly(proof::prove_regular(system_.rates, system_.states, Regularity::Lipschitz, closure_));
    for (const Wall& wall : walls_) {
      if (is_lipschitz && steps.add(points_inward(wall))) continue;
      if (auto exit = find_exit(wall, is_lipschitz))
        return Decision::refuted(phrase("on {} the flow points out of the region", wall.face), *exit);
      if (is_lipschitz) return steps.failure();
    }
    if (!is_lipschitz) return prove_walls_hold(system_, walls_, known_);
    if (!has_proper_corners(steps))
      return Decision::unknown(
          phrase("the boundary has a cusp or a singular point, where the direction of the flow does not decide"));
    return steps.conclude(
        phrase("{}, since the rates are locally Lipschitz and nowhere point outward", stays_in(region_)));
  }

private:
  Decision points_inward(const Wall& wall) const {
    const Expr face = closure_ && wall.face, rate = wall.on_face(wall.rate, known_).value_or(wall.rate);
    const proof::Signs allowed = wall.signs | proof::is::zero;
    Steps steps;
    if (!steps.add_quietly(proof::prove(proof::has_signs(rate, allowed), face))) return steps.failure();
    // A bound on one state reads best in terms of that state's own rate.
    const bool is_upper = wall.is_coordinate(system_.states) &&
                          proof::sign_of(derivative(wall.height, wall.solved->first), known_) == proof::Sign::Negative;
    const Expr quantity = wall.is_coordinate(system_.states) ? wall.solved->first : wall.height;
    const Expr own = wall.is_coordinate(system_.states) ? simplify(rate / derivative(wall.height, quantity)) : rate;
    const Expr shown = proof::arranged(own, face);
    return steps.conclude(phrase("on {}, the rate of {} is {}", wall.face, quantity,
                                 shown.is_number() ? shown : proof::has_signs(shown, is_upper ? -allowed : allowed)));
  }

  /// A point of the face, in the region or at its edge, where the flow is continuous and points out.
  std::optional<Bindings> find_exit(const Wall& wall, bool is_continuous) const {
    Exprs conditions{known_, wall.face};
    for (const Wall& other : walls_)
      if (&other != &wall) conditions.push_back(wall.is_strict() ? greater(other.height, 0) : other.inside());
    for (const Expr& rate : system_.rates) {
      const auto there = wall.on_face(rate, known_);
      if (!there || (!is_continuous &&
                     !proof::prove_regular({rate}, system_.states, Regularity::Continuous, closure_).is_proved() &&
                     proof::is_piecewise(rate)))
        return std::nullopt;
      for (const auto& [guard, condition] : proof::requirements(*there)) conditions.push_back(!guard || condition);
    }
    const auto rate = wall.on_face(wall.rate, known_);
    if (!rate) return std::nullopt;
    const Decision inward = proof::prove(proof::has_signs(*rate, wall.signs | proof::is::zero), all_of(conditions));
    if (!inward.is_refuted()) return std::nullopt;
    Bindings point = inward.witness();
    for (const Expr& x : system_.states) point.try_emplace(x, 1);
    return point;
  }

  /// Nagumo's theorem holds for any polyhedron. Where a curved face takes part, the normals must be independent.
  bool has_proper_corners(Steps& steps) const {
    if (std::ranges::all_of(walls_, &Wall::is_flat)) return true;
    if (walls_.size() > most_curved_walls) return false;
    for (unsigned subset = 1; subset < 1U << walls_.size(); ++subset) {
      Exprs heights, faces;
      bool is_curved = false;
      for (std::size_t i = 0; i < walls_.size(); ++i) {
        if ((subset >> i & 1U) == 0) continue;
        heights.push_back(walls_[i].height);
        faces.push_back(walls_[i].face);
        is_curved = is_curved || !walls_[i].is_flat;
      }
      if (!is_curved || heights.size() > system_.size() + 1) continue;
      const ExprMatrix normals = jacobian(heights, system_.states);
      ExprMatrix gram(heights.size(), Exprs(heights.size()));
      for (std::size_t i = 0; i < heights.size(); ++i)
        for (std::size_t j = 0; j < heights.size(); ++j)
          gram[i][j] = derivative_along(heights[i], system_.states, normals[j]);
      // With more faces than states the determinant is 0, and the claim is that they do not meet.
      const Expr claim = heights.size() > system_.size() ? not_equal(heights.back(), 0) : greater(determinant(gram), 0);
      if (heights.size() > system_.size()) faces.pop_back();
      if (!steps.add_quietly(proof::prove(claim, closure_ && all_of(faces)))) return false;
    }
    return true;
  }

  const System& system_;
  Expr known_, region_;
  std::vector<Wall> walls_;
  Expr closure_;
};

/// The same condition without `!=`, and without `abs`, `min` or `max` as a whole side.
Expr unfolded(const Expr& condition) {
  if (!condition.is(Kind::Compare) || condition.relation() == Relation::Equal) return condition;
  const Expr &left = condition.arg(0), &right = condition.arg(1);
  if (condition.relation() == Relation::NotEqual) return less(left, right) || less(right, left);
  const auto below = [&](const Expr& a, const Expr& b) { return unfolded(compare(a, condition.relation(), b)); };
  if (left.is(Function::Abs)) return below(left.arg(0), right) && below(-left.arg(0), right);
  if (left.is(Function::Max)) return below(left.arg(0), right) && below(left.arg(1), right);
  if (right.is(Function::Min)) return below(left, right.arg(0)) && below(left, right.arg(1));
  return condition;
}

Decision of_flow(const System& system, const Expr& region, Expr known) {
  Exprs parts;
  for (const Expr& part : conjuncts_of(region)) {
    if (!depends_on(part, system.states))
      known = known && part;
    else
      for (const Expr& each : conjuncts_of(unfolded(part))) parts.push_back(each);
  }
  const auto choice = std::ranges::find(parts, Kind::Or, &Expr::kind);
  Steps steps;
  if (parts.empty())
    return steps.add_quietly(proof::prove(truth(true), known)) ? steps.conclude(phrase("the region is the whole space"))
                                                               : steps.failure();
  if (choice == parts.end()) return Flow(system, parts, known).decide();
  // A union of invariant sets is invariant, though an orbit that leaves one of them may only enter another.
  const Expr alternatives = std::move(*choice);
  parts.erase(choice);
  for (const Expr& alternative : alternatives.args())
    if (!proof::satisfiable(known && all_of(parts) && alternative).is_refuted() &&
        !steps.add(of_flow(system, all_of(parts) && alternative, known)))
      return Decision::unknown(
          phrase("the part {} of the region could not be shown to be invariant by itself", alternative));
  return steps.add_quietly(proof::prove(truth(true), known)) ? steps.conclude(stays_in(region)) : steps.failure();
}

} // namespace

Decision prove_invariant(const System& system, const Expr& region, const Expr& known) {
  return proof::or_out_of_time([&]() -> Decision {
    const Expr facts = system.assumptions && known;
    return system.is_map ? of_map(system, region, facts) : of_flow(system, region, facts);
  });
}

} // namespace pop::invariance
