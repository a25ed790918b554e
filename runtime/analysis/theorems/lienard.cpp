// x' = a y + P(x), y' = B(x) y + C(x) is x'' + f(x) x' + g(x) = 0 with f = -(B + P') and g = B P - a C. That covers the
// phase plane, Liénard's plane, and any mixture of the two. The theorems measure x from the zero of g.
#include "analysis/lyapunov/one_variable.hpp"
#include "analysis/theorems/checking.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"
#include "symbolic/integrate.hpp"

namespace pop::theorems {
namespace {

using proof::Decision;
using proof::Effort;
using proof::prove;

struct Lienard {
  Expr x, coupling, f, g;
  Expr given;
  std::optional<Expr> primitive; ///< F

  Expr mirrored(const Expr& e) const { return substitute(e, {{x, -x}}); }
  Expr at_zero(const Expr& e) const { return substitute(e, {{x, 0}}); }
  Expr right() const { return given && greater(x, 0); }

  /// That the integral of `e` from 0 tends to +∞; refuted if it tends to -∞.
  Decision diverges(const Expr& e) const {
    Decision up = lyapunov::prove_integral_diverges(e, x, given);
    if (up.is_proved() || !lyapunov::prove_integral_diverges(-e, x, given).is_proved()) return up;
    return Decision::refuted(phrase("it tends to infinity with the other sign"));
  }

  /// That x F < 0 near 0: the first term of the Taylor series of f is even and negative.
  Decision starts_negative() const {
    Expr term = f;
    for (int order = 0; order < 8 && is_identically_zero(at_zero(term)) && is_rational_in(f, {x}); order += 2) {
      if (!is_identically_zero(at_zero(derivative(term, x)))) return Decision::refuted(phrase("f changes sign at 0"));
      term = derivative(derivative(term, x), x);
    }
    Decision weakly = prove(less_equal(at_zero(term), 0), given);
    if (weakly.is_refuted()) return weakly;
    const Decision strictly = prove(less(at_zero(term), 0), given);
    return strictly.is_proved() ? strictly : Decision::unknown(phrase("the sign of F near 0 is not known"));
  }

  /// Once F has reached 0 it increases; or, more strongly, once f has.
  Decision then_increases() const {
    if (primitive) {
      Decision rises = prove(greater(f, 0), right() && greater_equal(*primitive, 0));
      if (rises.is_proved()) return rises;
      if (Decision weakly = prove(greater_equal(f, 0), right() && greater(*primitive, 0)); weakly.is_refuted())
        return weakly;
    }
    const Decision once = prove(greater(derivative(f, x), 0), right() && greater_equal(f, 0));
    return once.is_proved() ? once : Decision::unknown(phrase("F may have several positive zeros"));
  }

  /// F tends to infinity on one side, and on the other does not turn back.
  Decision separates_far_out() const {
    Decision to_right = diverges(f), to_left = diverges(mirrored(f));
    if (to_right.is_proved() == to_left.is_proved() || to_right.is_refuted() || to_left.is_refuted())
      return all_hold({[&] { return to_right; }, [&] { return to_left; }});
    const Expr other = to_right.is_proved() ? mirrored(f) : f;
    lyapunov::Premises premises;
    premises.take(to_right.is_proved() ? to_right : to_left);
    if (premises.take(prove(greater_equal(other, 0), given && greater(x, 1000))))
      return premises.summarise(phrase("each part holds"));
    return Decision::unknown(phrase("F may turn back far out"));
  }
};

std::optional<Lienard> match(const System& system, std::size_t position) {
  const Expr &x = system.states[position], &y = system.states[1 - position];
  const auto first = coefficients(system.rates[position], y);
  auto second = coefficients(system.rates[1 - position], y);
  if (!first || first->size() != 2 || depends_on((*first)[1], x) || !second || second->size() > 2) return std::nullopt;
  second->resize(2);
  const Expr &p = (*first)[0], &a = (*first)[1], &c = (*second)[0], &b = (*second)[1];
  Lienard found{x, a, simplify(-b - derivative(p, x)), simplify(b * p - a * c), system.assumptions};
  // Two compartments with linear exchanges are no oscillator.
  if (found.g.is_zero() || (system.nonnegative[position] && !depends_on(found.f, x))) return std::nullopt;
  return found;
}

std::vector<Theorem> theorems_on(const Lienard& s, const Hypothesis& whole_plane, bool reversed) {
  const auto check = [](Phrase statement, const Check& work) {
    return checked(std::move(statement), decisive_seconds, work);
  };
  const auto odd = [&] { return prove(equal(s.f, s.mirrored(s.f)) && equal(s.g, -s.mirrored(s.g)), s.right()); };
  const Hypothesis near_zero = check(phrase("x F < 0 near 0"), [&] { return s.starts_negative(); });
  const auto one_zero = [&] {
    return all_hold({[&] { return near_zero.decision; }, [&] { return s.then_increases(); }});
  };
  const auto ratio_rises = [&] {
    return prove(greater_equal(factored(derivative(s.f / s.g, s.x)), 0), s.given && not_equal(s.x, 0));
  };
  return {{"lienard",
           phrase("Liénard; Levinson and Smith"),
           {whole_plane, check(phrase("F and g are odd"), odd),
            check(phrase("F < 0 on some (0, a), and is then positive and increasing"), one_zero),
            check(phrase("F tends to +∞"), [&] { return s.diverges(s.f); })},
           reversed ? phrase("there is exactly one cycle, and it is unstable")
                    : phrase("there is exactly one cycle, and it is stable"),
           Cycles::ExactlyOne},
          {"dragilev",
           phrase("Dragilev"),
           {whole_plane, near_zero,
            check(phrase("F ≥ K far right and F ≤ K' far left, with K > K'"), [&] { return s.separates_far_out(); })},
           phrase("there is at least one cycle"),
           Cycles::AtLeastOne},
          {"zhang",
           phrase("Zhang"),
           {check(phrase("f(0) < 0, so f/g is not constant near 0"),
                  [&] { return prove(less(s.at_zero(s.f), 0), s.given); }),
            check(phrase("f/g does not decrease on either side of 0"), ratio_rises)},
           phrase("there is at most one cycle"),
           Cycles::AtMostOne}};
}

} // namespace

std::optional<Family> as_lienard(const System& system) {
  auto found = match(system, 0);
  if (!found) found = match(system, 1);
  if (!found) return std::nullopt;
  Lienard& s = *found;
  const Expr& x = s.x;
  Family family{"lienard",
                phrase("{0}'' + f({0}) {0}' + g({0}) = 0, where F and G are the integrals of f and g from 0", x)};

  Expr shift_holds = truth(true);
  if (const auto offset = try_substitute(s.g, {{x, 0}}); offset && !is_identically_zero(*offset))
    if (const auto zero = find_zero(s.g, x, false, s.given, unused_symbol(system, {"x0"}))) {
      // The constant term is g at its zero.
      s.g = simplify(substitute(s.g, {{x, x + zero->value}}) - substitute(s.g, {{x, zero->value}}));
      s.f = simplify(substitute(s.f, {{x, x + zero->value}}));
      s.given = s.given && zero->facts;
      shift_holds = zero->condition;
      family.parts.push_back(part_for("x0", *zero));
      family.remarks.push_back(phrase("Here {} is measured from x0, the zero of g.", x));
    }
  const auto damping = try_substitute(s.f, {{x, 0}});
  const bool reversed = damping && prove(greater(*damping, 0), s.given, Effort::Algebra).is_proved() &&
                        lyapunov::prove_integral_diverges(-s.f, x, s.given).is_proved();
  if (reversed) {
    s.f = -s.f;
    family.remarks.push_back(phrase("Time is reversed, which changes the sign of f and the stability of each cycle."));
  }
  family.parts.insert(family.parts.end(), {{"f", s.f}, {"g", s.g}});
  s.primitive = lyapunov::attempt(survey_seconds, [&]() -> std::optional<Expr> {
    // A closed form may have a pole at particular values of the parameters.
    const auto integral = integral_from(s.f, x, 0);
    const bool holds = integral && prove_regular({*integral}, {x}, proof::Regularity::Continuous, s.given).is_proved();
    return holds ? integral : std::nullopt;
  });
  if (s.primitive) family.parts.push_back({"F", *s.primitive});

  const auto regular = [&] {
    return all_hold(
        {[&] { return prove(not_equal(s.coupling, 0) && shift_holds, system.assumptions); },
         [&] { return prove_regular(system.rates, system.states, proof::Regularity::Lipschitz, system.assumptions); },
         [&] { return prove_regular({s.f, s.g}, {x}, proof::Regularity::Lipschitz, s.given); }});
  };
  const auto restoring = [&] { return prove(greater(x * s.g, 0), s.given && not_equal(x, 0)); };
  const auto confining = [&] {
    return all_hold({[&] { return s.diverges(s.g); }, [&] { return s.diverges(-s.mirrored(s.g)); }});
  };
  family.standing = {checked(phrase("f and g are locally Lipschitz"), decisive_seconds, regular),
                     checked(phrase("x g(x) > 0 for x ≠ 0"), decisive_seconds, restoring),
                     checked(phrase("G(±∞) = ∞"), decisive_seconds, confining)};
  const Hypothesis whole_plane{phrase("the states take either sign"),
                               system.nonnegative[0] || system.nonnegative[1]
                                   ? Decision::refuted(phrase("declare them with `: real`"))
                                   : prove(domain(system), s.given)};
  for (const Theorem& theorem : theorems_on(s, whole_plane, reversed))
    family.theorems.push_back(applied(theorem, family.standing));
  return family;
}

} // namespace pop::theorems
