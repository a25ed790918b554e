// Pop text, built up from parts with just the brackets that it needs.
#pragma once

#include <optional>
#include <string>

namespace pop::xpp {

enum class Level { Choice, Or, And, Comparison, Sum, Product, Power, Atom };

struct Piece {
  std::string text;
  Level level = Level::Atom;
  std::optional<double> value; ///< where it is a constant
  bool has_quotient = false;   ///< a product with a `/`, which nothing may stand beside

  bool is_condition() const { return level == Level::Or || level == Level::And || level == Level::Comparison; }
};

/// In XPPAUT a condition is 1 or 0, and a number is true unless it is 0.
Piece as_number(Piece piece);
Piece as_condition(Piece piece);
/// In brackets, if it binds less tightly than `level`.
std::string at_level(Piece piece, Level level);

/// `symbol` is one of XPPAUT's binary operators.
Piece combine(Piece left, const std::string& symbol, Piece right);
Piece negative(Piece piece);

} // namespace pop::xpp
