// Real numbers that are known exactly: formulas in which a symbol may stand for a certified root of equations.
// A sign that this class gives is proved. It decides every sign among algebraic numbers.
#pragma once

#include "proof/real_roots.hpp"
#include "proof/roots/newton.hpp"
#include "symbolic/rewrite.hpp"

#include <deque>

namespace pop::roots {

/// A number that the work depends on is too close to 0 to tell.
struct Undecided : std::exception {};

class Constants {
public:
  struct Definition {
    SquareSystem system; ///< its unknowns are the symbols defined; its equations may mention earlier ones
    Cell isolating;      ///< holds no other root
    std::optional<proof::RealRoot> algebraic;
    std::optional<Expr> formula;
    Cell enclosure;
    long precision = 0;
  };

  Expr define(const proof::RealRoot& root);
  /// The cell is certified to hold exactly one root, a regular one. `formula` is its closed form, if it has one.
  Exprs define(const SquareSystem& system, const Cell& cell, const std::optional<Expr>& formula = {});
  const Definition* definition_of(const Expr& name) const;
  bool is_constant(const Expr& e) const;

  /// The ranges of the defined symbols that occur in these formulas.
  Box box(const Exprs& formulas, long precision = proof::default_precision);
  Interval enclose(const Expr& e, long precision = proof::default_precision);
  double value(const Expr& e);

  /// Nothing if the number is not real, or too close to 0 to tell.
  std::optional<int> try_sign(const Expr& e);
  /// Throws Undecided instead.
  int sign(const Expr& e);
  bool is_zero(const Expr& e) { return sign(e) == 0; }
  std::optional<bool> holds(const Expr& condition);

  /// The same number, in a form that does not grow under repeated arithmetic.
  Expr reduce(const Expr& e) const;
  /// With each defined symbol that has a closed form replaced by it.
  Expr spelled_out(const Expr& e) const;
  /// A formula with no symbols, if the number has one.
  std::optional<Expr> closed_form(const Expr& e);
  /// A condition that pins down the defined symbols of a formula, for the prover.
  Expr facts(const Expr& e);

private:
  Exprs add(Definition definition);
  const Cell& enclosure(std::size_t index, long precision);
  bool is_proved_zero(const Expr& e);
  bool follows_from_definitions(const Expr& e) const;
  std::optional<Expr> in_one_algebraic_number(const Expr& e) const;

  std::deque<Definition> definitions_;
  std::unordered_map<Expr, std::pair<std::size_t, std::size_t>> places_; ///< a definition, and a position in it
  std::unordered_map<Expr, std::optional<int>> hard_signs_;
};

/// The simplest fraction between the ends of a bounded interval.
std::optional<Rational> simplest_in(const Interval& range);
/// A finite number rounded to that many significant digits, at most 15.
Expr decimal_near(double x, int digits);
/// `low <= name <= high`, with decimal ends of that many digits outside a narrow range.
Expr decimal_bounds(const Expr& name, const Interval& range, int digits);

} // namespace pop::roots
