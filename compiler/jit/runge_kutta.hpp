// A whole step of one run, compiled with the model inlined.
#pragma once

#include "jit/arrange.hpp"

namespace pop::jit {

/// An explicit method with two embedded estimates, in the form of DOP853. Its last stage is the end of the step.
/// With each estimate relative to the error allowed, the squared error is fine⁴/(fine² + coarse²/100).
struct Tableau {
  std::vector<double> nodes;
  std::vector<std::vector<double>> weights;
  std::vector<double> fine, coarse;
};

class FusedStep {
public:
  FusedStep(const Tableau& tableau, const Exprs& rates, const Layout& states, const Layout& parameters);

  /// `stages` has a row of rates for each stage, the first given. `sums` gets three rows: the two estimates over h,
  /// and the point of the last stage but one.
  void operator()(double t, double h, const double* y, const double* parameters, double* stages, double* next,
                  double* sums) const {
    entry_(t, h, y, parameters, stages, next, sums);
  }

private:
  void (*entry_)(double, double, const double*, const double*, double*, double*, double*) = nullptr;
  std::shared_ptr<const void> code_;
};

} // namespace pop::jit
