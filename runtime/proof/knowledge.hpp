// Facts about the signs of polynomials, and changes of variable that turn a fact into the sign of a new variable.
#pragma once

#include "proof/signs.hpp"
#include "symbolic/polynomial.hpp"

namespace pop::proof {

struct PolynomialFact {
  Polynomial polynomial;
  Signs signs;
  /// It is the old sign of this variable, so solving it for the variable would undo a step.
  std::optional<std::size_t> came_from;
};

/// variable = numerator / denominator, where the same place in the ring now holds a new variable with these signs.
struct Replacement {
  std::size_t variable;
  Polynomial numerator, denominator;
  Signs denominator_signs, new_signs;

  /// The polynomial after the change, times the denominator to its degree in the variable.
  Polynomial apply(const Polynomial& polynomial) const;
  /// The signs of that multiplier.
  Signs multiplier(const Polynomial& polynomial) const;
};

class Knowledge {
public:
  Knowledge(Ring ring, std::vector<Signs> variables);

  const Ring& ring() const { return ring_; }
  Signs of_variable(std::size_t index) const { return variables_[index]; }
  const std::vector<PolynomialFact>& facts() const { return facts_; }
  bool is_contradictory() const { return contradictory_; }

  /// With the variables that are known to be zero put in.
  Polynomial simplified(Polynomial polynomial) const;
  Signs by_terms(const Polynomial& polynomial) const;
  /// From the signs of the terms, or from a fact about this very polynomial.
  Signs at_a_glance(const Polynomial& polynomial) const;
  Signs of_term(const Polynomial::Term& term) const;
  /// The closed interval that constant bounds confine the variable to, if it has both.
  std::optional<std::pair<Rational, Rational>> range_of(std::size_t variable) const;
  /// Its range is so narrow that it stands for one number.
  bool is_constant(std::size_t variable) const;
  /// Factors of known sign are dropped from the fact.
  void assume(PolynomialFact fact);
  /// Leaves the facts as they are.
  void narrow(std::size_t variable, Signs signs) { variables_[variable] = variables_[variable] & signs; }
  /// What is known after the change, leaving out the fact that it uses up.
  Knowledge after(const Replacement& change, const PolynomialFact* used) const;

  /// Signs that the polynomial takes at some points that satisfy the facts. This only ever abandons a search.
  Signs sampled(const Polynomial& polynomial) const;

private:
  void record(PolynomialFact fact);
  void derive_from(const PolynomialFact& fact);
  std::vector<std::vector<double>> draw_samples() const;

  Ring ring_;
  std::vector<Signs> variables_;
  std::vector<PolynomialFact> facts_;
  bool contradictory_ = false;
  mutable std::optional<std::vector<std::vector<double>>> samples_;
};

/// As Polynomial::factor(), but quick for those that are plainly irreducible. A very large one is left whole.
Polynomial::Factorisation factorised(const Polynomial& polynomial);
/// The indices of the variables that occur.
std::vector<std::size_t> support_of(const Polynomial& polynomial);

} // namespace pop::proof
