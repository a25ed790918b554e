#include "analysis/lyapunov/lyapunov.hpp"

#include "analysis/lyapunov/basin.hpp"
#include "analysis/lyapunov/certify.hpp"
#include "analysis/lyapunov/dissipation.hpp"
#include "analysis/lyapunov/families.hpp"
#include "analysis/lyapunov/formulas.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::lyapunov {
namespace {

using proof::Decision;

/// A function that only sampling recommends may cost the prover its whole time, so few are tried.
constexpr std::size_t max_unexplained = 3;
/// Sets of values, some of them extreme, at which a function that resists proof is tested.
constexpr std::size_t many_values = 30;

Result out_of_time() { return {Decision::unknown(phrase("the time ran out"))}; }

/// The prover confirms, exactly, a rise that sampling saw.
std::optional<Result> refute_near(const Question& question, const Frame& frame, const Expr& function,
                                  const Values& point) {
  const Expr change = frame.change_of(frame.put(function));
  for (const double tolerance : {0.2, 1e-2, 1e-9}) {
    Exprs place{frame.put(question.region)};
    for (const Expr& name : joined(frame.states(), frame.system.parameters))
      if (point.contains(name)) place.push_back(equal(name, rational_near(point.at(name), tolerance)));
    if (!frame.prove(greater(change, 0), all_of(place)).is_proved()) continue;
    const Decision falls = frame.prove(less_equal(change, 0), all_of(place));
    if (!falls.is_refuted()) continue;
    Result result{Decision::refuted(phrase("{} is positive somewhere in the region", change_name(frame.system)),
                                    falls.witness())};
    set_formulas(result, frame, function, {plain_change(frame, function)});
    return result;
  }
  return std::nullopt;
}

class Search {
public:
  explicit Search(const Question& question)
      : question_(question), frames_(frames_of(question)), frame_(frames_[0]), samples_(samples_of(question)) {}

  Result run(Reach reach) {
    for (const Expr& condition : restrictions(frame_, question_.region))
      if (Decision near = prove_near_centre(frame_, condition); !near.is_proved()) return {near};
    if (samples_.empty())
      return {Decision::unknown(phrase("no values of the parameters were found for which the equilibrium exists"))};
    const bool local = reach == Reach::RegionOrLocal;
    attempt(seconds_left() * (local ? 0.65 : 1),
            [&] { return std::optional(try_families() || (reach != Reach::Quick && try_unexplained(reach))); });
    if (local && best_.conclusion < Conclusion::AsymptoticallyStable)
      if (auto near = attempt(seconds_left(), [&] { return local_result(question_, frame_, samples_[0]); }))
        return *near;
    if (best_.decision.is_proved() || seconds_left() <= 0) return best_;
    return {Decision::unknown(phrase("no Lyapunov function was proved among weighted sums of Volterra's wells, wells "
                                     "shaped by the interactions such as Hsu's, and quadratic forms"))};
  }

private:
  /// Each of these is true once nothing better can be found.
  bool try_families() {
    const auto try_all = [&](const std::vector<Basis>& bases) {
      return std::ranges::any_of(bases, [&](const Basis& basis) { return try_basis(basis); });
    };
    if (try_basis(volterra_basis(frame_)) || try_all(coupling_bases(frame_, samples_[0].centre)) ||
        try_all(square_bases(frame_)))
      return true;
    const auto form = quadratic_function(question_, frame_);
    return form && !sampled_rise(frame_, *form, samples_) && try_function(*form);
  }

  bool try_unexplained(Reach reach) {
    const Budget budget(reach == Reach::Region ? 3 : 1.5);
    unexplained_.resize(std::min(unexplained_.size(), max_unexplained));
    return std::ranges::any_of(unexplained_, [&](const Expr& function) {
      return keep(attempt(seconds_left() * 0.8,
                          [&] { return std::optional(certify(question_, frame_, function, Means::Any)); }));
    });
  }

  bool try_basis(const Basis& basis) {
    const auto weighted = [&](const Exprs& weights) {
      Exprs parts;
      for (std::size_t j = 0; j < weights.size(); ++j) parts.push_back(weights[j] * basis.functions[j]);
      return sum(parts);
    };
    const auto is_full = [](const Exprs& weights) { return !contains(weights, Expr(0)); };
    const auto candidates = attempt(2, [&] { return std::optional(cancelling_weights(frame_, basis, samples_)); });
    // A sum of functions that fall also falls, and may mention every state.
    Exprs combined(basis.functions.size());
    for (const Exprs& weights : candidates.value_or(std::vector<Exprs>())) {
      if (is_full(weights) && try_function(weighted(weights))) return true;
      if (is_full(weights) || is_full(combined)) continue;
      const Exprs before = combined;
      for (std::size_t j = 0; j < weights.size(); ++j) combined[j] = factored(combined[j] + weights[j]);
      if (std::ranges::count(combined, Expr(0)) == std::ranges::count(before, Expr(0))) combined = before;
    }
    if (is_full(combined) && try_function(weighted(combined))) return true;
    if (!is_full(combined) && !weighted(combined).is_zero() && try_with_totals(weighted(combined))) return true;
    if (!question_.equilibrium.numeric || basis.functions.size() == 1) return false;
    const auto optimised = attempt(3, [&] { return optimised_weights(frame_, basis, samples_[0]); });
    return optimised && try_function(weighted(*optimised));
  }

  /// The states that the function leaves out may be held by a total that settles by itself.
  bool try_with_totals(const Expr& function) {
    Exprs parts{function};
    for (const Expr& total : frame_.system.is_map ? Exprs() : decaying_totals(frame_))
      if (frame_.states_in(sum(parts) + total).size() > frame_.states_in(sum(parts)).size())
        parts.push_back(pow(total, 2));
    return frame_.states_in(sum(parts)).size() == frame_.size() && try_function(sum(parts));
  }

  bool try_function(const Expr& function) {
    if (contains(tried_, function)) return false;
    tried_.push_back(function);
    const Result result = certify_in_some(question_, frames_, function);
    if (!result.decision.is_proved()) unexplained_.push_back(function);
    return keep(result);
  }

  bool keep(const std::optional<Result>& result) {
    if (result && result->conclusion > best_.conclusion) best_ = *result;
    const bool conserved = best_.conclusion == Conclusion::Stable && best_.derivative->is_zero();
    return conserved || best_.conclusion == Conclusion::GloballyAsymptoticallyStable;
  }

  const Question& question_;
  std::vector<Frame> frames_;
  const Frame& frame_;
  std::vector<Sample> samples_;
  Exprs tried_, unexplained_;
  Result best_ = out_of_time();
};

Result check_in_time(const Question& question, const Expr& function) {
  const std::vector<Frame> frames = frames_of(question);
  const auto rise = attempt(1, [&] { return sampled_rise(frames[0], frames[0].put(function), samples_of(question)); });
  if (rise)
    if (auto refuted = attempt(2, [&] { return refute_near(question, frames[0], function, *rise); })) return *refuted;
  Result best = out_of_time();
  if (!rise)
    best = within(seconds_left() / 2, [&] { return certify_in_some(question, frames, function); }).value_or(best);
  if (best.decision.is_proved()) return best;
  if (!rise && !question.equilibrium.numeric)
    if (auto refuted = attempt(seconds_left() / 3, [&]() -> std::optional<Result> {
          const auto rare = sampled_rise(frames[0], frames[0].put(function), samples_of(question, many_values));
          return rare ? refute_near(question, frames[0], function, *rare) : std::nullopt;
        }))
      return *refuted;
  const Frame& frame =
      frames.size() > 1 && !question.equilibrium.numeric && !question.system.is_map ? frames[1] : frames[0];
  return attempt(seconds_left(), [&] { return std::optional(certify(question, frame, function, Means::Any)); })
      .value_or(best);
}

} // namespace

Result check(const Question& question, const Expr& function) {
  return attempt(seconds_left(), [&] { return std::optional(check_in_time(question, function)); })
      .value_or(out_of_time());
}

Result search(const Question& question, Reach reach) {
  const auto& point = question.equilibrium.numeric;
  if (point && point->stability == equilibria::Stability::Unstable)
    return {Decision::refuted(phrase("the equilibrium is unstable, so it has no Lyapunov function"))};
  return attempt(seconds_left(), [&] { return std::optional(Search(question).run(reach)); }).value_or(out_of_time());
}

} // namespace pop::lyapunov
