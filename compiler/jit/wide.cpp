#include "jit/wide.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace pop::jit {
namespace {

/// Past this a double no longer counts exponents one by one, and a product would lose the size of its other factor.
constexpr double largest_exponent = 0x1p48;

Wide balanced(double mantissa, double exponent) {
  const double size = std::abs(mantissa);
  if (size > 0x1p-256 && size < 0x1p256) return {mantissa, exponent};
  if (size == 0 || !std::isfinite(size)) return {mantissa, 0};
  int shift = 0;
  const double fraction = std::frexp(mantissa, &shift);
  return {fraction, exponent + shift};
}

double shifted(double mantissa, double exponent) {
  return exponent == 0 ? mantissa : std::ldexp(mantissa, static_cast<int>(std::clamp(exponent, -4000.0, 4000.0)));
}

bool is_tiny(Wide x) { return x.mantissa != 0 && std::abs(narrow(x)) < 0x1p-900; }

} // namespace

Wide widen(double value) { return balanced(value, 0); }

double narrow(Wide x) { return shifted(x.mantissa, x.exponent); }

Wide wide_from_logarithm(double logarithm) {
  if (std::abs(logarithm) < 170 || !std::isfinite(logarithm)) return widen(std::exp(logarithm));
  const double exponent = std::round(logarithm / std::numbers::ln2);
  if (std::abs(exponent) > largest_exponent) return {1, std::copysign(largest_exponent, exponent)};
  return {std::exp(std::fma(-exponent, std::numbers::ln2, logarithm)), exponent};
}

double wide_logarithm(Wide x) { return std::log(std::abs(x.mantissa)) + x.exponent * std::numbers::ln2; }

Wide wide_add(Wide a, Wide b) {
  if (a.mantissa == 0) return b;
  if (b.mantissa == 0) return a;
  if (a.exponent < b.exponent) std::swap(a, b);
  return balanced(a.mantissa + shifted(b.mantissa, b.exponent - a.exponent), a.exponent);
}

Wide wide_multiply(Wide a, Wide b) { return balanced(a.mantissa * b.mantissa, a.exponent + b.exponent); }

Wide wide_divide(Wide a, Wide b) { return balanced(a.mantissa / b.mantissa, a.exponent - b.exponent); }

Wide wide_pow(Wide base, Wide exponent) {
  const double power = narrow(exponent);
  if (base.mantissa == 0 || !std::isfinite(base.mantissa)) return widen(std::pow(base.mantissa, power));
  const double plain = std::pow(narrow(base), power);
  if (std::isnormal(plain) && std::isnormal(narrow(base))) return widen(plain);
  const double sign = std::pow(std::copysign(1.0, base.mantissa), power);
  // Apart, so that a whole power keeps every digit however small the base.
  const double whole = std::floor(base.exponent * power);
  const double rest = std::log(std::abs(base.mantissa)) * power + (base.exponent * power - whole) * std::numbers::ln2;
  return wide_multiply(wide_from_logarithm(rest), balanced(sign, whole));
}

Wide wide_sqrt(Wide x) {
  const double half = std::floor(x.exponent / 2);
  return balanced(std::sqrt(shifted(x.mantissa, x.exponent - 2 * half)), half);
}

Wide wide_exp(Wide x) { return wide_from_logarithm(narrow(x)); }

Wide wide_log(Wide x) {
  const double plain = narrow(x);
  return widen(x.mantissa < 0 ? NAN : std::isnormal(plain) ? std::log(plain) : wide_logarithm(x));
}

Wide wide_floor(Wide x) { return widen(is_tiny(x) && x.mantissa < 0 ? -1 : std::floor(narrow(x))); }

Wide wide_apply(Wide x, double (*function)(double)) {
  return is_tiny(x) && function(0) == 0 ? x : widen(function(narrow(x)));
}

} // namespace pop::jit
