// A system compiled for Newton's method. Where a rate has its own non-negative state as a factor, x' = x g, the kernel
// gives g. Each set of absent species is then a face with regular equations of its own, on which the others can be
// followed in logarithms, however near the axes they come.
#pragma once

#include "jit/kernel.hpp"
#include "model/system.hpp"
#include "numeric/continuation/dense.hpp"

#include <mutex>

namespace pop::continuation {

/// For each state, its rate divided by the state, if the state is non-negative and the rate vanishes with it.
std::vector<std::optional<Expr>> growth_rates(const System& system);
/// The system with the parameters whose value is 0 put in, except `free`: their terms would hide a factor.
System without_zero_terms(System system, const Exprs& free);

class Family {
public:
  /// Derivatives are taken by the states and by the parameters in `free`. Every parameter needs a value.
  explicit Family(const System& system, const Exprs& free = {});

  const System& system() const { return system_; }
  std::size_t size() const { return system_.size(); }
  bool is_map() const { return system_.is_map; }
  bool is_species(std::size_t state) const { return growth_[state].has_value(); }
  const Vector& values() const { return values_; }
  /// The positions of the free parameters among all.
  const std::vector<std::size_t>& free() const { return free_; }
  /// A rate may be discontinuous in the states.
  bool jumps() const { return jumps_; }
  /// For each state, whether it is not an absent species.
  std::vector<bool> support(const Vector& state) const;

private:
  friend class Face;
  System system_;
  std::vector<std::optional<Expr>> growth_;
  Vector values_;
  std::vector<std::size_t> free_;
  bool jumps_;
  jit::Kernel kernel_;
  /// The same in logarithms, for a root or logarithm of a species, which matters at any depth. Compiled on first use.
  const jit::Kernel* deep_kernel() const;
  mutable std::once_flag deep_compiled_;
  mutable std::optional<jit::Kernel> deep_kernel_;
};

/// A family with some species absent, at given parameter values. It holds work space, so each thread needs its own.
/// Its arguments and results cover only the states that are present: as `levels`, or as `coordinates`, in which each
/// species is replaced by its logarithm.
class Face {
public:
  Face(const Family& family, const std::vector<bool>& support, Vector parameters);

  const Family& family() const { return *family_; }
  std::size_t size() const { return present_.size(); }
  const std::vector<bool>& support() const { return support_; }
  const std::vector<std::size_t>& present() const { return present_; }
  bool is_logarithmic(std::size_t index) const { return family_->is_species(present_[index]); }
  const Vector& parameters() const { return parameters_; }

  /// Chooses the free parameter that vary() sets.
  void activate(std::size_t which) { active_ = which; }
  std::size_t active() const { return active_; }
  void set(std::size_t which, double value) { parameters_[family_->free()[which]] = value; }
  void vary(double value);
  /// From now on vary() sets μ in an added term μ · push · (coordinates − centre).
  void unfold(Matrix push, Vector centre);

  Vector state_of_levels(const double* levels) const;
  Vector state_of(const double* coordinates) const;
  Vector levels_of(const Vector& state) const;
  Vector coordinates_of(const Vector& state) const;

  /// The equations of an equilibrium. Each row has the derivatives by the levels and the free parameters, then the
  /// value.
  const Matrix& balance(const double* levels);
  /// The Jacobian at an equilibrium, among the states that are present.
  Matrix jacobian(const double* levels);
  /// The rates of the coordinates, or for a map their next values. Each row has the derivatives by the coordinates and
  /// the active parameter, then the value.
  const Matrix& motion(const double* coordinates, double time = 0);
  Vector velocity(const Vector& coordinates, double time = 0);
  /// The growth rate of a species (for a map, its factor) at the point last evaluated.
  double growth(std::size_t state) const { return outputs_[state]; }

private:
  const double* derivatives(std::size_t index) const;
  void read_motion(const double* coordinates, bool by_levels);
  bool deep_motion(const double* coordinates, double time);
  void add_unfolding(const double* coordinates);

  const Family* family_;
  std::vector<bool> support_;
  std::vector<std::size_t> present_;
  Vector parameters_, state_, outputs_;
  std::size_t active_ = 0;
  Matrix balance_, motion_, push_;
  Vector centre_;
  double unfolding_ = 0;
};

} // namespace pop::continuation
