// As q increases, x - x* has the sign of q: the hypotheses are stated with q, which spares the prover the root x*.
#include "analysis/theorems/gause.hpp"

#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"
#include "symbolic/evaluate.hpp"

#include <cmath>

namespace pop::theorems {
namespace {

using proof::Decision;
using proof::prove;

class Survey {
public:
  explicit Survey(const Gause& system)
      : s_(system), trace_(factored(system.h * derivative(system.nullcline, system.x))) {}

  void hurry() { seconds_ = survey_seconds; }

  Theorem poincare_bendixson() {
    return {"poincare-bendixson",
            phrase("Poincaré and Bendixson"),
            {unstable()},
            phrase("there is at least one cycle"),
            Cycles::AtLeastOne};
  }

  Theorem hsu() {
    const auto sides = [&] { return prove(less((s_.nullcline - at_balance(s_.nullcline)) * s_.q, 0), off_balance()); };
    Theorem theorem = globally_stable("hsu", phrase("Hsu, 1978"),
                                      {check(phrase("(ρ - y*)(x - x*) < 0 on (0, k), for x ≠ x*"), sides)});
    theorem.conclusion = phrase("{}, with V = ∫ q/h dx + y - y* - y* ln(y/y*)", theorem.conclusion);
    return theorem;
  }

  Theorem cheng_hsu_lin() {
    const auto decreasing = [&] { return falls((trace_ - at_balance(trace_)) / s_.q, true); };
    Theorem theorem =
        globally_stable("cheng-hsu-lin", phrase("Cheng, Hsu and Lin, 1981"),
                        {not_unstable(), check(phrase("(h ρ' - (h ρ')(x*))/q decreases on (0, k)"), decreasing)});
    theorem.conclusion = phrase("{}, with Dulac's function y^(α - 1)/h for α = -(h ρ')'/q' at x*", theorem.conclusion);
    return theorem;
  }

  Theorem kuang() {
    std::optional<Expr> found;
    Hypothesis hypothesis =
        check(phrase("h ρ' + α q ≤ 0 on (0, k) for some α, with isolated zeros"), [&] { return find_exponent(found); });
    if (found) hypothesis.statement = phrase("h ρ' + α q ≤ 0 on (0, k) for α = {}, with isolated zeros", *found);
    Theorem theorem = globally_stable("kuang", phrase("Kuang, 1990"), {hypothesis});
    theorem.conclusion = phrase("{}, with Dulac's function y^(α - 1)/h", theorem.conclusion);
    return theorem;
  }

  Theorem kuang_freedman() {
    return unique_cycle("kuang-freedman", phrase("Kuang and Freedman, 1988"),
                        {unstable(), {phrase("h ρ'/q does not increase on (0, x*) or on (x*, k)"), ratio_falls()}});
  }

  Theorem hwang() {
    Hypothesis hypothesis{phrase("h ρ'/(q (α + β ρ)) does not increase on (0, x*) or on (x*, k), for some α, β ≥ 0"),
                          Decision::unknown(phrase("none of the values tried works"))};
    for (const auto& [alpha, beta] : {std::pair(1, 0), std::pair(0, 1), std::pair(1, 1)}) {
      const auto weighted = [&, alpha = alpha, beta = beta] {
        return beta == 0 ? ratio_falls() : falls(trace_ / (s_.q * (alpha + beta * s_.nullcline)), false);
      };
      const Hypothesis attempt = check(
          phrase("h ρ'/(q (α + β ρ)) does not increase on (0, x*) or on (x*, k), for α = {} and β = {}", alpha, beta),
          weighted);
      if (!attempt.decision.is_proved()) continue;
      hypothesis = attempt;
      break;
    }
    return unique_cycle("hwang", phrase("Hwang, 1999"), {unstable(), hypothesis});
  }

  /// Their inequality says that ρ'(x*) > 0. A constant factor in h is a change in the unit of y.
  Theorem sugie() {
    const Phrase name = phrase("Sugie and co-authors, 1997 to 2000");
    const auto logistic = [&] {
      const auto linear = coefficients(s_.g, s_.x);
      return linear && linear->size() == 2 ? prove(less((*linear)[1], 0), s_.given)
                                           : Decision::refuted(phrase("g is not linear and decreasing"));
    };
    std::vector<Hypothesis> hypotheses{
        checked(phrase("g is logistic"), seconds_, logistic),
        checked(phrase("h = m x^p/(a + x^p) with p ≥ 1, and q = μ h - d"), seconds_, [&] { return is_holling(); })};
    if (power_ && !power_->is_number() && hypotheses[1].decision.is_proved()) settle_by_inequality();
    if (not_unstable().decision.is_proved()) {
      hypotheses.push_back(
          {phrase("(2 μ m - p (μ m - d)) x* ≥ (μ m - p (μ m - d)) k, that is ρ'(x*) ≤ 0"), not_unstable().decision});
      return globally_stable("sugie", name, hypotheses);
    }
    hypotheses.push_back(
        {phrase("(2 μ m - p (μ m - d)) x* < (μ m - p (μ m - d)) k, that is ρ'(x*) > 0"), unstable().decision});
    return unique_cycle("sugie", name, hypotheses);
  }

private:
  static Theorem globally_stable(std::string key, Phrase name, std::vector<Hypothesis> hypotheses) {
    return {std::move(key),        std::move(name),
            std::move(hypotheses), phrase("there is no cycle, and the interior equilibrium is globally stable"),
            Cycles::None,          true};
  }

  static Theorem unique_cycle(std::string key, Phrase name, std::vector<Hypothesis> hypotheses) {
    return {std::move(key), std::move(name), std::move(hypotheses),
            phrase("there is exactly one cycle, and it is stable"), Cycles::ExactlyOne};
  }

  Hypothesis check(Phrase statement, const Check& work) const {
    if (!s_.balance) return {std::move(statement), Decision::unknown(phrase("x* is not known to lie in (0, k)"))};
    return checked(std::move(statement), seconds_, work);
  }

  Expr at_balance(const Expr& e) const { return substitute(e, {{s_.x, s_.balance->value}}); }
  Expr below_capacity() const { return s_.given && less(0, s_.x) && less(s_.x, s_.capacity->value); }
  Expr off_balance() const { return below_capacity() && not_equal(s_.q, 0); }

  Hypothesis unstable() {
    if (!unstable_)
      unstable_ = check(phrase("ρ'(x*) > 0"), [&] { return prove(greater(at_balance(trace_), 0), s_.given); });
    return *unstable_;
  }

  Hypothesis not_unstable() {
    if (!not_unstable_)
      not_unstable_ = check(phrase("ρ'(x*) ≤ 0"), [&] { return prove(less_equal(at_balance(trace_), 0), s_.given); });
    return *not_unstable_;
  }

  /// On each side of x*; and across it too if it has a limit there, as h ρ' is C¹.
  Decision falls(const Expr& e, bool strictly) const {
    const Expr slope = factored(derivative(e, s_.x));
    Decision weakly = prove(less_equal(slope, 0), off_balance());
    if (!weakly.is_proved()) return weakly;
    lyapunov::Premises premises;
    if (premises.take(weakly) && (!strictly || premises.take(prove(less(slope, 0), off_balance()))) &&
        premises.take(prove_regular({trace_}, {s_.x}, proof::Regularity::Smooth, below_capacity())))
      return premises.summarise(phrase("its derivative is {}", slope));
    return Decision::unknown(phrase("its derivative may vanish, or may not exist"));
  }

  Decision ratio_falls() {
    if (!ratio_falls_) ratio_falls_ = check({}, [&] { return falls(trace_ / s_.q, false); }).decision;
    return *ratio_falls_;
  }

  /// Then 1/h = 1/m + (a/m) x^-p, so the derivative of 1/h is a power of x.
  Decision is_holling() {
    Decision other = Decision::refuted(phrase("h or q has another form"));
    const Expr& x = s_.x;
    const Expr slope = factored(derivative(1 / s_.h, x));
    if (slope.is_zero() ||
        !find_all(less(s_.h, s_.q), [](const Expr& e) { return e.is(Kind::If) || e.is(Kind::Call); }).empty())
      return other;
    const Expr power = factored(-x * derivative(slope, x) / slope - 1);
    if (depends_on(power, x) || power.is_zero()) return other;
    const Expr floor = factored(1 / s_.h + x * slope / power);
    if (depends_on(floor, x) || depends_on(factored(derivative(s_.q, x) / derivative(s_.h, x)), x)) return other;
    power_ = power;
    floor_ = floor;
    return prove(greater_equal(power, 1) && greater(floor, 0), s_.given);
  }

  /// With a free exponent the prover needs ρ'/ρ = g'/g + (1 - p (1 - h/m))/x, where h = d/μ at x*.
  void settle_by_inequality() {
    const Expr &x = s_.x, response = factored(s_.h - s_.q * derivative(s_.h, x) / derivative(s_.q, x));
    const Expr slope = factored(derivative(s_.g, x) / s_.g + (1 - *power_ * (1 - floor_ * response)) / x);
    const auto sign = [&](const Expr& claim) {
      Decision throughout = prove(claim, below_capacity());
      return throughout.is_proved() ? throughout : prove(at_balance(claim), s_.given);
    };
    not_unstable_ = check(phrase("ρ'(x*) ≤ 0"), [&] { return sign(less_equal(slope, 0)); });
    if (!not_unstable_->decision.is_proved())
      unstable_ = check(phrase("ρ'(x*) > 0"), [&] { return sign(greater(slope, 0)); });
  }

  /// Each x above x* bounds α from above, and each x below it from below.
  struct Bounds {
    double low = -HUGE_VAL, high = HUGE_VAL;
    Expr low_at, high_at;
  };

  std::optional<Bounds> sampled_bounds() const {
    const auto number = [](const Zero& zero) { return zero.near.value_or(evaluate(zero.value)); };
    const double middle = number(*s_.balance), end = number(*s_.capacity);
    if (!std::isfinite(middle + end + evaluate(trace_ + s_.q, {{s_.x, middle}}))) return std::nullopt;
    Bounds bounds;
    constexpr int steps = 200;
    for (int step = 1; step < steps; ++step) {
      const double share = std::pow(std::sin(std::acos(0.0) * step / steps), 2);
      for (const double x : {middle * share, middle + (end - middle) * share}) {
        const double alpha = evaluate(-trace_ / s_.q, {{s_.x, x}});
        if (x < middle && alpha > bounds.low) std::tie(bounds.low, bounds.low_at) = std::pair(alpha, exactly(x));
        if (x > middle && alpha < bounds.high) std::tie(bounds.high, bounds.high_at) = std::pair(alpha, exactly(x));
      }
    }
    return bounds;
  }

  Decision find_exponent(std::optional<Expr>& found) {
    if (unstable().decision.is_proved()) return Decision::refuted(phrase("it is positive at x*, whatever α is"));
    Exprs candidates{0, factored(-at_balance(derivative(trace_, s_.x) / derivative(s_.q, s_.x)))};
    if (const auto bounds = sampled_bounds(); bounds && bounds->low < bounds->high) {
      const double middle = (bounds->low + bounds->high) / 2, room = (bounds->high - bounds->low) / 3;
      if (std::abs(middle) > room) candidates[0] = rational_near(middle, room / std::abs(middle));
    } else if (bounds) {
      const auto bound_at = [&](const Expr& x) { return substitute(-trace_ / s_.q, {{s_.x, x}}); };
      const Expr &low = bounds->low_at, &high = bounds->high_at;
      const Expr clash = less(low, s_.balance->value) && less(s_.balance->value, high) &&
                         less(high, s_.capacity->value) && greater(bound_at(low), bound_at(high));
      if (prove(clash, s_.given).is_proved())
        return Decision::refuted(phrase("no α serves both x = {} and x = {}", evaluate(low), evaluate(high)));
    }
    for (const Expr& alpha : candidates) {
      Decision negative = prove(less(factored(trace_ + alpha * s_.q), 0), off_balance());
      if (!negative.is_proved()) continue;
      found = alpha;
      return negative;
    }
    return Decision::unknown(phrase("none of the values tried works"));
  }

  const Gause& s_;
  Expr trace_;                ///< h ρ'
  std::optional<Expr> power_; ///< p, once h is known to be m x^p/(a + x^p)
  Expr floor_;                ///< 1/m
  double seconds_ = decisive_seconds;
  std::optional<Hypothesis> unstable_, not_unstable_;
  std::optional<Decision> ratio_falls_;
};

} // namespace

std::vector<Theorem> gause_theorems(const Gause& system, const std::vector<Hypothesis>& standing, Aim aim) {
  // The quickest first, with the place of each in the report.
  using Row = std::pair<Theorem (Survey::*)(), int>;
  const std::vector<Row> rows{{&Survey::sugie, 6}, {&Survey::poincare_bendixson, 0}, {&Survey::hsu, 1},
                              {&Survey::kuang, 4}, {&Survey::kuang_freedman, 3},     {&Survey::cheng_hsu_lin, 2},
                              {&Survey::hwang, 5}};
  Survey survey(system);
  if (!std::ranges::all_of(standing, [](const Hypothesis& h) { return h.decision.is_proved(); })) survey.hurry();
  std::map<int, Theorem> placed;
  for (const auto& [examine, place] : rows) {
    const Theorem& theorem = placed[place] = applied((survey.*examine)(), standing);
    if (settles_count(theorem) && aim == Aim::Count) break;
    if (settles_count(theorem)) survey.hurry();
  }
  std::vector<Theorem> theorems;
  for (auto& [place, theorem] : placed) theorems.push_back(std::move(theorem));
  return theorems;
}

} // namespace pop::theorems
