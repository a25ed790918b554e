// Stability is argued on the region together with the faces on which the centre lies. Attraction of the whole region is
// argued on its closure, less the edges where V is infinite: there each orbit has a compact set to itself.
#include "analysis/lyapunov/certify.hpp"

#include "analysis/invariance/bounded.hpp"
#include "analysis/lyapunov/dissipation.hpp"
#include "analysis/lyapunov/formulas.hpp"
#include "analysis/lyapunov/lasalle.hpp"
#include "analysis/lyapunov/linearisation.hpp"
#include "analysis/lyapunov/premises.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "analysis/lyapunov/wells.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

namespace pop::lyapunov {
namespace {

using proof::Decision;
using proof::Effort;
using proof::Regularity;

/// The steps of a structural proof are small, so one that takes longer is most likely false.
constexpr double structural_step_seconds = 0.8;

class Certification {
public:
  Certification(const Question& question, const Frame& frame, const Expr& function, Means means)
      : question_(question), frame_(frame), means_(means), shown_(function), function_(frame.put(function)),
        rates_(substitute(frame.system.rates, frame.replaced)), restrictions_(restrictions(frame, question.region)),
        region_(interior(frame.system) && all_of(restrictions_)), near_(around_centre(frame) && all_of(restrictions_)) {
  }

  Result run() {
    change_ = frame_.change_of(function_);
    if (frame_.system.is_map)
      change_ = split_positive(
          change_, [&](const Expr& e) { return frame_.prove(greater(e, 0), near_, Effort::Algebra).is_proved(); });
    Result result{prove_stable()};
    set_formulas(result, frame_, shown_, dissipation_ ? dissipation_->terms : Exprs{plain_change(frame_, shown_)});
    if (result.decision.is_proved()) conclude(result);
    return result;
  }

private:
  /// When proved, its premises are in `steps_`.
  Decision prove_stable() {
    Premises setting;
    for (const Expr& condition : restrictions_)
      if (Decision near = prove_near_centre(frame_, condition); !setting.take(near)) return near;
    const Decision regular = prove_regular(near_), faces = prove_faces_near_centre();
    const bool sound = setting.take(regular) && setting.take(faces);
    if (!sound && means_ == Means::Structure) return regular.is_proved() ? faces : regular;
    Decision positive = prove_positive(sound);
    if (positive.is_refuted() || (!positive.is_proved() && means_ == Means::Structure)) return positive;
    Decision falls = prove_falls(sound);
    if (!sound && !falls.is_refuted()) return regular.is_proved() ? faces : regular;
    if (!falls.is_proved()) return falls;
    if (!positive.is_proved()) return positive;
    steps_.take(setting.summarise(phrase("V is C¹, and the rates are locally Lipschitz")));
    steps_.take(positive);
    steps_.take(falls);
    return falls;
  }

  Decision prove_regular(const Expr& where) const {
    Premises premises;
    if (!premises.take(frame_.prove_regular(rates_, Regularity::Lipschitz, where)))
      return Decision::unknown(phrase("the rates are not proved to be defined and locally Lipschitz where {}", where));
    if (!premises.take(frame_.prove_regular({function_}, Regularity::Smooth, where)))
      return Decision::unknown(phrase("V is not proved to be C¹ where {}", where));
    return premises.summarise(phrase("V is C¹, and the rates are locally Lipschitz"));
  }

  Decision prove_faces_near_centre() const {
    Premises premises;
    premises.take(frame_.prove(near_, near_, Effort::Algebra));
    for (std::size_t i = 0; i < frame_.size(); ++i)
      if (frame_.absent(i) && !premises.take(prove_face_holds(frame_, i, near_)) &&
          !(frame_.system.is_map && premises.take(prove_positive_near(frame_, rates_[i], frame_.centre, truth(true)))))
        return Decision::unknown(phrase("orbits near the equilibrium may leave the domain through {} = 0", state(i)));
    return premises.summarise(phrase("orbits near the equilibrium do not cross the boundary"));
  }

  Decision prove_positive(bool regular) {
    const auto value = try_substitute(function_, bindings(frame_.states(), frame_.centre));
    if (!value) return Decision::unknown(phrase("V is not defined at the equilibrium"));
    if (!frame_.vanishes(*value)) {
      if (means_ == Means::Structure) return Decision::unknown(phrase("V is not proved to be 0 at the equilibrium"));
      const Decision zero = frame_.prove(equal(*value, 0));
      if (zero.is_refuted())
        return Decision::refuted(phrase("V is {} at the equilibrium, where it must be 0", simplify(*value)),
                                 with_centre(zero.witness()));
      if (!zero.is_proved()) return Decision::unknown(phrase("V is not proved to be 0 at the equilibrium"));
    }
    if (regular)
      wells_ = attempt(3, [&] { return find_wells(frame_, function_, convex_part(near_, frame_.states())); });
    if (wells_) return wells_->positive;
    Decision unproved = Decision::unknown(phrase("V is not proved to be positive away from the equilibrium"));
    if (means_ == Means::Structure) return unproved;
    const Decision inside = frame_.prove(greater(function_, 0), region_ && frame_.off_centre());
    if (inside.is_refuted())
      return Decision::refuted(phrase("V is not positive at every other point of the region"), inside.witness());
    if (!inside.is_proved()) return unproved;
    const Decision whole =
        near_ == region_ ? inside : frame_.prove(greater(function_, 0), near_ && frame_.off_centre());
    if (!whole.is_proved())
      return Decision::unknown(phrase("V must be positive on the faces through the equilibrium too"));
    Premises premises;
    premises.take(whole);
    return premises.conclude(phrase("V is 0 at the equilibrium, and positive elsewhere"));
  }

  Bindings with_centre(Bindings witness) const {
    for (std::size_t i = 0; i < frame_.size(); ++i) {
      const auto value = try_substitute(frame_.in_closed_form(frame_.centre[i]), witness);
      if (value && value->is_constant()) witness[state(i)] = *value;
    }
    return witness;
  }

  std::optional<Dissipation> dissipation_on(const Expr& where) const {
    if (auto found = attempt(4, [&] { return rearrange(frame_, change_, where); })) return found;
    if (means_ == Means::Structure) return std::nullopt;
    Premises premises;
    if (!frame_.vanishes(frame_.at_centre(change_)) ||
        !premises.take(frame_.prove(less(change_, 0), where && frame_.off_centre())))
      return std::nullopt;
    Exprs offsets;
    for (std::size_t i = 0; i < frame_.size(); ++i) offsets.push_back(frame_.offset(i));
    return Dissipation{{plain_change(frame_, shown_)}, offsets, premises.conclude(phrase("{} ≤ 0", name()))};
  }

  Decision prove_falls(bool regular) {
    // Rearranging cancels factors, which is right only where the change is defined.
    if (regular && (!frame_.system.is_map || is_change_continuous(near_)))
      dissipation_ = attempt(seconds_left() * 0.6, [&] { return dissipation_on(near_); });
    if (dissipation_) return dissipation_->proof;
    Decision unproved = Decision::unknown(phrase("the sign of {} could not be decided", name()));
    if (means_ == Means::Structure) return unproved;
    const Decision weak = frame_.prove(less_equal(change_, 0), region_);
    if (weak.is_refuted()) {
      const auto there = try_substitute(frame_.in_closed_form(change_), weak.witness());
      if (!regular && !there) return unproved;
      return Decision::refuted(there ? phrase("{} is positive somewhere in the region", name())
                                     : phrase("an orbit leaves the set where V is defined"),
                               weak.witness());
    }
    Premises premises;
    if (!premises.take(weak) || (frame_.system.is_map && !is_change_continuous(near_))) return unproved;
    dissipation_ = Dissipation{{plain_change(frame_, shown_)}, {change_}, premises.conclude(phrase("{} ≤ 0", name()))};
    return dissipation_->proof;
  }

  bool is_change_continuous(const Expr& where) const {
    return frame_.prove_regular({change_}, Regularity::Continuous, where).is_proved();
  }

  void conclude(Result& result) {
    const Decision throughout = prove_only_orbit(frame_, dissipation_->zeros, near_, Extent::Throughout);
    const Decision global = throughout.is_proved() ? prove_global(throughout) : throughout;
    if (global.is_proved()) {
      result.conclusion = Conclusion::GloballyAsymptoticallyStable;
      result.decision = steps_.conclude(
          restrictions_.empty()
              ? phrase("the equilibrium is globally asymptotically stable, by Lyapunov's theorem")
              : phrase("the equilibrium is globally asymptotically stable on the region, by Lyapunov's theorem"));
      return;
    }
    result.limit = global.reason();
    if (steps_.take(throughout) ||
        steps_.take(prove_only_orbit(frame_, dissipation_->zeros, near_, Extent::NearCentre)) ||
        steps_.take(prove_locally_stable(question_, frame_))) {
      result.conclusion = Conclusion::AsymptoticallyStable;
      result.decision = steps_.conclude(phrase("the equilibrium is asymptotically stable, by Lyapunov's theorem"));
    } else {
      result.conclusion = Conclusion::Stable;
      result.decision = steps_.conclude(phrase("the equilibrium is stable, by Lyapunov's theorem"));
    }
  }

  /// When proved, its premises have joined `steps_`.
  Decision prove_global(const Decision& only_orbit) {
    Premises more;
    if (frame_.size() == 1 && !frame_.system.is_map && convex_part(near_, frame_.states()) == near_) {
      steps_.take(only_orbit);
      return add_step(restated(only_orbit, phrase("so the flow points to the equilibrium from either side")));
    }
    const Closure closure = closure_of_region();
    const bool same = closure.set == near_;
    if (!same &&
        !(prove_regular(closure.set).is_proved() && (!frame_.system.is_map || is_change_continuous(closure.set))))
      return Decision::unknown(phrase("V is not proved to tend to infinity at the edge of the region, nor the argument "
                                      "to extend to that edge"));
    if (Decision stays = prove_stays(closure); !more.take(stays)) return stays;
    Decision limit = only_orbit;
    if (const Expr where = without_repelling_zero(closure.set, more); where != near_) {
      const auto edge = dissipation_on(where);
      limit = prove_only_orbit(frame_, edge ? edge->zeros : Exprs{change_}, where, Extent::Throughout);
      if (!limit.is_proved()) return Decision::unknown(phrase("an orbit may tend to the edge of the region"));
    }
    if (Decision bounded = prove_orbits_bounded(); !more.take(bounded)) return bounded;
    steps_.take(limit);
    return add_step(more.summarise(
        closure.has_edges
            ? phrase("orbits are bounded and stay in the region, and all this holds on its edge too")
            : phrase("V tends to infinity far away and at any edge, so each orbit stays in a compact set")));
  }

  Decision add_step(Decision step) {
    steps_.take(step);
    return step;
  }

  struct Closure {
    Expr set;                      ///< it holds the limit points of every orbit along which V does not rise
    Expr signs;                    ///< its conditions on the signs of the states
    bool has_edges = false;        ///< V stays finite at some edge
    bool needs_invariance = false; ///< at an edge that is no face of the domain
  };

  bool is_wall(const Expr& condition) const { return wells_ && prove_wall(frame_, *wells_, condition).is_proved(); }

  Closure closure_of_region() const {
    Closure closure;
    Exprs signs, others;
    for (const Expr& sign : conjuncts_of(around_centre(frame_))) {
      const bool wall = relaxed(sign) != sign && is_wall(sign);
      signs.push_back(wall ? sign : relaxed(sign));
      closure.has_edges = closure.has_edges || !wall;
    }
    for (const Expr& condition : restrictions_) {
      const bool is_level = condition.is(Kind::Compare) && condition.relation() != Relation::NotEqual &&
                            frame_.is_constant(factored(condition.arg(0) - condition.arg(1) - function_));
      const bool wall = is_wall(condition);
      others.push_back(wall || (is_level && !frame_.system.is_map) ? condition : relaxed(condition));
      closure.needs_invariance = closure.needs_invariance || !(wall || is_level);
    }
    closure.signs = all_of(signs);
    closure.set = closure.signs && all_of(others);
    closure.has_edges = closure.has_edges || closure.needs_invariance;
    return closure;
  }

  Decision prove_stays(const Closure& closure) const {
    Decision failure = Decision::unknown(phrase("orbits are not proved to stay in the region"));
    Premises premises;
    if (!premises.take(frame_.prove_regular(sides_of(all_of(restrictions_)), Regularity::Continuous, closure.signs)))
      return failure;
    if (closure.needs_invariance || frame_.system.is_map) {
      const auto next = try_substitute(near_, bindings(frame_.states(), rates_));
      if (!(frame_.system.is_map && next && premises.take(frame_.prove(*next, near_))) &&
          !premises.take(prove_region_invariant(frame_, region_)))
        return failure;
    } else {
      for (std::size_t i = 0; i < frame_.size(); ++i)
        if (contains(conjuncts_of(closure.signs), greater_equal(state(i), 0)) &&
            !premises.take(prove_face_holds(frame_, i, closure.set)))
          return failure;
    }
    return premises.summarise(phrase("orbits stay in the region"));
  }

  /// Where ΔV < 0 at every other positive point, an orbit of a scalar map tends to the centre or to 0; not to 0 if that
  /// repels.
  Expr without_repelling_zero(const Expr& closure, Premises& premises) const {
    const bool strict = contains(dissipation_->zeros, frame_.offset(0));
    if (frame_.size() != 1 || !frame_.system.is_map || !frame_.system.nonnegative[0] || frame_.absent(0) || !strict ||
        !restrictions_.empty() || !premises.take(prove_positive_near(frame_, rates_[0] - state(0), {0}, truth(true))))
      return closure;
    return near_;
  }

  Decision prove_orbits_bounded() const {
    const Expr convex = convex_part(near_, frame_.states());
    if (wells_)
      if (Decision far = prove_unbounded_far_away(frame_, *wells_, convex); far.is_proved()) return far;
    Exprs offsets;
    for (std::size_t i = 0; i < frame_.size(); ++i) offsets.push_back(frame_.offset(i));
    // Then V grows along each ray from the centre at least as the square root of the distance.
    const Expr radial = greater_equal(2 * derivative_along(function_, frame_.states(), offsets), function_);
    if (convex == near_)
      if (Decision grows = frame_.prove(radial, near_); grows.is_proved()) return grows;
    const Budget budget(2);
    Decision bounded =
        invariance::prove_bounded(frame_.system, frame_.in_closed_form(region_), frame_.exact_given).decision;
    return bounded.is_proved() ? bounded : Decision::unknown(phrase("orbits are not proved to be bounded"));
  }

  const Expr& state(std::size_t i) const { return frame_.states()[i]; }
  const char* name() const { return change_name(frame_.system); }

  const Question& question_;
  const Frame& frame_;
  Means means_;
  Expr shown_, function_, change_;
  Exprs rates_, restrictions_;
  Expr region_, near_;
  std::optional<Wells> wells_;
  std::optional<Dissipation> dissipation_;
  Premises steps_;
};

} // namespace

Result certify(const Question& question, const Frame& frame, const Expr& function, Means means) {
  return Certification(question, frame, function, means).run();
}

Result certify_in_some(const Question& question, std::vector<Frame> frames, const Expr& function) {
  // Transfers cancel in a total only while the rates keep their own coefficients.
  const bool has_total =
      std::ranges::any_of(terms_of(function), [&](const Expr& term) { return frames[0].states_in(term).size() > 1; });
  if (has_total && !question.system.is_map) std::ranges::rotate(frames, frames.begin() + 1);
  Result best{Decision::unknown(phrase("the time ran out"))};
  for (Frame& frame : frames) {
    frame.solver_seconds = structural_step_seconds;
    auto result = attempt(seconds_left() / 2,
                          [&] { return std::optional(certify(question, frame, function, Means::Structure)); });
    if (result && (result->conclusion > best.conclusion || !best.function)) best = std::move(*result);
    if (best.conclusion == Conclusion::GloballyAsymptoticallyStable) break;
  }
  return best;
}

} // namespace pop::lyapunov
