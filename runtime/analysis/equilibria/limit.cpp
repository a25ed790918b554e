#include "analysis/equilibria/limit.hpp"

#include "proof/roots/forms.hpp"
#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

#include <algorithm>

namespace pop::equilibria {
namespace {

using Monomial = std::vector<Rational>; ///< an exponent for each absent state
using Bounds = std::vector<Monomial>;   ///< each holds, near any point of the face, up to a constant factor

constexpr std::size_t max_bounds = 64;
constexpr int max_rewritings = 4;

template <class Combine>
Bounds combined(const Bounds& left, const Bounds& right, const Combine& combine) {
  Bounds result;
  for (const Monomial& a : left)
    for (const Monomial& b : right) {
      Monomial both(a.size());
      std::ranges::transform(a, b, both.begin(), combine);
      if (result.size() < max_bounds && !contains(result, both)) result.push_back(both);
    }
  return result;
}

class Limits {
public:
  explicit Limits(const Face& face) : face_(face), nearby_(face.nearby()), unit_(face.absent.size()) {}

  std::optional<Expr> of(const Expr& e, int rewritings = 0) {
    if (auto found = by_parts(e)) return found;
    if (rewritings == max_rewritings) return std::nullopt;
    if (auto found = by_parts(factored(e))) return found;
    if (auto found = by_parts(expand(e))) return found;
    if (face_.absent.size() > 1 || roots::outer_switch({e})) return std::nullopt;
    // L'Hôpital's rule
    const auto [above, below] = fraction(e);
    if (by_parts(above) != Expr() || by_parts(below) != Expr() || below.is_zero()) return std::nullopt;
    return of(derivative(above, face_.absent[0]) / derivative(below, face_.absent[0]), rewritings + 1);
  }

private:
  std::optional<Expr> by_parts(const Expr& e) {
    check_budget();
    if (const auto value = value_on(face_, e)) return value;
    if (tends_to_zero(bounds(e, true))) return Expr();

    if (e.is(Kind::If) || e.is_condition()) return std::nullopt;
    Bindings limits;
    for (const Expr& part : e.args()) {
      const auto limit = e.is(Kind::Sum) ? of(part, max_rewritings - 2) : by_parts(part);
      if (!limit) return std::nullopt;
      limits.emplace(part, *limit);
    }
    const auto result = try_substitute(e, limits);
    return result ? value_on(face_, *result) : std::nullopt;
  }

  bool tends_to_zero(const Bounds& upper) const {
    return std::ranges::any_of(upper, [&](const Monomial& m) { return m != unit_ && std::ranges::min(m) >= 0; });
  }

  /// Monomials that |e| stays below, or above.
  Bounds bounds(const Expr& e, bool upper) {
    if (const auto place = std::ranges::find(face_.absent, e); place != face_.absent.end()) {
      Monomial itself = unit_;
      itself[place - face_.absent.begin()] = 1;
      return {itself};
    }
    Bounds result = depends_on(e, face_.absent) ? from_parts(e, upper) : Bounds();
    const auto value = value_on(face_, e);
    const proof::Interval range = value ? proof::enclose(*value, face_.rest) : proof::Interval::empty();
    if (upper ? range.is_defined() || nearby_(e).is_bounded() : range.sign().value_or(0) != 0) result.push_back(unit_);
    return result;
  }

  Bounds from_parts(const Expr& e, bool upper) {
    const auto least = [](const Rational& a, const Rational& b) { return std::min(a, b); };
    const auto all_parts = [&](auto test) { return std::ranges::all_of(e.args(), test, std::ref(nearby_)); };
    if (e.is(Kind::Product) || (upper && (e.is(Kind::Sum) || e.is(Function::Max)))) {
      Bounds result = bounds(e.arg(0), upper);
      for (std::size_t i = 1; i < e.args().size(); ++i)
        result = e.is(Kind::Product) ? combined(result, bounds(e.arg(i), upper), std::plus<Rational>())
                                     : combined(result, bounds(e.arg(i), upper), least);
      return result;
    }
    if ((e.is(Kind::Sum) || e.is(upper ? Function::Min : Function::Max)) &&
        (all_parts(&proof::Interval::is_nonnegative) ||
         (e.is(Kind::Sum) && all_parts(&proof::Interval::is_nonpositive)))) {
      Bounds result;
      for (const Expr& part : e.args()) result = joined(result, bounds(part, upper));
      return result;
    }
    if (e.is(Kind::Power) && e.arg(1).is_number()) {
      const Rational& exponent = e.arg(1).number();
      return combined(bounds(e.arg(0), upper == (exponent > 0)), {unit_},
                      [&](const Rational& a, const Rational&) { return Rational(a * exponent); });
    }
    // exp(-u) falls faster than any power of u.
    if (upper && e.is(Function::Exp) && nearby_(e.arg(0)).is_negative()) return bounds(pow(e.arg(0), -16), true);
    if (!upper || !e.is(Function::Ln)) return {};
    // A logarithm grows more slowly than any power.
    return combined(bounds(e.arg(0), true), bounds(e.arg(0), false), [](const Rational& a, const Rational& b) {
      return Rational(a != 0 || b != 0 ? -1 : 0, 1'000'000);
    });
  }

  const Face& face_;
  proof::Encloser nearby_;
  Monomial unit_;
};

} // namespace

proof::Box Face::nearby() const {
  proof::Box box = rest;
  for (const Expr& x : absent) box.insert_or_assign(x, proof::Interval::of(0, 1e-300).without_zero());
  return box;
}

std::optional<Expr> value_on(const Face& face, const Expr& e) {
  const auto value = try_substitute(e, bindings(face.absent, Exprs(face.absent.size())));
  if (!value) return std::nullopt;
  Bindings zeros;
  for (const Expr& power :
       find_all(*value, [](const Expr& part) { return part.is(Kind::Power) && part.arg(0).is_zero(); })) {
    if (proof::enclose(power.arg(1), face.rest).sign() != 1) return std::nullopt;
    zeros.emplace(power, 0);
  }
  return try_substitute(*value, zeros);
}

std::optional<Expr> limit_on(const Face& face, const Expr& e) { return Limits(face).of(e); }

bool has_pole_on(const Face& face, const Expr& e) {
  proof::Encloser nearby(face.nearby());
  if (const proof::Interval& range = nearby(e); range.lower() > 0 || range.upper() < 0) return true;
  if (roots::outer_switch({e})) return false;
  // As x tends to 0, so does -1/ln(x).
  Face extended = face;
  Bindings logarithms;
  for (const Expr& x : face.absent) {
    extended.absent.push_back(symbol("small " + x.name()));
    logarithms.emplace(ln(x), -1 / extended.absent.back());
  }
  const Expr split = split_positive(e, [&](const Expr& part) { return nearby(part).is_positive(); });
  const auto [above, below] = fraction(substitute(split, logarithms));
  // An analytic numerator that is not 0 throughout the face is not 0 at some points near any given one.
  const auto top = limit_on(extended, above);
  if (!top || limit_on(extended, below) != Expr()) return false;
  proof::Box generic;
  for (const Expr& name : symbols_in(*top))
    generic.emplace(name, proof::Interval(Rational(61 + 6 * generic.size(), 97)));
  return proof::enclose(*top, generic).sign().value_or(0) != 0;
}

} // namespace pop::equilibria
