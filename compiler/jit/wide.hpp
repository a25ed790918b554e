// Numbers with the precision of a double and no practical limit of range, for populations such as 1e-5000.
#pragma once

namespace pop::jit {

/// mantissa · 2^exponent. The exponent is a whole number, and the mantissa is far from overflow and underflow.
struct Wide {
  double mantissa = 0, exponent = 0;
};

Wide widen(double value);
double narrow(Wide x);
/// e^logarithm
Wide wide_from_logarithm(double logarithm);
/// ln |x|
double wide_logarithm(Wide x);

Wide wide_add(Wide a, Wide b);
Wide wide_multiply(Wide a, Wide b);
Wide wide_divide(Wide a, Wide b);
Wide wide_pow(Wide base, Wide exponent);
Wide wide_sqrt(Wide x);
Wide wide_exp(Wide x);
Wide wide_log(Wide x);
Wide wide_floor(Wide x);
/// For a function whose slope at 0 is 1 if it vanishes there, such as sin, tanh and expm1.
Wide wide_apply(Wide x, double (*function)(double));

} // namespace pop::jit
