// The hypotheses of Dulac's criterion, for one flow and one region.
#pragma once

#include "analysis/dulac/dulac.hpp"
#include "proof/prover.hpp"

namespace pop::dulac {

class Criterion {
public:
  Criterion(const System& system, const Expr& region, const Expr& known);

  const Expr& given() const { return given_; }
  /// The hypotheses that do not involve B: the region has no holes, and the rates are locally Lipschitz there.
  const proof::Decision& setting() const { return setting_; }
  /// For div(B f) = scale · reduced, where the scale is positive and `reduced` is expected to have this sign, 1 or -1.
  /// It is refuted at a point where the sign is the other one.
  Result test(const Expr& function, const Expr& scale, const Expr& reduced, int sign, proof::Effort effort) const;
  /// The same when the sign is that of a factor that depends on the parameters alone, and is never zero.
  std::optional<Result> test_up_to_sign(const Expr& function, const Expr& scale, const Expr& reduced) const;
  /// A point where the divergence is positive and one where it is negative, for the same parameters; or none.
  std::vector<Bindings> sign_change(const Expr& reduced) const;

private:
  proof::Decision prove_setting() const;
  proof::Decision prove_thin_zeros(const Expr& reduced, proof::Effort effort) const;

  const System& system_;
  Expr region_, given_;
  proof::Decision setting_;
};

} // namespace pop::dulac
