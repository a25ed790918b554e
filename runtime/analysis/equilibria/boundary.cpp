#include "analysis/equilibria/boundary.hpp"

#include "analysis/equilibria/limit.hpp"
#include "proof/roots/forms.hpp"
#include "proof/roots/tail.hpp"
#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::equilibria {
namespace {

class Boundary {
public:
  Boundary(const System& system, const roots::Problem& problem, roots::Constants& constants,
           roots::Solutions& solutions)
      : system_(system), problem_(problem), constants_(constants), solutions_(solutions) {
    for (const Expr& e : problem.equations) defined_ = defined_ && roots::where_defined(e);
  }

  /// Splits on each state that may leave a rate undefined. Larger faces come first, so a pole is met before its edges.
  void visit(const Exprs& absent, const Expr& condition) {
    check_budget();
    const proof::Box box = proof::box_of(condition);
    proof::Encloser over(box);
    if (over.holds(condition) == false) return;
    Exprs doubtful = conjuncts_of(defined_);
    std::erase_if(doubtful, [&](const Expr& part) { return over.holds(part) == true; });
    if (doubtful.empty()) return;
    for (std::size_t i = 0; i < system_.size(); ++i) {
      const Expr& x = system_.states[i];
      if (!system_.nonnegative[i] || contains(absent, x) || over(x).is_positive() || !depends_on(all_of(doubtful), x))
        continue;
      visit(absent, condition && greater(x, 0));
      return visit(joined(absent, {x}), condition && equal(x, 0));
    }
    const auto is_edge_of = [&](const Exprs& pole) { return joined(absent, pole).size() == absent.size(); };
    if (!absent.empty() && std::ranges::none_of(poles_, is_edge_of)) solve_on({absent, box}, condition);
  }

private:
  void solve_on(const Face& face, const Expr& condition) {
    if (std::ranges::all_of(problem_.equations, [&](const Expr& e) { return value_on(face, e).has_value(); })) return;
    Exprs limits, unsettled;
    for (const Expr& e : problem_.equations) {
      if (const auto limit = limit_on(face, e)) {
        limits.push_back(*limit);
      } else if (has_pole_on({face.absent, proof::box_of(problem_.condition)}, e)) {
        return poles_.push_back(face.absent);
      } else if (has_pole_on(face, e)) {
        return;
      } else {
        unsettled.push_back(e);
      }
    }
    if (unsettled.empty()) return roots::solve({problem_.unknowns, limits, condition}, constants_, solutions_);
    roots::Solutions candidates;
    roots::solve({problem_.unknowns, limits, condition}, constants_, candidates);
    const auto is_settled = [&](const Exprs& point) {
      return is_defined_at(point) || has_other_limit(unsettled, point);
    };
    if (!candidates.gaps.empty() || !std::ranges::all_of(candidates.points, is_settled) ||
        !std::ranges::all_of(candidates.families,
                             [&](const roots::Family& family) { return is_defined_at(family.witness); }))
      solutions_.gaps.push_back(phrase("the limit of the rates where {} was not found", equal(sum(face.absent), 0)));
  }

  bool is_defined_at(const Exprs& point) const {
    return std::ranges::all_of(problem_.equations, [&](const Expr& e) {
      const auto value = try_substitute(e, bindings(problem_.unknowns, point));
      return value && constants_.try_sign(*value);
    });
  }

  /// Whether some rate stays away from 0 along a path into the point.
  bool has_other_limit(const Exprs& rates, const Exprs& point) const {
    const Expr s = symbol("path parameter");
    for (std::size_t slow = 0; slow <= point.size(); ++slow)
      for (const long order : {1, 12}) {
        Exprs path = point;
        for (std::size_t i = 0; i < system_.size(); ++i)
          if (point[i].is_zero()) path[i] = i == slow ? ratio(17, 7) / s : ratio(i + 3, 3) / pow(s, order);
        for (const Expr& rate : rates) {
          const auto along = try_substitute(rate, bindings(problem_.unknowns, path));
          if (!along) continue;
          const auto range = roots::range_beyond(*along, s, Rational(Integer(1) << 100), constants_);
          if (range.is_defined() && (range.lower() > 0 || range.upper() < 0)) return true;
        }
      }
    return false;
  }

  const System& system_;
  const roots::Problem& problem_;
  roots::Constants& constants_;
  roots::Solutions& solutions_;
  Expr defined_ = truth(true);
  std::vector<Exprs> poles_;
};

} // namespace

void solve_at_limits(const System& system, const roots::Problem& problem, roots::Constants& constants,
                     roots::Solutions& solutions) {
  Boundary(system, problem, constants, solutions).visit({}, problem.condition);
}

} // namespace pop::equilibria
