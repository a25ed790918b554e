// The choice of the next step of DOP853, in logarithms. The bits of a positive double are its binary logarithm to
// within 0.09, so quotients and roots become subtractions and shifts. flow_batch.cpp emits the same for vectors.
#pragma once

#include <bit>
#include <cstdint>

namespace pop::jit::control {

using Bits = std::int64_t;

constexpr Bits bits(double positive) { return std::bit_cast<Bits>(positive); }
constexpr Bits logarithm(double positive) { return bits(positive) - bits(1); }

/// Less the bits of x, these are the bits of 1/x to within 6%.
constexpr Bits reciprocal = 0x7fde623822fc16e6;
/// Keeps the squared estimates positive.
constexpr double least_square = 1e-100;
constexpr double coarse_weight = 0.01;
/// The estimate is of lower order than the step, and so pessimistic. It may reach 3 times the tolerance, and the next
/// step aims at 0.4 of the tolerance.
constexpr Bits accepted = logarithm(9), safety = logarithm(0.89);
/// A batch samples the ends of its steps only, which are more accurate than dense output, so it can allow more.
constexpr double batch_allowance = 2;
constexpr Bits least_growth = logarithm(0.2), most_growth = logarithm(6);

} // namespace pop::jit::control
