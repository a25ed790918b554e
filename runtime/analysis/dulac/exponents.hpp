// Guesses at the exponents of a Dulac function. Nothing here is proved.
#pragma once

#include "analysis/dulac/multipliers.hpp"
#include "proof/sampling.hpp"

namespace pop::dulac {

/// The parts of a family at sample points, to reject bad exponents quickly.
class Screen {
public:
  Screen(const Multipliers& family, const Expr& given);

  /// The sign that the divergence has at every sample, else 0.
  int sign_with(const Exprs& exponents) const;
  int sign_with(const std::vector<double>& exponents) const;
  /// Adds a point at which some exponents failed.
  void learn(const Bindings& point);
  /// Simple rationals that give this sign at every sample, by linear programming.
  std::optional<Exprs> feasible_exponents(int sign) const;

private:
  void add(const proof::Point& point);
  int sign_at(std::size_t sample, const std::vector<double>& exponents) const;

  proof::Sampler sampler_;
  proof::Tape parts_;
  std::vector<proof::Point> points_;
  std::vector<std::vector<proof::Estimate>> values_;
};

/// Small whole exponents that pass the screen, the simplest first.
std::vector<Exprs> small_exponents(const Multipliers& family, const Screen& screen);
/// Formulas of the parameters that cancel terms of the divergence, or make it stationary on a nullcline.
std::vector<Exprs> cancelling_exponents(const Multipliers& family, const Exprs& states, const Screen& screen);

} // namespace pop::dulac
