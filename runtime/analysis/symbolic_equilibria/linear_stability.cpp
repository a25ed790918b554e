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
constexpr std::size_t short_condition = 100;
/// Nor is one that no reduction would make readable.
constexpr std::size_t long_condition = 700;

Expr shortest(const Exprs& forms) { return std::ranges::min(forms, {}, written_length); }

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
    // The equilibrium equations give each exponential in them a rational value.
    for (const Expr& equation : substitute(located.on_face, stars_)) {
      const Exprs found = find_all(equation, [](const Expr& part) { return part.is(Function::Exp); });
      const Expr unknown = symbol("the exponential");
      const auto line =
          found.size() == 1 ? coefficients(substitute(equation, {{found[0], unknown}}), unknown) : std::nullopt;
      if (line && line->size() == 2 && conditions::without_known_signs((*line)[1], starred_signs()).is_number())
        exponentials_[found[0]] = simplify(-(*line)[0] / (*line)[1]);
    }
  }

  Point with_stability(Form form) const {
    Point point = located_.point;
    const auto matrix = jacobian(form);
    if (!matrix) return singular(point);
    point.jacobian = *matrix;
    // A neutral eigenvalue shows only once the point is put in.
    ExprMatrix tested = *matrix;
    for (Exprs& row : tested)
      if (conserved_ > 0) row = substitute(row, closed_forms_);
    point.blocks = stability_blocks(tested, system_.is_map, conserved_);
    Exprs conditions, in_coordinates;
    bool neutral = false;
    for (Block& block : point.blocks)
      for (Test& test : block.tests) {
        const Expr unsettled = conditions::without_known_signs(test.quantity, starred_signs());
        const auto sign = put_in(unsettled, closed_forms_);
        if (!sign) return singular(located_.point);
        test.condition = reducer_.reduce(greater(*sign, 0), context());
        Expr brief = test.condition;
        if (written_length(test.condition) > short_condition) {
          const Expr plain =
              split_coefficient(test.as_written).first < 0 ? less(-test.as_written, 0) : greater(test.as_written, 0);
          brief = shortest({test.condition, conditions::balanced(unsettled, Relation::Less)});
          if (5 * written_length(plain) < 4 * written_length(brief)) brief = plain;
          test.condition = shortest({test.condition, substitute(brief, closed_forms_)});
        }
        neutral = neutral || (test.condition.is_false() && is_identically_zero(*sign));
        if (test.condition.is_false() && is_identically_zero(*sign)) continue;
        conditions.push_back(test.condition);
        in_coordinates.push_back(brief);
      }
    point.stable = all_of(conditions);
    if (conjuncts_of(*point.stable).size() > 1 && written_length(*point.stable) < long_condition)
      point.stable = shortest({reducer_.reduce(*point.stable, context()), *point.stable});
    if (3 * written_length(all_of(in_coordinates)) < 2 * written_length(*point.stable))
      point.stable_in_coordinates = all_of(in_coordinates);
    if (neutral && !point.stable->is_false()) {
      point.stable = truth(false);
      point.stable_in_coordinates.reset();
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
    auto full = limit_on_face(derivative(located_.changes[row], variable), located_.absent, signs_).value;
    if (!full || contains(located_.absent, variable) || located_.vanishing[row].is_zero()) return full;
    if (form == Form::VanishingFactor)
      return factored(change / located_.vanishing[row]) * derivative(located_.vanishing[row], variable);
    if (!system_.nonnegative[row] || contains(located_.absent, own)) return full;
    return own * derivative(divided_terms(change, own), variable);
  }

  std::optional<ExprMatrix> jacobian(Form form) const {
    ExprMatrix matrix(system_.size());
    for (std::size_t row = 0; row < system_.size(); ++row)
      for (std::size_t column = 0; column < system_.size(); ++column) {
        const auto slope = entry(row, column, form);
        if (!slope) return std::nullopt;
        const Expr shown =
            simplify(substitute(substitute(*slope, stars_), exponentials_) + (system_.is_map && row == column ? 1 : 0));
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
  Bindings stars_, closed_forms_, exponentials_;
  Expr signs_;
};

} // namespace

void decide_stability(const System& system, const Exprs& unknowns, std::size_t conserved, conditions::Reducer& reducer,
                      Located& located) {
  const Analysis analysis(system, unknowns, conserved, reducer, located);
  const bool closed = located.point.equations.empty();
  Point best = analysis.with_stability(closed ? Form::VanishingFactor : Form::PerHead);
  const auto length = [](const Point& point) {
    return written_length(point.stable_in_coordinates.value_or(*point.stable));
  };
  if (best.stable && length(best) > short_condition && length(best) < long_condition) {
    const auto other = within(std::min(0.5, seconds_left() / 2),
                              [&] { return analysis.with_stability(closed ? Form::PerHead : Form::VanishingFactor); });
    if (other && other->stable && length(*other) < length(best)) best = *other;
  }
  located.point = std::move(best);
}

} // namespace pop::symbolic_equilibria
