#include "analysis/equilibria/series.hpp"

#include "support/budget.hpp"

namespace pop::equilibria {
namespace {

void accumulate(Complex& total, const Complex& term) {
  total.real += term.real;
  total.imaginary += term.imaginary;
}

PowerSeries compose(const SeriesAlgebra& algebra, Expr function, const Expr& variable, PowerSeries inner) {
  const Expr centre = inner[{0, 0}].real;
  inner.erase({0, 0});
  PowerSeries total, power{{{0, 0}, {1}}};
  for (int k = 1; !power.empty() && !function.is_zero(); ++k) {
    const auto value = try_substitute(function, {{variable, centre}});
    if (!value) throw roots::Undecided();
    if (!algebra.constants.is_zero(*value)) algebra.add(total, power, {*value});
    function = derivative(function, variable) / k;
    power = algebra.times(power, inner);
  }
  return total;
}

} // namespace

Complex SeriesAlgebra::times(const Complex& a, const Complex& b) const {
  if (a.imaginary.is_zero() && b.imaginary.is_zero()) return {a.real * b.real};
  return {a.real * b.real - omega_squared * a.imaginary * b.imaginary, a.real * b.imaginary + a.imaginary * b.real};
}

PowerSeries SeriesAlgebra::times(const PowerSeries& a, const PowerSeries& b) const {
  check_budget();
  PowerSeries result;
  for (const auto& [left, x] : a)
    for (const auto& [right, y] : b)
      if (const Degrees both{left.first + right.first, left.second + right.second}; both.first + both.second <= order)
        accumulate(result[both], times(x, y));
  return result;
}

void SeriesAlgebra::add(PowerSeries& total, const PowerSeries& term, const Complex& scale) const {
  for (const auto& [degrees, coefficient] : term) accumulate(total[degrees], times(scale, coefficient));
}

PowerSeries SeriesAlgebra::expand(const Expr& e, std::unordered_map<Expr, PowerSeries>& known) const {
  if (const auto found = known.find(e); found != known.end()) return found->second;
  const Expr z = symbol("series argument");
  PowerSeries result;
  if (constants.is_constant(e)) {
    result[{0, 0}] = {e};
  } else if (e.is(Kind::Sum)) {
    for (const Expr& term : e.args()) add(result, expand(term, known));
  } else if (e.is(Kind::Product)) {
    result[{0, 0}] = {1};
    for (const Expr& factor : e.args()) result = times(result, expand(factor, known));
  } else if (e.is(Kind::Power) && !constants.is_constant(e.arg(1))) {
    result = compose(*this, exp(z), z, expand(e.arg(1) * ln(e.arg(0)), known));
  } else {
    Exprs arguments = e.args();
    arguments.at(0) = z;
    result = compose(*this, with_args(e, arguments), z, expand(e.arg(0), known));
  }
  return known[e] = result;
}

} // namespace pop::equilibria
