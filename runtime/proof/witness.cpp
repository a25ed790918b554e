#include "proof/witness.hpp"

#include "proof/attempt.hpp"
#include "proof/bisection.hpp"
#include "proof/cases.hpp"
#include "proof/interval.hpp"
#include "proof/sampling.hpp"
#include "support/diagnostic.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace pop::proof {
namespace {

class Examiner {
public:
  explicit Examiner(const Wanted& wanted) : claim_(wanted.claim) {
    const Bindings pinned = pinned_symbols(wanted.given);
    Exprs defining, others;
    for (const Expr& fact : conjuncts_of(wanted.given)) {
      const bool is_pinned = !fact.is_constant() &&
                             std::ranges::all_of(symbols_in(fact), [&](const Expr& x) { return pinned.contains(x); });
      const bool defines = is_pinned && fact.is(Kind::Compare) &&
                           (fact.relation() == Relation::Equal || signed_form(fact).quantity.size() <= 3);
      (defines ? defining : others).push_back(fact);
    }
    constants_ = all_of(defining);
    facts_ = all_of(others);
  }

  bool accepts(const Bindings& point) const {
    try {
      return truth_at(facts_, point) == true && truth_at(claim_, point) == false;
    } catch (const Error&) {
      return false; // a number too large to write out
    }
  }

private:
  std::optional<bool> truth_at(const Expr& condition, const Bindings& point) const {
    if (condition.is(Kind::Compare)) return comparison_at(condition, point);
    const bool decisive = condition.is(Kind::Or);
    std::optional<bool> result = !decisive;
    for (const Expr& part : condition.args()) {
      const std::optional<bool> value = truth_at(part, point);
      if (value == decisive) return decisive;
      if (!value) result.reset();
    }
    return result;
  }

  std::optional<bool> comparison_at(const Expr& comparison, const Bindings& point) const {
    const auto value = try_substitute(comparison, point);
    // The pole may lie in the branch of an `if` that is not taken.
    if (!value)
      return find_all(comparison, [](const Expr& e) { return e.is(Kind::If); }).empty() ? std::optional(false)
                                                                                        : std::nullopt;
    if (!value->is(Kind::Compare)) return value->is_true();
    if (const auto settled = Encloser(box_of(constants_, 256), 256).holds(*value)) return settled;
    Work work{Effort::Algebra, 20, {}};
    if (prove_claim(*value, constants_, {work, 1})) return true;
    if (prove_claim(!*value, constants_, {work, 1})) return false;
    return std::nullopt;
  }

  Expr claim_, facts_, constants_;
};

/// Makes each coordinate in turn as simple as the condition allows.
std::vector<Rational> simplified(const Sampler& sampler, Point point) {
  std::vector<Rational> free(point.begin(), point.begin() + sampler.free_count());
  for (int pass = 0; pass < 2; ++pass)
    for (std::size_t i = 0; i < free.size(); ++i) {
      std::vector<Rational> candidates{1, 0, 2, -1, {1, 2}, 3, 10, {1, 10}, 100};
      for (int digits = 1; digits <= 15; ++digits) candidates.push_back(rounded(point[i], digits));
      for (const Rational& candidate : candidates) {
        Point moved = point;
        moved[i] = to_double(candidate);
        if (!(sampler.margin(moved) > 0)) continue;
        point = std::move(moved);
        free[i] = candidate;
        break;
      }
    }
  return free;
}

std::optional<Bindings> settle(const Sampler& sampler, const Examiner& examiner, const Point& point) {
  if (!std::ranges::all_of(point, [](double x) { return std::isfinite(x); })) return std::nullopt;
  std::vector<std::vector<Rational>> candidates{simplified(sampler, point)};
  for (const double tolerance : {1e-3, 1e-9, 1e-15}) {
    std::vector<Rational>& near = candidates.emplace_back();
    for (std::size_t i = 0; i < sampler.free_count(); ++i) near.push_back(rational_near(point[i], tolerance));
  }
  for (const std::vector<Rational>& candidate : candidates)
    if (auto exact = sampler.exact(candidate); exact && examiner.accepts(*exact)) return exact;
  return std::nullopt;
}

} // namespace

Rational rounded(double value, int digits) {
  if (value == 0) return 0;
  const long exponent = static_cast<long>(std::floor(std::log10(std::abs(value)))) + 1 - digits;
  const Rational unit = pow(Expr(10), exponent).number();
  return Rational(std::round(to_double(Rational(value) / unit))) * unit;
}

std::optional<Bindings> search_point(const Wanted& wanted, Thoroughness thoroughness) {
  Sampler sampler(wanted.given && wanted.hint, {wanted.claim});
  const Examiner examiner(wanted);
  const bool is_thorough = thoroughness == Thoroughness::Thorough;
  for (int round = 0; round < 3; ++round) {
    std::vector<Point> points = sampler.draw(1, is_thorough ? 4000 : 500);
    if (points.empty())
      if (auto top = sampler.climb(is_thorough ? 24 : 3)) points.push_back(std::move(*top));
    if (points.empty()) break;
    if (auto exact = settle(sampler, examiner, points.front())) return exact;
  }
  return std::nullopt;
}

std::optional<Bindings> point_near(const Wanted& wanted, const Bindings& proposal) {
  const Sampler sampler(wanted.given && wanted.hint, {wanted.claim});
  const Examiner examiner(wanted);
  Point point;
  Bindings as_proposed;
  for (std::size_t i = 0; i < sampler.free_count(); ++i) {
    const Expr& name = sampler.symbols()[i];
    as_proposed[name] = proposal.contains(name) ? proposal.at(name) : Expr(1);
    point.push_back(evaluate(as_proposed[name]));
  }
  if (auto exact = settle(sampler, examiner, point)) return exact;
  return examiner.accepts(as_proposed) ? std::optional(as_proposed) : std::nullopt;
}

} // namespace pop::proof
