// Signs of formulas that are not rational: factor by factor, then by monotonicity, then by intervals.
#include "proof/attempt.hpp"
#include "proof/bisection.hpp"
#include "proof/cases.hpp"
#include "proof/certifier.hpp"
#include "proof/encoding.hpp"
#include "proof/sampling.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"
#include "symbolic/rational_function.hpp"
#include "symbolic/solve.hpp"

#include <algorithm>

namespace pop::proof {
namespace {

constexpr int deepest = 6;
constexpr long highest_contact = 6;

bool is_plausible(const Expr& e, Signs allowed, const Expr& given) { return sampled_signs(e, given).within(allowed); }

std::function<bool(const Expr&)> positive_under(const Givens& givens) {
  return [&givens](const Expr& e) {
    if (givens.evident_signs(e) == is::positive) return true;
    return e.is(Kind::Sum) && algebraic_signs(e, givens, true).signs == is::positive;
  };
}

/// With logarithms and powers of products split, so that equal values cancel.
Expr normal_form(const Expr& e, const Givens& givens) { return split_positive(e, positive_under(givens)); }

/// Values of `x` at which the function may be least: its critical points, the bounds, and the zeros of exp and ln.
Exprs anchors(const Expr& f, const Expr& x, const Givens& givens) {
  Exprs points;
  const auto add = [&](const Expr& point) {
    if (std::ranges::find(points, point) == points.end()) points.push_back(point);
  };
  const auto add_roots = [&](const Expr& e) {
    for (const Root& root : solve_for(e, x, positive_under(givens)).found) add(root.value);
  };
  add_roots(derivative(f, x));
  for (const Bound& bound : givens.bounds_on(x)) add(bound.value);
  if (depends_on(f, equilibrium_symbol(x))) add(equilibrium_symbol(x));
  for (const Expr& call : find_all(f, [&](const Expr& part) { return part.is(Kind::Call) && depends_on(part, x); }))
    add_roots(call.is(Function::Ln) ? call.arg(0) - 1 : call.arg(0));
  add(1);
  return points;
}

/// Proves f >= 0 or f > 0 by moving `x` away from a point where that holds, in directions in which f grows.
class Monotony {
public:
  Monotony(const Expr& x, const Expr& given, bool strict, Attempt attempt)
      : x_(x), givens_(given), bounds_(givens_.bounds_on(x)), strict_(strict), attempt_(attempt) {
    Exprs facts = conjuncts_of(given);
    std::erase_if(facts, [&](const Expr& fact) { return depends_on(fact, x); });
    for (const Bound& lower : bounds_)
      for (const Bound& upper : bounds_)
        if (&lower != &upper && !lower.signs.negative && !upper.signs.positive)
          facts.push_back(has_signs(upper.value - lower.value, lower.signs + -upper.signs));
    others_ = all_of(facts);
  }

  /// `side` is the sign of f that is claimed.
  MaybeProof prove(const Expr& f, Signs side) const {
    for (const Expr& anchor : anchors(f, x_, givens_))
      if (MaybeProof proof = from(anchor, f, side)) return proof;
    return std::nullopt;
  }

private:
  /// The points that lie between the anchor and a point of the region on that side of it.
  Expr path(const Expr& anchor, Signs offset) const {
    Exprs facts{others_, has_signs(x_ - anchor, offset)};
    for (const Bound& bound : bounds_)
      if (offset.positive ? !bound.signs.positive : !bound.signs.negative)
        facts.push_back(has_signs(x_ - bound.value, offset.zero ? bound.signs | is::zero : -offset));
    return all_of(facts);
  }

  MaybeProof from(const Expr& anchor, const Expr& f, Signs side) const {
    const auto at_anchor = try_substitute(f, {{x_, anchor}});
    const Signs weak = side | is::zero;
    if (!at_anchor || !is_plausible(*at_anchor, weak, others_)) return std::nullopt;
    const Attempt aside{attempt_.work, std::max(attempt_.depth, 1)};
    for (const Expr& e : {anchor, *at_anchor})
      if (!prove_regularity(e, {}, Regularity::Defined, others_, aside)) return std::nullopt;

    const Signs offsets = algebraic_signs(x_ - anchor, givens_, true).signs;
    const Expr slope = derivative(f, x_), value = normal_form(*at_anchor, Givens(others_));
    std::vector<Signs> directions;
    for (const Signs direction : {is::negative, is::positive}) {
      if (!direction.within(offsets)) continue;
      if (!is_plausible(slope, direction * side, path(anchor, direction))) return std::nullopt;
      directions.push_back(direction);
    }
    MaybeProof start = prove_signs(value, strict_ ? side : weak, others_, aside);
    const bool must_grow = !start && strict_ && !offsets.zero;
    if (must_grow) start = prove_signs(value, weak, others_, aside);
    if (!start) return std::nullopt;

    std::vector<Proof> steps{Certifier::restated(phrase("at {}: {}", equal(x_, anchor), start->statement()), *start)};
    for (const Signs direction : directions) {
      const Expr open = path(anchor, direction);
      if (!prove_regularity(f, {x_}, Regularity::Continuous, path(anchor, direction | is::zero), aside) ||
          !prove_regularity(f, {x_}, Regularity::Smooth, open, aside))
        return std::nullopt;
      const MaybeProof step =
          prove_claim(has_signs(slope, direction * (must_grow ? side : weak)), open, attempt_.deeper());
      if (!step) return std::nullopt;
      const Expr where = direction.positive ? greater(x_, anchor) : less(x_, anchor);
      steps.push_back(
          Certifier::restated(phrase("where {}, its derivative in {} is {}", where, x_, step->statement()), *step));
    }
    const Expr claim = has_signs(f, strict_ ? side : weak);
    return Certifier::certify(side.positive ? phrase("{}, since it is least at {}", claim, equal(x_, anchor))
                                            : phrase("{}, since it is greatest at {}", claim, equal(x_, anchor)),
                              steps);
  }

  Expr x_, others_;
  Givens givens_;
  std::vector<Bound> bounds_;
  bool strict_;
  Attempt attempt_;
};

/// Multiples of f by positive functions, whose derivatives may be simpler: a logarithm on its own disappears.
Exprs forms_of(const Expr& f, const Expr& x, const Givens& givens) {
  Exprs forms{f};
  const auto is_wanted = [&](const Expr& part) {
    return (part.is(Function::Ln) || part.is(Function::Exp)) && depends_on(part, x);
  };
  for (const Expr& call : find_all(f, is_wanted)) {
    if (call.is(Function::Exp)) {
      forms.push_back(expand(f / call));
      break;
    }
    const Expr name = symbol("#logarithm"), weight = factored(derivative(substitute(f, {{call, name}}), name));
    if (depends_on(weight, name) || !depends_on(weight, x) || !requirements(weight).empty()) continue;
    const Signs signs = algebraic_signs(weight, givens, true).signs;
    if (signs.is_strict()) forms.insert(forms.begin(), f / (signs.positive ? weight : -weight));
  }
  return forms;
}

MaybeProof by_monotony(const Expr& f, Signs allowed, const Expr& given, Attempt attempt) {
  const Givens givens(given);
  const auto is_fixed = [&](const Expr& x) {
    return std::ranges::any_of(givens.all(),
                               [&](const auto& fact) { return fact.second == is::zero && depends_on(fact.first, x); });
  };
  Exprs variables = symbols_in(f);
  std::erase_if(variables, [&](const Expr& x) { return is_rational_in(f, {x}) || is_fixed(x); });
  std::ranges::stable_partition(variables, [](const Expr& x) { return !x.name().starts_with("eq("); });
  for (const Expr& x : variables) {
    const Monotony monotony(x, given, !allowed.zero, attempt);
    for (const Expr& form : forms_of(f, x, givens)) {
      MaybeProof proof = monotony.prove(form, allowed & is::nonzero);
      if (proof)
        return form == f ? proof
                         : Certifier::certify(phrase("{}, by the sign of a positive multiple", has_signs(f, allowed)),
                                              {*proof});
      if (attempt.work.goals_left <= 0) return std::nullopt;
    }
  }
  return std::nullopt;
}

/// As a polynomial in a variable of known sign, each coefficient pulls the same way.
MaybeProof by_coefficients(const Expr& f, Signs allowed, const Expr& given, Attempt attempt) {
  const Givens givens(given);
  for (const Expr& x : symbols_in(f)) {
    const auto parts =
        givens.evident_signs(x) == is::positive && is_rational_in(f, {x}) ? coefficients(f, x) : std::nullopt;
    if (!parts || parts->size() < 2) continue;
    if (!std::ranges::all_of(*parts, [&](const Expr& part) { return is_plausible(part, allowed, given); })) continue;
    std::vector<Proof> steps;
    bool needs_strict = !allowed.zero, failed = false;
    for (const Expr& part : *parts) {
      if (part.is_zero() || failed) continue;
      MaybeProof step = needs_strict ? prove_signs(part, allowed, given, attempt.deeper()) : std::nullopt;
      needs_strict = needs_strict && !step;
      if (!step) step = prove_signs(part, allowed | is::zero, given, attempt.deeper());
      failed = !step;
      if (step) steps.push_back(*step);
    }
    if (failed || needs_strict) return std::nullopt;
    return Certifier::certify(phrase("{}, by the coefficients of the powers of {}", has_signs(f, allowed), x), steps);
  }
  return std::nullopt;
}

std::vector<Contact> contacts_of(const Expr& f, const Expr& given) {
  const Bindings pinned = pinned_symbols(given);
  Exprs variables = symbols_in(f);
  std::erase_if(variables, [&](const Expr& x) { return pinned.contains(x); });
  std::vector<Contact> contacts;
  if (variables.size() != 1) return contacts;
  const Expr& x = variables.front();
  const Givens givens(given);
  Exprs facts = conjuncts_of(given);
  std::erase_if(facts, [&](const Expr& fact) { return depends_on(fact, x); });
  const Givens others(all_of(facts));
  Exprs points = anchors(f, x, givens);
  for (const Root& root : solve_for(f, x, positive_under(givens)).found) points.push_back(root.value);
  for (const Expr& point : points) {
    if (!std::ranges::all_of(symbols_in(point), [&](const Expr& name) { return pinned.contains(name); })) continue;
    if (!has_value(point, given)) continue;
    long order = 0;
    for (Expr slope = f; order <= highest_contact; ++order, slope = derivative(slope, x)) {
      const auto value = try_substitute(slope, {{x, point}});
      if (!value || !has_value(*value, given) ||
          algebraic_signs(normal_form(*value, others), others, true).signs != is::zero)
        break;
    }
    if (order > 0) contacts.push_back({point, order, algebraic_signs(x - point, givens, true).signs});
  }
  return contacts;
}

MaybeProof of_irreducible(const Expr& f, Signs allowed, const Expr& given, Attempt attempt) {
  if (MaybeProof proof = by_coefficients(f, allowed, given, attempt)) return proof;
  // Intervals settle most numeric questions, so derivatives get only the quick methods first.
  Work quick{Effort::Algebra, 40, {}};
  if (MaybeProof proof = by_monotony(f, allowed, given, attempt.is_full() ? Attempt{quick, attempt.depth} : attempt))
    return proof;
  if (!attempt.is_full()) return std::nullopt;
  if (holds_by_bisection(f, allowed, given, contacts_of(f, given)))
    return Certifier::certify(phrase("{}, by interval arithmetic", has_signs(f, allowed)));
  return attempt.depth < 3 ? by_monotony(f, allowed, given, attempt) : std::nullopt;
}

/// The widest signs of a factor that give the product one of the allowed signs.
Signs signs_needed(Signs others, long power, Signs allowed) {
  Signs needed = is::impossible;
  for (const Signs sign : {is::negative, is::zero, is::positive})
    if ((others * sign.pow(power)).within(allowed)) needed = needed | sign;
  return needed;
}

MaybeProof by_factors(const Expr& e, const Factors& factors, Signs allowed, const Expr& given, Attempt attempt) {
  const Givens givens(given);
  Signs known = Signs::of(factors.constant);
  std::vector<std::pair<Expr, long>> open;
  for (const auto& [factor, power] : factors.powers) {
    const Signs signs = algebraic_signs(factor, givens, true).signs.pow(power);
    if (signs.is_strict() || (signs.is_one_sided() && allowed.zero))
      known = known * signs;
    else
      open.emplace_back(factor, power);
  }
  std::ranges::stable_sort(open, {}, [](const auto& factor) { return factor.first.size(); });
  std::vector<Proof> steps;
  for (const auto& [factor, power] : open) {
    const bool is_last = factor == open.back().first;
    const Signs seen = sampled_signs(factor, given);
    if (!is_last && !seen.is_one_sided()) return prove_by_sign_of(factor, e, allowed, given, attempt.deeper());
    Signs wanted = is_last ? signs_needed(known, power, allowed) : allowed.zero ? is::anything : is::nonzero;
    if (!wanted.is_one_sided()) wanted = wanted & (seen | is::zero);
    const bool is_itself = factors.powers.size() == 1 && power == 1;
    if ((wanted & is::nonzero).is_empty() || !wanted.is_one_sided()) return std::nullopt;
    const MaybeProof step = is_rational_in(factor, symbols_in(factor)) && !is_itself
                                ? prove_signs(factor, wanted, given, attempt.deeper())
                                : of_irreducible(factor, wanted, given, attempt);
    if (!step) return std::nullopt;
    known = known * wanted.pow(power);
    steps.push_back(*step);
  }
  if (!known.within(allowed)) return std::nullopt;
  if (steps.size() == 1 && factors.powers.size() == 1 && open.front().second == 1) return steps.front();
  return Certifier::certify(phrase("{}, factor by factor", has_signs(factored(e), allowed)), steps);
}

} // namespace

MaybeProof prove_by_calculus(const Expr& e, Signs allowed, const Expr& given, Attempt attempt) {
  const Givens givens(given);
  if (attempt.depth > deepest || !doubtful_powers({e}, givens).empty() || !is_plausible(e, allowed, given))
    return std::nullopt;
  const Expr normal = normal_form(e, givens);
  if (normal != e)
    if (const auto found = algebraic_signs(normal, givens, !allowed.zero); found.signs.within(allowed))
      return Certifier::certify(phrase("{}, by the laws of logarithms and powers", has_signs(e, allowed)),
                                normal.is_number() ? std::vector<Proof>{} : std::vector{found.proof(allowed)});
  const Factors factors = factorise(normal);
  const bool is_irreducible = factors.powers.size() == 1 && factors.powers.front().second == 1;
  return by_factors(e, is_irreducible ? Factors{1, {{expand(to_expr(factors)), 1}}} : factors, allowed, given, attempt);
}

} // namespace pop::proof
