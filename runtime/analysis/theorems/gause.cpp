#include "analysis/theorems/gause.hpp"

#include "analysis/lyapunov/frame.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"
#include "symbolic/evaluate.hpp"

namespace pop::theorems {
namespace {

using proof::Decision;
using proof::Effort;
using proof::prove;
using proof::Regularity;

std::optional<Gause> match(const System& system, std::size_t prey) {
  const Expr &x = system.states[prey], &y = system.states[1 - prey];
  const auto linear = coefficients(system.rates[prey], y);
  const Expr q = factored(system.rates[1 - prey] / y);
  if (!linear || linear->size() != 2 || depends_on(q, y) || !depends_on(q, x)) return std::nullopt;
  const Expr g = factored((*linear)[0] / x), h = factored(-(*linear)[1]);
  const Expr positive = system.assumptions && greater(x, 0);
  const auto never = [&](const Expr& claim) { return prove(!claim, positive, Effort::Algebra).is_proved(); };
  const auto inflow = try_substitute((*linear)[0], {{x, 0}});
  if (g.is_zero() || (inflow && !is_identically_zero(*inflow)) || never(greater(h, 0)) ||
      never(greater(derivative(q, x), 0)))
    return std::nullopt;
  return Gause{x, y, simplify(g), simplify(h), simplify(q), factored(x * g / h), {}, {}, system.assumptions};
}

Decision no_zero(const Expr& e, const Expr& x, const Expr& given) {
  return prove(not_equal(e, 0), given && greater(x, 0)).is_proved() ? Decision::refuted(phrase("{} is never 0", e))
                                                                    : Decision::unknown(phrase("no zero was found"));
}

Decision check_growth(const Gause& s, const std::optional<Zero>& k) {
  if (!k) return no_zero(s.g, s.x, s.given);
  const Expr given = s.given && k->facts, elsewhere = greater_equal(s.x, 0) && not_equal(s.x, k->value);
  const auto changes_sign = [&] {
    const Decision falls = prove(less(derivative(s.g, s.x), 0), s.given && greater(s.x, 0), Effort::Algebra);
    return falls.is_proved() ? falls : prove(less((s.x - k->value) * s.g, 0), given && elsewhere);
  };
  return all_hold({[&] { return prove(k->condition && greater(k->value, 0), given); }, changes_sign});
}

Decision check_response(const Gause& s) {
  const Expr positive = s.given && greater(s.x, 0);
  const auto starts_at_zero = [&] {
    // With a free exponent, 0^p is left as it is.
    Exprs exponents;
    const Expr start = rewrite(substitute(s.h, {{s.x, 0}}), [&](const Expr& part) {
      if (!part.is(Kind::Power) || !part.arg(0).is_zero()) return part;
      exponents.push_back(greater(part.arg(1), 0));
      return Expr();
    });
    return prove(all_of(exponents) && equal(start, 0), s.given);
  };
  return all_hold({starts_at_zero, [&] { return prove(greater(factored(derivative(s.h, s.x)), 0), positive); },
                   [&] { return prove(greater(factored(derivative(s.q, s.x)), 0), positive); }});
}

Decision check_balance(const Gause& s, const std::optional<Zero>& k, const std::optional<Zero>& balance) {
  if (!balance) return no_zero(s.q, s.x, s.given);
  if (!k) return Decision::unknown(phrase("k is not known"));
  const Expr given = s.given && k->facts && balance->facts, exists = balance->condition && less(0, balance->value);
  // As q increases, x* < k when q(k) > 0, which is often the plainer claim.
  const Decision by_growth =
      all_hold({[&] { return prove(exists && greater(k->value, 0), given); },
                [&] { return prove(greater(factored(substitute(s.q, {{s.x, k->value}})), 0), given); },
                [&] { return prove(greater(factored(derivative(s.q, s.x)), 0), given && greater(s.x, 0)); }});
  return by_growth.is_proved() ? by_growth : prove(exists && less(balance->value, k->value), given);
}

/// With x = u + x*, y = y* e^v and dτ = h dt.
void add_lienard_form(Family& family, const System& system, const Gause& s, const Expr& height) {
  const Expr u = unused_symbol(system, {"u", "ξ"}), v = unused_symbol(system, {"v", "η"});
  const auto shifted = [&](const Expr& e) { return substitute(e, {{s.x, u + s.balance->value}}); };
  family.lienard_form = {{u.name(), shifted(s.nullcline) - height * exp(v)}, {v.name(), shifted(factored(s.q / s.h))}};
}

} // namespace

std::optional<Family> as_gause(const System& system, Aim aim) {
  if (!system.nonnegative[0] || !system.nonnegative[1]) return std::nullopt;
  auto found = match(system, 0);
  if (!found) found = match(system, 1);
  if (!found) return std::nullopt;
  Gause& s = *found;

  Family family{"gause", {}, {{"g", s.g}, {"h", s.h}}};
  const Expr slope = derivative(s.h, s.x);
  const Expr efficiency = is_identically_zero(slope) ? s.x : factored(derivative(s.q, s.x) / slope);
  const Expr death = factored(efficiency * s.h - s.q);
  const bool proportional = !depends_on(efficiency, s.x) && !depends_on(death, s.x);
  family.form = in_terms_of(proportional ? phrase("x' = x g(x) - y h(x), y' = y q(x), where q = μ h - d")
                                         : phrase("x' = x g(x) - y h(x), y' = y q(x)"),
                            s.x, s.y);
  if (proportional)
    family.parts.insert(family.parts.end(), {{"μ", efficiency}, {"d", death}});
  else
    family.parts.push_back({"q", s.q});
  family.parts.push_back({"ρ", s.nullcline});

  const auto zero_of = [&](const Expr& e, const Expr& name) {
    return lyapunov::attempt(decisive_seconds, [&] { return find_zero(e, s.x, true, s.given, name); });
  };
  const auto k = zero_of(s.g, unused_symbol(system, {"k", "K"})), balance = zero_of(s.q, equilibrium_symbol(s.x));
  const auto regular = [&] {
    return all_hold(
        {[&] { return prove_regular({s.g, s.h, s.q}, {s.x}, Regularity::Smooth, s.given && greater_equal(s.x, 0)); },
         [&] { return prove_regular(system.rates, system.states, Regularity::Defined, s.given && interior(system)); }});
  };
  family.standing = {
      checked(phrase("g, h and q are C¹ on [0, ∞)"), decisive_seconds, regular),
      checked(phrase("g(0) > 0, and (x - k) g(x) < 0 for x ≠ k"), decisive_seconds, [&] { return check_growth(s, k); }),
      checked(phrase("h(0) = 0, and h' > 0 and q' > 0 for x > 0"), decisive_seconds, [&] { return check_response(s); }),
      checked(phrase("q(x*) = 0 with 0 < x* < k"), decisive_seconds, [&] { return check_balance(s, k, balance); })};
  if (k) family.parts.push_back(part_for("k", *k));
  if (balance) family.parts.push_back(part_for("x*", *balance));
  if (family.standing.back().decision.is_proved()) {
    s.capacity = k;
    s.balance = balance;
    s.given = all_of({s.given, k->facts, balance->facts, less(0, balance->value), less(balance->value, k->value)});
    if (const auto height = try_substitute(s.nullcline, {{s.x, balance->value}})) {
      Part part{"y*", simplify(*height)};
      if (balance->near) part = {"y*", equilibrium_symbol(s.y), evaluate(s.nullcline, {{s.x, *balance->near}})};
      family.parts.push_back(part);
      add_lienard_form(family, system, s, part.formula);
    }
  }
  if (std::ranges::all_of(family.standing, [](const Hypothesis& h) { return h.decision.is_proved(); }))
    family.remarks.push_back(phrase("So interior orbits are bounded, (0, 0) and (k, 0) are saddles, and the trace at "
                                    "(x*, y*) is h(x*) ρ'(x*)."));
  else if (aim == Aim::Count)
    return family;
  family.theorems = gause_theorems(s, family.standing, aim);
  return family;
}

} // namespace pop::theorems
