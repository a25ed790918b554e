#include "analysis/symbolic_equilibria/pieces.hpp"

#include "support/budget.hpp"
#include "symbolic/rewrite.hpp"

namespace pop::symbolic_equilibria {
namespace {

constexpr std::size_t max_pieces = 256;

/// The conditions under which a switch takes each of its values.
std::vector<std::pair<Expr, Expr>> sides_of(const Expr& e) {
  if (e.is(Kind::If)) return {{e.arg(0), e.arg(1)}, {!e.arg(0), e.arg(2)}};
  if (!e.is(Kind::Call)) return {};
  const Expr &a = e.arg(0), &b = e.args().back();
  switch (e.function()) {
  case Function::Min: return {{less_equal(a, b), a}, {less(b, a), b}};
  case Function::Max: return {{less_equal(a, b), b}, {less(b, a), a}};
  case Function::Abs: return {{less_equal(0, a), a}, {less(a, 0), -a}};
  case Function::Sign: return {{less(0, a), 1}, {less(a, 0), -1}, {equal(a, 0), 0}};
  default: return {};
  }
}

void split(const Piece& piece, std::vector<Piece>& pieces) {
  if (piece.condition.is_false()) return;
  for (const Expr& formula : piece.formulas) {
    const Exprs switches = find_all(formula, [](const Expr& part) { return !sides_of(part).empty(); });
    if (switches.empty()) continue;
    for (const auto& [condition, value] : sides_of(switches[0]))
      split({substitute(piece.formulas, {{switches[0], value}}), piece.condition && condition}, pieces);
    return;
  }
  pieces.push_back(piece);
  if (pieces.size() > max_pieces) throw OutOfBudget();
}

} // namespace

std::vector<Piece> smooth_pieces(const Exprs& formulas) {
  std::vector<Piece> pieces;
  split({formulas}, pieces);
  return pieces;
}

} // namespace pop::symbolic_equilibria
