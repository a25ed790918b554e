#include "analysis/symbolic_equilibria/criteria.hpp"

#include "proof/roots/spectrum.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"

#include <algorithm>

namespace pop::symbolic_equilibria {
namespace {

Expr hurwitz_minor(const Exprs& c, long size) {
  ExprMatrix matrix(size);
  for (long row = 0; row < size; ++row)
    for (long column = 0; column < size; ++column) {
      const long index = 2 * column - row + 1;
      matrix[row].push_back(index >= 0 && index < std::ssize(c) ? c[index] : Expr());
    }
  return determinant(matrix);
}

/// Liénard and Chipart's form: every other coefficient, and every other minor.
std::vector<Test> hurwitz_tests(const Exprs& c) {
  const long n = std::ssize(c) - 1;
  std::vector<Test> tests;
  for (long k = 1; k <= n; ++k) {
    const Expr name = symbol((k == 1 || (n - k) % 2 == 0 ? "c" : "Δ") + std::to_string(k));
    tests.push_back({just(greater(name, 0)), k == 1 || (n - k) % 2 == 0 ? c[k] : hurwitz_minor(c, k)});
  }
  return tests;
}

std::vector<Test> flow_tests(const Exprs& c) {
  if (c.size() == 2) return {{phrase("eigenvalue < 0"), c[1]}};
  if (c.size() == 3) return {{phrase("trace < 0"), c[1]}, {phrase("determinant > 0"), c[2]}};
  return hurwitz_tests(c);
}

std::vector<Test> map_tests(const Exprs& c) {
  if (c.size() == 2) return {{phrase("eigenvalue < 1"), 1 + c[1]}, {phrase("eigenvalue > -1"), 1 - c[1]}};
  if (c.size() == 3)
    return {{phrase("1 - trace + determinant > 0"), 1 + c[1] + c[2]},
            {phrase("1 + trace + determinant > 0"), 1 - c[1] + c[2]},
            {phrase("determinant < 1"), 1 - c[2]}};
  // λ = (1 + w)/(1 − w) takes the left half-plane onto the unit disc.
  const Expr w = symbol("bilinear variable");
  Expr image;
  for (std::size_t k = 0; k < c.size(); ++k) image += c[k] * pow(1 + w, c.size() - 1 - k) * pow(1 - w, k);
  Exprs transformed = coefficients(image, w).value();
  transformed.resize(c.size());
  std::ranges::reverse(transformed);
  std::vector<Test> tests = hurwitz_tests(transformed);
  tests.insert(tests.begin(), {{}, transformed[0]});
  for (std::size_t k = 0; k < tests.size(); ++k) tests[k].name = phrase("Jury condition {}", k + 1);
  return tests;
}

/// Divides by λ for a flow, or by λ − 1 for a map, if that is exact.
bool deflate(Exprs& c, bool is_map, bool known_exact) {
  Exprs quotient = c;
  for (std::size_t k = 1; is_map && k < c.size(); ++k) quotient[k] = factored(quotient[k] + quotient[k - 1]);
  if (!known_exact && !quotient.back().is_zero()) return false;
  c.assign(quotient.begin(), quotient.end() - 1);
  return true;
}

} // namespace

std::vector<Block> stability_blocks(const ExprMatrix& jacobian, bool is_map, std::size_t conserved) {
  std::vector<Block> blocks;
  for (const auto& states : roots::diagonal_blocks(jacobian)) {
    const ExprMatrix part = roots::submatrix(jacobian, states);
    Block& block = blocks.emplace_back(Block{states, characteristic_coefficients(part)});
    Exprs tested = block.characteristic;
    while (conserved > 0 && deflate(tested, is_map, states.size() == jacobian.size())) --conserved;
    if (tested.size() == 1) continue;
    const auto tests_of = is_map ? map_tests : flow_tests;
    block.tests = tests_of(tested);
    if (part.size() != 2 || tested.size() != 3) continue;
    const auto plain = tests_of({1, -(part[0][0] + part[1][1]), part[0][0] * part[1][1] - part[0][1] * part[1][0]});
    for (std::size_t i = 0; i < plain.size(); ++i) block.tests[i].as_written = plain[i].quantity;
  }
  return blocks;
}

} // namespace pop::symbolic_equilibria
