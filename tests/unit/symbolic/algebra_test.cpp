#include "support/budget.hpp"
#include "support/diagnostic.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"
#include "symbolic/print.hpp"
#include "symbolic/random_formulas.hpp"
#include "symbolic/rewrite.hpp"
#include "symbolic/solve.hpp"

#include <doctest/doctest.h>

using namespace pop;

namespace {

std::string text(const Expr& e) { return print(e, {Notation::Text, {"x", "y"}}); }

struct Names {
  Expr x = symbol("x"), y = symbol("y"), a = symbol("a"), b = symbol("b"), r = symbol("r"), k = symbol("K");
};

} // namespace

TEST_CASE("every rearrangement keeps the value") {
  testing::RandomFormulas random(2);
  const auto is_symbol = [](const Expr& e) { return e.is(Kind::Symbol); };
  for (int trial = 0; trial < 400; ++trial) {
    const Expr e = random.any(3) + random.any(2);
    const Values point = random.point();
    INFO(print(e));
    for (const Expr& other : {expand(e), factored(e), simplify(e), split_positive(e, is_symbol)})
      CHECK(evaluate(other, point) == doctest::Approx(evaluate(e, point)).epsilon(1e-7));
    CHECK(is_identically_zero(e - expand(e)));
    CHECK_FALSE(is_identically_zero(e - expand(e) + ratio(1, 1000000)));
  }
}

TEST_CASE_FIXTURE(Names, "building never assumes a sign") {
  CHECK(sqrt(x * x) != x);
  CHECK(evaluate(simplify(sqrt(x * x) + x), {{x, -2}}) == 0);
  CHECK(pow(sqrt(x), 2) == x);
  CHECK(pop::sqrt(8) == 2 * pop::sqrt(2));
  CHECK(pow(ratio(8, 27), ratio(-2, 3)) == ratio(9, 4));
}

TEST_CASE_FIXTURE(Names, "identities of roots, exponentials and powers are known") {
  CHECK(is_identically_zero(pow(1 + sqrt(a + b), 2) - 1 - a - b - 2 * sqrt(a + b)));
  CHECK(is_identically_zero((exp(2 * x) - 1) / (exp(x) - 1) - exp(x) - 1));
  CHECK(is_identically_zero((pow(x, a + 1) + x) / (pow(x, a) + 1) - x));
  CHECK(is_identically_zero(pow(call(Function::Sin, {x}), 2) + pow(call(Function::Cos, {x}), 2) - 1));
}

TEST_CASE_FIXTURE(Names, "formulas print as in a textbook") {
  CHECK(text(r * x * (1 - x / k) - a * x * y / (b + x)) == "r x (1 - x/K) - a x y/(b + x)");
  CHECK(text(simplify(r * k * k + 2 * r * k * a + r * a * a - 4 * b * k)) == "r (K + a)^2 - 4 b K");
  CHECK(text(less(0, x) && less_equal(x, k)) == "0 < x ≤ K");
  CHECK(text(ratio(3, 10) * x + y / 2) == "0.3 x + y/2");
  CHECK(print(symbol("σ1") * x / (1 + x), {Notation::Latex, {"x"}}) == "\\frac{\\sigma_{1}\\,x}{1 + x}");
}

TEST_CASE_FIXTURE(Names, "poles and huge results are refused") {
  CHECK_FALSE(try_substitute(x * ln(x), {{x, 0}}));
  CHECK_FALSE(try_substitute(y * sqrt(x), {{x, -1}, {y, 0}}));
  CHECK(try_substitute(if_then_else(greater(x, 0), 1 / x, 7), {{x, 0}}) == Expr(7));
  CHECK_THROWS_AS(pop::pow(9, pop::pow(9, 9)), Error);
  CHECK_THROWS_AS(factored(pow(x + y + a + b + r, 500) + 1), OutOfBudget);
}

TEST_CASE_FIXTURE(Names, "matrices of formulas") {
  const ExprMatrix vandermonde{{1, x, x * x}, {1, y, y * y}, {1, a, a * a}};
  CHECK(is_identically_zero(determinant(vandermonde) - (y - x) * (a - x) * (a - y)));
  const ExprMatrix companion{{0, 1, 0}, {0, 0, 1}, {-a, -b, -r}};
  CHECK(characteristic_coefficients(companion) == Exprs{1, r, b, a});
  CHECK(null_space({{a, b}, {2 * a, 2 * b}}, 2) == std::vector<Exprs>{{-b / a, 1}});
  CHECK_FALSE(solve_linear({{a, b}, {2 * a, 2 * b}}, {1, 1}));
}

TEST_CASE_FIXTURE(Names, "each closed-form root solves its equation") {
  const Values point{{a, 0.7}, {b, 0.4}, {r, 1.9}, {k, 3.1}};
  const auto positive = [](const Expr& e) { return e.is(Kind::Symbol); };
  const std::vector<std::pair<Expr, int>> equations{{r * x * (1 - x / k) - b, 2}, {r * exp(-a * x) - 1, 1},
                                                    {ln(x / k) + b, 1},           {pow(x, r) / (a + pow(x, r)) - b, 1},
                                                    {sqrt(x) + x - k, 1},         {sqrt(1 + x * x) + x - k, 1},
                                                    {a * pow(x, r) - b * x, 1},   {pow(x, 3) - k, 1}};
  for (const auto& [equation, expected] : equations) {
    INFO(print(equation));
    int real = 0;
    for (const Root& root : solve_for(equation, x, positive).found) {
      if (evaluate(root.condition, point) == 0) continue;
      ++real;
      CHECK(evaluate(substitute(equation, {{x, root.value}}), point) == doctest::Approx(0));
    }
    CHECK(real == expected);
  }
  CHECK(solve_for(pow(x, 3) + a * x + b, x).unsolved.size() == 1);
}
