// What the emitters of whole steps share.
#pragma once

#include "jit/arithmetic.hpp"

namespace pop::jit {

/// A lane leaves the batch outside these sizes, for the integrator that can follow it there.
constexpr double smallest_in_lane = 1e-280, largest_in_lane = 1e280;

inline void allow_fused_products(Builder& builder) {
  llvm::FastMathFlags flags;
  flags.setAllowContract();
  builder.setFastMathFlags(flags);
}

/// Adds weights[j] · term(j) to `total`, which may be null, for each j below `count`.
inline Value add_weighted(const Arithmetic& math, Value total, const std::vector<double>& weights, std::size_t count,
                          llvm::function_ref<Value(std::size_t)> term) {
  for (std::size_t j = 0; j < count; ++j) {
    if (weights[j] == 0) continue;
    const Value part = math.multiply(math.constant(weights[j]), term(j));
    total = total != nullptr ? math.add(total, part) : part;
  }
  return total;
}

/// Rows of doubles in memory, each read at most once.
struct Table {
  const Arithmetic& math;
  Value base;
  std::size_t stride;
  mutable std::map<std::size_t, Value> known = {};

  Value place(std::size_t row) const {
    return math.builder.CreateConstGEP1_64(math.builder.getDoubleTy(), base, row * stride);
  }
  Value load(std::size_t row) const {
    Value& value = known[row];
    if (value == nullptr) value = math.builder.CreateAlignedLoad(math.type(), place(row), llvm::Align(8));
    return value;
  }
  void store(std::size_t row, Value value) const {
    math.builder.CreateAlignedStore(known[row] = value, place(row), llvm::Align(8));
  }
};

} // namespace pop::jit
