#include "jit/kernel.hpp"
#include "jit/routine.hpp"
#include "symbolic/random_formulas.hpp"
#include "symbolic/rewrite.hpp"

#include <doctest/doctest.h>

#include <cmath>

namespace pop::jit {
namespace {

double compiled_value(const Expr& formula, double value) {
  double result = 0;
  Kernel({formula}, {symbol("x")}, {})(0, &value, nullptr, &result);
  return result;
}

doctest::Approx near(double value, double tolerance) { return doctest::Approx(value).epsilon(tolerance).scale(0); }

TEST_CASE("compiled code agrees with evaluation at exact points, in doubles and in wide numbers") {
  testing::RandomFormulas random(11);
  const Exprs& names = random.variables;
  Exprs formulas;
  for (int i = 0; i < 200; ++i) formulas.push_back(random.any(4));
  const Kernel plain(formulas, {names[0], names[1]}, {names[2]});
  const Routine<Wide> wide(scalar_outputs(formulas), Layout({names[0], names[1]}), Layout({names[2]}));
  for (int trial = 0; trial < 3; ++trial) {
    const Values point = random.point();
    const std::array<double, 3> x{point.at(names[0]), point.at(names[1]), point.at(names[2])};
    const std::array<Wide, 2> wide_x{widen(x[0]), widen(x[1])};
    std::vector<double> found(formulas.size());
    std::vector<Wide> wide_found(formulas.size());
    plain(0, x.data(), &x[2], found.data());
    wide(0, wide_x.data(), &x[2], wide_found.data());
    for (std::size_t i = 0; i < formulas.size(); ++i) {
      const double exact =
          evaluate(substitute(formulas[i], bindings(names, {exactly(x[0]), exactly(x[1]), exactly(x[2])})));
      CHECK(found[i] == doctest::Approx(exact).epsilon(1e-10));
      CHECK(narrow(wide_found[i]) == doctest::Approx(exact).epsilon(1e-10));
    }
  }
}

TEST_CASE("switches and conditions compile as they evaluate") {
  const Expr x = symbol("x");
  const Exprs formulas{abs(x),
                       call(Function::Sign, {x}),
                       call(Function::Floor, {x}),
                       call(Function::Mod, {x, 2}),
                       call(Function::Min, {x, 1}),
                       call(Function::Max, {sqrt(x), 1}),
                       not_equal(ln(x), 0),
                       if_then_else(less(0, x) && less_equal(x, 1), sqrt(x), 7),
                       pow(x, ratio(1, 3))};
  for (const Expr& formula : formulas)
    for (const double value : {-2.5, 0.25, 1.0, 3.5}) {
      const double expected = evaluate(formula, {{x, value}}), found = compiled_value(formula, value);
      CHECK((std::isnan(expected) ? std::isnan(found) : found == near(expected, 1e-15) || found == expected));
    }
}

TEST_CASE("a quotient of equal numbers is exactly 1") { CHECK(compiled_value(symbol("x") / 49 - 1, 49) == 0); }

TEST_CASE("responses that cancel at 0 keep their digits") {
  const Expr x = symbol("x");
  CHECK(compiled_value(3 - 3 * exp(-2 * x), 1e-30) == near(6e-30, 1e-14));
  CHECK(compiled_value(ln(1 + x), 1e-30) == near(1e-30, 1e-14));
  CHECK(compiled_value(1 - pow(1 + x, ratio(-3, 4)), 1e-30) == near(0.75e-30, 1e-14));
  CHECK(compiled_value(1 - 1 / (1 + x), 1e-30) == near(1e-30, 1e-14));
}

TEST_CASE("loops over arrays agree with the formulas written out") {
  const Expr i = symbol("i"), j = symbol("j"), k = symbol("k");
  constexpr long n = 37;
  const auto over = [](const Expr& body, const Expr& index, const Expr& last) {
    return reduction(Kind::SumOver, body, index, 1, last);
  };
  const auto size = [](const Expr& index) { return element("N", {index}); };
  Layout states, parameters;
  states.add("N", {{i, 1, n}});
  parameters.add("A", {{i, 1, n}, {j, 1, n}});
  const Exprs formulas{over(element("A", {i, j}) * size(j), j, n),
                       over(element("A", {j, i}) * size(j), j, n),
                       over(j * exp(-size(j) * size(i)), j, i),
                       over(size(j) * over(size(k), k, j), j, 18) + size(3),
                       if_then_else(less(i, n), size(i + 1), 0) + size(call(Function::Mod, {i, n}) + 1),
                       reduction(Kind::ProductOver, size(j), j, i, n)};
  Outputs outputs;
  for (const Expr& formula : formulas) outputs.push_back({formula, {{i, 1, n}}});

  std::vector<double> x(n), p(n * n), found(entry_count(outputs));
  Values values;
  for (std::size_t at = 0; at < x.size(); ++at) values[symbol(states.name_at(at))] = x[at] = 1 + std::sin(at) / 2;
  for (std::size_t at = 0; at < p.size(); ++at) values[symbol(parameters.name_at(at))] = p[at] = 2 + std::cos(at);
  Routine<double>(outputs, states, parameters)(0, x.data(), p.data(), found.data());
  const Exprs written = unrolled(outputs);
  for (std::size_t at = 0; at < found.size(); ++at) CHECK(found[at] == near(evaluate(written[at], values), 1e-13));
}

TEST_CASE("a kernel outlives its place in the cache") {
  const Expr x = symbol("x");
  const Kernel first({x * x}, {x}, {});
  for (long shift = 0; shift < 200; ++shift) CHECK(compiled_value(x + shift, 1) == 1 + shift);
  const double value = 3;
  double result = 0;
  first(0, &value, nullptr, &result);
  CHECK(result == 9);
}

} // namespace
} // namespace pop::jit
