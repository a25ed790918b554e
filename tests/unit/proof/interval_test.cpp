#include "proof/interval.hpp"
#include "proof/real_roots.hpp"
#include "proof/roots/groebner.hpp"
#include "proof/roots/tail.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/evaluate.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <random>

namespace pop::proof {

TEST_CASE("an enclosure holds the value at every point of its box") {
  const Expr x = symbol("x"), y = symbol("y");
  Exprs formulas{x * y - x,
                 x / y,
                 pow(x, 3),
                 pow(x, -2),
                 pow(x, y),
                 sqrt(x),
                 pow(x, ratio(-2, 3)),
                 if_then_else(less(x, y), x, 2 * y)};
  for (int index = 0; index <= static_cast<int>(Function::Atanh); ++index) {
    const auto function = static_cast<Function>(index);
    const bool binary = function == Function::Mod || function == Function::Min || function == Function::Max;
    formulas.push_back(call(function, binary ? Exprs{x, y} : Exprs{x}));
  }
  std::mt19937 generator(1);
  const auto draw = [&] { return (static_cast<int>(generator() % 33) - 16) / 4.0; };
  for (int round = 0; round < 300; ++round) {
    Box box;
    Values point;
    for (const Expr& name : {x, y}) {
      std::array ends{draw(), draw(), draw()};
      std::ranges::sort(ends);
      box.emplace(name, Interval::of(round % 7 == 0 ? -INFINITY : ends[0], round % 5 == 0 ? INFINITY : ends[2]));
      point[name] = ends[1];
    }
    for (const Expr& formula : formulas) {
      const Interval range = enclose(formula, box);
      const double value = evaluate(formula, point), slack = 1e-14 * std::abs(value);
      if (!std::isfinite(value)) {
        CHECK_FALSE(range.is_defined());
        continue;
      }
      CHECK((range.lower() <= value + slack && value - slack <= range.upper()));
      CHECK((value != 0 || range.contains_zero()));
    }
  }
}

TEST_CASE("the sign of a constant is exact") {
  CHECK(constant_sign(sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6))) == 0);
  CHECK(constant_sign(ln(6) - ln(2) - ln(3)) == 0);
  // Ramanujan's constant is below this integer by 7.5e-13.
  CHECK(constant_sign(exp(pi() * sqrt(163)) - pow(Expr(640320), 3) - 744) == -1);
  CHECK_FALSE(constant_sign(sqrt(1 - pi())).has_value());
}

TEST_CASE("real roots come in order, with their multiplicities") {
  const Expr x = symbol("x");
  const auto roots =
      real_roots(rational_coefficients(pow(x * x - 2, 2) * (5 * x - 7) * (x * x + 1) * (pow(x, 3) - x - 1), x).value());
  REQUIRE(roots.size() == 4);
  CHECK(roots[0].closed_form() == -sqrt(2));
  CHECK(roots[0].multiplicity == 2);
  CHECK(roots[1].value() == doctest::Approx(1.324717957244746).epsilon(1e-15));
  CHECK_FALSE(roots[1].closed_form().has_value());
  CHECK(roots[2].closed_form() == ratio(7, 5));
  CHECK(roots[3].sign_of({-2, 0, 1}) == 0);
  CHECK(count_roots(roots[3].minimal, 0, {}) == 1);
}

TEST_CASE("a tail is measured against its dominant term") {
  const Expr x = symbol("x");
  roots::Constants constants;
  CHECK(roots::range_beyond(exp(x) - pow(x, 10), x, 64, constants).is_positive());
  CHECK(roots::range_beyond(exp(x) - pow(x, 10), x, 8, constants).contains_zero());
  CHECK(roots::range_beyond(ln(x) - sqrt(x) / 10, x, 1 << 20, constants).is_negative());
  CHECK(roots::sign_beside(x * ln(x) + x, x, 0, 1, Rational(1, 4), constants) == -1);
  CHECK_FALSE(roots::sign_beside(x * ln(x) + x, x, 0, 1, Rational(1, 2), constants).has_value());
}

TEST_CASE("a parametrisation gives each solution once") {
  // The parabola touches the circle at (0, -1), and crosses it at (±1, 0).
  const Expr x = symbol("x"), y = symbol("y");
  const auto found = roots::parametrise({x * x + y * y - 1, y - x * x + 1}, {x, y}).value();
  const Expr slope = derivative(polynomial_in(found.polynomial, x), x);
  std::set<std::vector<Rational>> points;
  for (const RealRoot& root : real_roots(found.polynomial)) {
    const Rational below = substitute(slope, {{x, root.low}}).number();
    points.insert({value_at(found.numerators[0], root.low) / below, value_at(found.numerators[1], root.low) / below});
  }
  CHECK(points == std::set<std::vector<Rational>>{{0, -1}, {1, 0}, {-1, 0}});
  CHECK_FALSE(roots::parametrise({x * y, x * (y - x * y)}, {x, y}).has_value());
}

} // namespace pop::proof
