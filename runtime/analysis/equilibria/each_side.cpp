#include "analysis/equilibria/site.hpp"
#include "proof/roots/forms.hpp"
#include "proof/roots/tail.hpp"
#include "symbolic/algebra.hpp"

namespace pop::equilibria {
namespace {

/// The points just to the left (-1) or right (1) of a scalar equilibrium.
struct Side {
  const Site& site;
  int direction;

  int sign(const Expr& formula) const {
    const Expr e = resolved(formula);
    if (is_identically_zero(e)) return 0;
    for (const int bits : {20, 2000})
      if (const auto found = roots::sign_beside(e, site.system->states[0], site.point[0], direction,
                                                Rational(1, Integer(1) << bits), *site.constants))
        return *found;
    throw roots::Undecided();
  }

  bool holds(const Expr& condition) const {
    if (condition.is(Kind::Compare))
      return compare(sign(condition.arg(0) - condition.arg(1)), condition.relation(), 0).is_true();
    const auto part_holds = [&](const Expr& part) { return holds(part); };
    return condition.is(Kind::And) ? std::ranges::all_of(condition.args(), part_holds)
                                   : std::ranges::any_of(condition.args(), part_holds);
  }

  /// The piece of a formula that applies on this side.
  Expr resolved(const Expr& e) const {
    const auto found = roots::outer_switch({e});
    if (!found) return e;
    const proof::Interval near = site.constants->enclose(site.point[0]) + proof::Interval::of(-1e-15, 1e-15);
    bool covered = true;
    for (const auto& [condition, value] : roots::pieces_of(*found, {{site.system->states[0], near}}, covered))
      if (const auto piece = try_substitute(e, {{*found, value}}); piece && holds(condition)) return resolved(*piece);
    throw roots::Undecided();
  }

  bool is_in_domain() const {
    return !(direction < 0 && site.is_absent(0)) && holds(roots::where_defined(resolved(site.system->rates[0])));
  }
};

/// 1 if orbits that start on this side move away, -1 if they approach the point, and 0 if they keep their distance.
int drift(const Side& side) {
  const Site& site = side.site;
  const Expr &x = site.system->states[0], &point = site.point[0], rate = side.resolved(site.system->rates[0]);
  if (!site.system->is_map) return side.direction * side.sign(rate);
  if (const auto image = try_substitute(rate, site.at()); image && !site.constants->is_zero(*image - point)) return 1;
  const Side landing{site, side.sign(rate - point)};
  if (landing.direction == 0) return -1;
  if (landing.direction == side.direction) return side.direction * side.sign(rate - x);
  if (!landing.is_in_domain()) throw roots::Undecided();
  const Expr next = landing.resolved(site.system->rates[0]);
  if (landing.sign(next - point) != side.direction) return drift(landing);
  return side.direction * side.sign(substitute(next, {{x, rate}}) - x);
}

} // namespace

std::optional<Finding> by_each_side(const Site& site) {
  std::vector<int> drifts;
  for (const int direction : {-1, 1})
    if (const Side side{site, direction}; side.is_in_domain()) drifts.push_back(drift(side));
  if (drifts.empty()) return std::nullopt;
  const auto [least, most] = std::ranges::minmax(drifts);
  if (most < 0) return Finding{Stability::AsymptoticallyStable, {}, phrase("Every nearby orbit moves towards it.")};
  if (most == 0)
    return Finding{Stability::Stable, {}, phrase("No nearby orbit moves away from it, and some keep their distance.")};
  if (least >= 0) return Finding{Stability::Unstable, {}, phrase("Nearby orbits move away from it.")};
  return Finding{Stability::Unstable, Type::Semistable,
                 drifts[0] < 0 ? phrase("It attracts from below and repels above.")
                               : phrase("It attracts from above and repels below.")};
}

} // namespace pop::equilibria
