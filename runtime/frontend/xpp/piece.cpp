#include "frontend/xpp/piece.hpp"

#include <cmath>

namespace pop::xpp {
namespace {

std::optional<double> constant(const Piece& left, char symbol, const Piece& right) {
  if (!left.value || !right.value) return std::nullopt;
  switch (symbol) {
  case '+': return *left.value + *right.value;
  case '-': return *left.value - *right.value;
  case '*': return *left.value * *right.value;
  case '/': return *left.value / *right.value;
  default: return std::pow(*left.value, *right.value);
  }
}

/// An operand on the right, where a leading minus sign needs brackets too.
std::string on_the_right(Piece piece, Level level) {
  if (piece.text.starts_with('-')) piece.level = Level::Choice;
  return at_level(std::move(piece), level);
}

/// Pop would take `N (t - 1)` and `N (0)` for values of a state, and `2 3` for a slip.
bool may_stand_beside(const std::string& factor) {
  return (factor[0] < '0' || factor[0] > '9') && !factor.starts_with("(t") && !factor.starts_with("(0");
}

} // namespace

Piece as_number(Piece piece) {
  if (!piece.is_condition()) return piece;
  return {"if " + piece.text + " then 1 else 0", Level::Choice};
}

Piece as_condition(Piece piece) {
  if (piece.is_condition()) return piece;
  return {at_level(std::move(piece), Level::Sum) + " != 0", Level::Comparison};
}

std::string at_level(Piece piece, Level level) {
  return piece.level < level ? "(" + piece.text + ")" : std::move(piece.text);
}

Piece combine(Piece left, const std::string& symbol, Piece right) {
  if (symbol == "&" || symbol == "|") {
    const Level level = symbol == "&" ? Level::And : Level::Or;
    return {at_level(as_condition(std::move(left)), level) + (symbol == "&" ? " and " : " or ") +
                at_level(as_condition(std::move(right)), level),
            level};
  }
  left = as_number(std::move(left));
  right = as_number(std::move(right));
  if (symbol.find_first_of("<>=") != std::string::npos)
    return {at_level(std::move(left), Level::Sum) + " " + symbol + " " + at_level(std::move(right), Level::Sum),
            Level::Comparison};

  const auto value = constant(left, symbol[0], right);
  if (symbol == "^")
    return {at_level(std::move(left), Level::Atom) + "^" + at_level(std::move(right), Level::Atom), Level::Power,
            value};
  if (symbol == "+" || symbol == "-")
    return {at_level(std::move(left), Level::Sum) + " " + symbol + " " + on_the_right(std::move(right), Level::Product),
            Level::Sum, value};
  const std::string factor = on_the_right(std::move(right), Level::Power);
  const bool beside = symbol == "*" && !left.has_quotient && may_stand_beside(factor);
  return {at_level(std::move(left), Level::Product) + (beside ? " " : symbol) + factor, Level::Product, value,
          symbol == "/"};
}

Piece negative(Piece piece) {
  piece = as_number(std::move(piece));
  const auto value = piece.value ? std::optional(-*piece.value) : std::nullopt;
  const bool quotient = piece.has_quotient;
  return {"-" + on_the_right(std::move(piece), Level::Product), Level::Product, value, quotient};
}

} // namespace pop::xpp
