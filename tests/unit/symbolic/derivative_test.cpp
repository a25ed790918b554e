#include "symbolic/derivative.hpp"
#include "symbolic/print.hpp"
#include "symbolic/random_formulas.hpp"
#include "symbolic/rewrite.hpp"

#include <doctest/doctest.h>

#include <complex>

using namespace pop;

namespace {

using Complex = std::complex<double>;
constexpr double step = 1e-30;

/// The value with `moved` displaced by an imaginary step: the imaginary part is then the derivative times the step.
Complex displaced(const Expr& e, const Values& point, const Expr& moved) {
  if (e.args().empty()) return {evaluate(e, point), e == moved ? step : 0};
  std::vector<Complex> parts;
  for (const Expr& argument : e.args()) parts.push_back(displaced(argument, point, moved));
  if (e.is(Kind::Sum)) return std::accumulate(parts.begin(), parts.end(), Complex(0));
  if (e.is(Kind::Product)) return std::accumulate(parts.begin(), parts.end(), Complex(1), std::multiplies());
  if (e.is(Kind::Power))
    return e.arg(1).is_integer() ? std::pow(parts[0], static_cast<int>(parts[1].real())) : std::pow(parts[0], parts[1]);
  switch (e.function()) {
  case Function::Exp: return std::exp(parts[0]);
  case Function::Ln: return std::log(parts[0]);
  case Function::Sin: return std::sin(parts[0]);
  case Function::Cos: return std::cos(parts[0]);
  case Function::Tanh: return std::tanh(parts[0]);
  default: return std::atan(parts[0]);
  }
}

} // namespace

TEST_CASE("derivatives agree with complex-step ones") {
  testing::RandomFormulas random(1);
  for (int trial = 0; trial < 500; ++trial) {
    const Expr e = random.any(4);
    const Values point = random.point();
    INFO(print(e));
    for (const Expr& variable : random.variables)
      CHECK(evaluate(derivative(e, variable), point) ==
            doctest::Approx(displaced(e, point, variable).imag() / step).epsilon(1e-8));
  }
}

TEST_CASE("a product over a range is differentiated without dividing") {
  const Expr x = symbol("x"), i = symbol("i");
  const Expr falling = reduction(Kind::ProductOver, x - i, i, 1, 3);
  CHECK(evaluate(derivative(falling, x), {{x, 1}}) == 2);
}
