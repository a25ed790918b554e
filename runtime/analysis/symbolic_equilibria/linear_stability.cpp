#include "analysis/symbolic_equilibria/linear_stability.hpp"

#include "analysis/symbolic_equilibria/criteria.hpp"
#include "analysis/symbolic_equilibria/elimination.hpp"
#include "analysis/symbolic_equilibria/face_limit.hpp"
#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/simplify.hpp"

#include <algorithm>

namespace pop::symbolic_equilibria {
namespace {

/// A condition of about one line is not worth a second attempt.
constexpr std::size_t short_condition = 80;

/// Where f = u q and q = 0, the gradient of f is u times that of q. The choice of q decides what the Jacobian shows.
enum class Form { VanishingFactor, PerHead };

class Analysis {
public:
  Analysis(const System& system, const Exprs& unknowns, std::size_t conserved, conditions::Reducer& reducer,
           const Located& located)
      : system_(system), located_(located), conserved_(conserved), reducer_(reducer), stars_(starred(unknowns)),
        signs_(system.assumptions) {
    for (std::size_t i = 0; i < unknowns.size(); ++i) {
      closed_forms_[stars_[unknowns[i]]] = located.point.coordinates[i];
      if (i < system.size() && system.nonnegative[i] && !contains(located.absent, unknowns[i]))
        signs_ = signs_ && greater(unknowns[i], 0);
    }
  }

  Point with_stability(Form form) const {
    Point point = located_.point;
    const auto matrix = jacobian(form);
    if (!matrix) return singular(point);
    point.jacobian = *matrix;
    point.blocks = stability_blocks(*matrix, system_.is_map, conserved_);
    Exprs conditions;
    bool neutral = false;
    for (Block& block : point.blocks)
      for (Test& test : block.tests) {
        const auto sign = put_in(conditions::without_known_signs(test.quantity, starred_signs()), closed_forms_);
        if (!sign) return singular(located_.point);
        test.condition = reducer_.reduce(greater(*sign, 0), context());
        if (test.condition.is_false() && is_identically_zero(*sign))
          neutral = true;
        else
          conditions.push_back(test.condition);
      }
    point.stable = reducer_.reduce(all_of(conditions), context());
    if (neutral && !point.stable->is_false()) {
      point.stable = truth(false);
      point.remark = phrase("The linearisation is at best neutral, so it does not decide the nonlinear stability.");
    }
    return point;
  }

private:
  Expr starred_signs() const { return system_.assumptions && substitute(signs_, stars_); }
  const Expr& context() const { return located_.point.exists; }

  std::optional<Expr> entry(std::size_t row, std::size_t column, Form form) const {
    const Expr &variable = system_.states[column], &own = system_.states[row], &change = located_.on_face[row];
    // The full derivative must have a limit even where the one along the face is used.
    const auto full = limit_on_face(derivative(located_.changes[row], variable), located_.absent, signs_).value;
    if (!full || contains(located_.absent, variable) || located_.vanishing[row].is_zero()) return full;
    if (form == Form::VanishingFactor)
      return factored(change / located_.vanishing[row]) * derivative(located_.vanishing[row], variable);
    if (!system_.nonnegative[row] || contains(located_.absent, own)) return full;
    Exprs per_head;
    for (const Expr& term : terms_of(change)) per_head.push_back(term / own);
    return own * derivative(sum(per_head), variable);
  }

  std::optional<ExprMatrix> jacobian(Form form) const {
    ExprMatrix matrix(system_.size());
    for (std::size_t row = 0; row < system_.size(); ++row)
      for (std::size_t column = 0; column < system_.size(); ++column) {
        const auto slope = entry(row, column, form);
        if (!slope) return std::nullopt;
        const Expr shown = simplify(substitute(*slope, stars_) + (system_.is_map && row == column ? 1 : 0));
        const auto value = put_in(shown, closed_forms_);
        if (!value) return std::nullopt;
        matrix[row].push_back(is_identically_zero(*value) ? Expr() : shown);
      }
    return matrix;
  }

  /// The condition for a lone absent species to decline when it is rare, if its axis is invariant.
  std::optional<Expr> declines_alone(std::size_t index) const {
    const Expr& state = system_.states[index];
    Exprs others = located_.absent;
    std::erase(others, state);
    std::optional<Expr> sign;
    for (std::size_t i = 0; i < system_.size(); ++i) {
      const auto along = limit_on_face(located_.changes[i], others, signs_ && greater(state, 0)).value;
      if (!along || (i != index && !is_identically_zero(*along))) return std::nullopt;
      if (i == index) sign = sign_near_zero(*along, state, signs_);
    }
    if (sign) sign = put_in(substitute(*sign, stars_), closed_forms_);
    return sign ? std::optional(reducer_.reduce(less_equal(*sign, 0), context())) : std::nullopt;
  }

  Point singular(Point point) const {
    point.remark = phrase("There may be no Jacobian at this point, so linearisation does not decide its stability.");
    for (std::size_t i = 0; i < system_.size(); ++i) {
      const auto declines = contains(located_.absent, system_.states[i]) ? declines_alone(i) : std::nullopt;
      if (!declines || (system_.size() > 1 && !declines->is_false())) continue;
      point.stable = declines;
      point.remark = phrase("Without a Jacobian, the sign of the change in {} near 0 decides.", system_.states[i]);
    }
    return point;
  }

  const System& system_;
  const Located& located_;
  std::size_t conserved_;
  conditions::Reducer& reducer_;
  Bindings stars_, closed_forms_;
  Expr signs_;
};

} // namespace

void decide_stability(const System& system, const Exprs& unknowns, std::size_t conserved, conditions::Reducer& reducer,
                      Located& located) {
  const Analysis analysis(system, unknowns, conserved, reducer, located);
  const bool closed = located.point.equations.empty();
  Point best = analysis.with_stability(closed ? Form::VanishingFactor : Form::PerHead);
  if (best.stable && written_length(*best.stable) > short_condition) {
    const auto other = within(std::min(0.5, seconds_left() / 2),
                              [&] { return analysis.with_stability(closed ? Form::PerHead : Form::VanishingFactor); });
    if (other && other->stable && written_length(*other->stable) < written_length(*best.stable)) best = *other;
  }
  located.point = std::move(best);
}

} // namespace pop::symbolic_equilibria
