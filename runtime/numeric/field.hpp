// The right-hand sides of a flow or a map, as native code. Parameters are arguments, so a new value never recompiles.
#pragma once

#include "model/system.hpp"

namespace pop::numeric {

class Kernels;

/// Each piece is compiled when first called. Copies share the code, and calls are safe from any thread.
/// `x` and `p` follow the order of System::states and System::parameters; parameter_values() gives a `p`.
class Field {
public:
  explicit Field(const System& system);
  /// Arrays stay loops. States and parameters are in declaration order, each array by rows.
  explicit Field(const Model& model);

  std::size_t size() const;
  std::size_t parameter_count() const;
  bool is_map() const;

  /// For a map, the next values.
  void rates(double t, const double* x, const double* p, double* out) const;
  /// By rows: out[i * size() + j] is the derivative of rate i by state j.
  void jacobian(double t, const double* x, const double* p, double* out) const;

  const Kernels& kernels() const { return *kernels_; }

private:
  std::shared_ptr<const Kernels> kernels_;
};

} // namespace pop::numeric
