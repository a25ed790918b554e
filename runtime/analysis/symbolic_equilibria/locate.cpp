#include "analysis/symbolic_equilibria/locate.hpp"

#include "analysis/conditions/reduce.hpp"
#include "analysis/symbolic_equilibria/elimination.hpp"
#include "analysis/symbolic_equilibria/face_limit.hpp"
#include "analysis/symbolic_equilibria/pieces.hpp"
#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/conditions.hpp"
#include "symbolic/simplify.hpp"

#include <algorithm>

namespace pop::symbolic_equilibria {
namespace {

/// A residual equation longer than this is not worth showing beside the model's own.
constexpr std::size_t max_shown_residual = 400;

/// What must hold for the formulas to be real, and what must not vanish.
void add_definedness(const Exprs& formulas, Branch& branch) {
  for (const Expr& formula : formulas)
    for (const Expr& part : find_all(formula, [](const Expr& e) { return e.is(Kind::Power) || e.is(Function::Ln); })) {
      if (part.is(Function::Ln))
        branch.conditions.push_back(greater(part.arg(0), 0));
      else if (!part.arg(1).is_integer())
        branch.conditions.push_back(greater_equal(part.arg(0), 0));
      if (part.is(Kind::Power) && split_coefficient(part.arg(1)).first < 0) branch.nonzero.push_back(part.arg(0));
    }
}

class Locator {
public:
  Locator(const System& system, const pop::equilibria::Search& search) : system_(system), unknowns_(system.states) {
    unknowns_.insert(unknowns_.end(), search.over.begin(), search.over.end());
    for (const Expr& fact : conjuncts_of(system.assumptions))
      (depends_on(fact, search.over) ? restrictions_ : assumptions_).push_back(fact);
    for (const Expr& fact : conjuncts_of(search.region)) restrictions_.push_back(fact);
    for (const Expr& unknown : search.over)
      if (contains(restrictions_, greater(unknown, 0))) always_positive_.push_back(unknown);
  }

  Locations run() {
    try {
      for (const Piece& piece : smooth_pieces(changes(system_))) choose_face(piece, 0, {});
    } catch (const OutOfBudget&) {
      result_.out_of_time = true;
      result_.gaps.insert(result_.gaps.begin(), phrase("time ran out before every set of absent species was examined"));
    }
    return std::move(result_);
  }

private:
  /// Absent species first, so that the simplest points are in hand if time runs out.
  void choose_face(const Piece& piece, std::size_t next, const Exprs& absent) {
    check_budget();
    if (next == system_.size()) {
      const auto examine = [&] { return examine_face(piece, absent), true; };
      if (within(seconds_left() / 2, examine)) return;
      result_.out_of_time = true;
      note_gap(absent, phrase("the equations are too large"));
      return;
    }
    if (system_.nonnegative[next]) {
      Exprs fewer = absent;
      fewer.push_back(system_.states[next]);
      choose_face(piece, next + 1, fewer);
    }
    choose_face(piece, next + 1, absent);
  }

  void note_gap(const Exprs& absent, const Phrase& cause) {
    Exprs zeros;
    for (const Expr& state : absent) zeros.push_back(equal(state, 0));
    result_.gaps.push_back(absent.empty() ? phrase("in the interior, {}", cause)
                                          : phrase("where {}, {}", all_of(zeros), cause));
  }

  void examine_face(const Piece& piece, const Exprs& absent) {
    const Bindings zeros = bindings(absent, Exprs(absent.size()));
    Branch start{.solved = zeros};
    Exprs positive = always_positive_, facts = assumptions_, equations;
    for (std::size_t i = 0; i < unknowns_.size(); ++i) {
      if (contains(absent, unknowns_[i])) continue;
      start.open.push_back(unknowns_[i]);
      if (i < system_.size() && system_.nonnegative[i]) positive.push_back(unknowns_[i]);
    }
    for (const Expr& unknown : positive) facts.push_back(greater(unknown, 0));
    const auto restricted = try_substitute(piece.condition && all_of(restrictions_), zeros);
    if (!restricted || restricted->is_false()) return;

    Elimination elimination(all_of(assumptions_), positive);
    std::vector<Exprs> choices;
    bool undecided = false;
    const auto add_equation = [&](const Expr& e) {
      equations.push_back(e);
      choices.push_back(elimination.vanishing_factors(e, start.open).value_or(Exprs{0}));
    };
    for (const Expr& change : piece.formulas) {
      const Limit limit = limit_on_face(change, absent, all_of(facts));
      if (!limit.value && limit.decided) return;
      undecided = undecided || !limit.value;
      add_equation(limit.value.value_or(Expr()));
    }
    add_definedness(equations, start);
    for (const Expr& part : conjuncts_of(*restricted)) {
      if (is_equality(part))
        add_equation(part.arg(0) - part.arg(1));
      else
        start.conditions.push_back(part);
    }
    const Located pattern{.changes = piece.formulas, .absent = absent, .on_face = equations};
    const std::size_t before = result_.points.size(), continua_before = result_.continua.size();
    choose_factors(elimination, choices, start, pattern);
    if (undecided && (result_.points.size() > before || result_.continua.size() > continua_before)) {
      result_.points.resize(before);
      result_.continua.resize(continua_before);
      note_gap(absent, phrase("whether the rates have a limit depends on the parameters"));
    }
    result_.generic = joined(result_.generic, elimination.generic);
  }

  void choose_factors(Elimination& elimination, const std::vector<Exprs>& choices, Branch start, Located located) {
    if (start.equations.size() == choices.size()) {
      located.vanishing = start.equations;
      for (const Branch& branch : elimination.solve(start)) record(branch, located);
      return;
    }
    for (const Expr& factor : choices[start.equations.size()]) {
      Branch chosen = start;
      chosen.equations.push_back(factor);
      choose_factors(elimination, choices, std::move(chosen), located);
      start.nonzero.push_back(factor);
    }
  }

  void record(const Branch& branch, Located located) {
    if (all_of(branch.conditions).is_false()) return;
    if (branch.equations.size() < branch.open.size()) return record_continuum(branch);
    Bindings coordinates;
    for (const Expr& unknown : unknowns_) {
      const bool closed = branch.solved.contains(unknown) && !depends_on(branch.solved.at(unknown), branch.open);
      coordinates[unknown] = closed ? simplify(branch.solved.at(unknown)) : equilibrium_symbol(unknown);
      located.point.coordinates.push_back(coordinates[unknown]);
    }
    located.point.exists = substitute(all_of(branch.conditions), coordinates);
    if (!branch.open.empty())
      define(branch, coordinates, located);
    else
      for (const auto& [unknown, formula] : branch.steps)
        located.point.steps.emplace_back(equilibrium_symbol(unknown), substitute(formula, starred(unknowns_)));
    const auto is_same = [&](const Located& other) {
      return other.point.coordinates == located.point.coordinates && other.point.equations == located.point.equations &&
             other.changes == located.changes;
    };
    if (std::ranges::none_of(result_.points, is_same)) result_.points.push_back(std::move(located));
  }

  /// A point with no closed form is defined by the model's own equations, which are shorter than their eliminant.
  void define(const Branch& branch, const Bindings& coordinates, Located& located) const {
    Point& point = located.point;
    for (std::size_t i = 0; i < located.vanishing.size(); ++i) {
      Expr equation = located.vanishing[i];
      if (i < system_.size() && !equation.is_zero()) {
        const bool divisible = system_.nonnegative[i] && !contains(located.absent, unknowns_[i]);
        const Expr &natural = located.on_face[i], per_head = divisible ? divided_terms(natural, unknowns_[i]) : natural;
        const Expr shorter = written_length(per_head) < written_length(natural) ? per_head : natural;
        const Expr others =
            conditions::without_known_signs(factored(shorter / equation), all_of(assumptions_) && interior(system_));
        if (others.is_number()) equation = shorter;
      }
      equation = put_in(equation, coordinates).value_or(Expr());
      if (!is_identically_zero(equation)) point.equations.push_back(equation);
    }
    const Exprs residual = substitute(branch.equations, coordinates);
    if (branch.forked) point.equations = joined(point.equations, residual);
    if (!branch.forked && point.equations.size() > 1 && residual.size() == 1 &&
        is_rational_in(branch.equations[0], branch.open) && written_length(simplify(residual[0])) < max_shown_residual)
      point.eliminant = simplify(residual[0]);
    Exprs exists;
    for (const Expr& condition : conjuncts_of(all_of(branch.conditions)))
      if (!depends_on(condition, branch.open)) exists.push_back(condition);
    for (std::size_t i = 0; i < unknowns_.size(); ++i)
      if (i < system_.size() && system_.nonnegative[i] && !contains(located.absent, unknowns_[i]))
        exists.push_back(greater(point.coordinates[i], 0));
    for (const Expr& condition : conjuncts_of(all_of(restrictions_) && piece_condition(located)))
      if (!is_equality(condition)) exists.push_back(substitute(condition, coordinates));
    point.exists = all_of(exists);
  }

  Expr piece_condition(const Located& located) const {
    Exprs conditions;
    for (const Piece& piece : smooth_pieces(changes(system_)))
      if (piece.formulas == located.changes) conditions.push_back(piece.condition);
    return any_of(conditions);
  }

  void record_continuum(const Branch& branch) {
    Exprs equations = branch.equations;
    for (const Expr& unknown : unknowns_)
      if (branch.solved.contains(unknown)) equations.push_back(unknown - simplify(branch.solved.at(unknown)));
    result_.continua.push_back(
        {equations, domain(system_) && all_of(restrictions_), branch.open.size() - branch.equations.size()});
  }

  const System& system_;
  Exprs unknowns_, assumptions_, restrictions_, always_positive_;
  Locations result_;
};

/// Each face is searched apart, so the edge of a curve turns up again on the boundary.
void drop_edges_of_continua(Locations& found, const Exprs& unknowns) {
  const auto lies_on = [&](const Bindings& values, const pop::equilibria::Continuum& continuum) {
    return std::ranges::all_of(continuum.equations, [&](const Expr& equation) {
      const auto value = put_in(equation, values);
      return value && is_identically_zero(*value);
    });
  };
  std::erase_if(found.points, [&](const Located& located) {
    const Bindings values = bindings(unknowns, located.point.coordinates);
    return std::ranges::any_of(found.continua, [&](const auto& continuum) { return lies_on(values, continuum); });
  });
  const auto all = found.continua;
  std::erase_if(found.continua, [&](const pop::equilibria::Continuum& edge) {
    Bindings values;
    for (const Expr& equation : edge.equations)
      if (contains(unknowns, equation)) values[equation] = 0;
    return std::ranges::any_of(all, [&](const auto& larger) {
      return larger.equations.size() < edge.equations.size() &&
             std::ranges::all_of(
                 larger.equations,
                 [&](const Expr& equation) {
                   const auto value = put_in(equation, values);
                   return value && (is_identically_zero(*value) || contains(edge.equations, *value));
                 });
    });
  });
}

} // namespace

Expr divided_terms(const Expr& e, const Expr& divisor) {
  Exprs terms;
  for (const Expr& term : terms_of(e)) terms.push_back(term / divisor);
  return sum(terms);
}

Bindings starred(const Exprs& unknowns) {
  Bindings stars;
  for (const Expr& unknown : unknowns) stars[unknown] = equilibrium_symbol(unknown);
  return stars;
}

Locations locate(const System& system, const pop::equilibria::Search& search) {
  Locations found = Locator(system, search).run();
  const auto tidy = [&] { return drop_edges_of_continua(found, joined(system.states, search.over)), true; };
  within(seconds_left(), tidy);
  return found;
}

} // namespace pop::symbolic_equilibria
