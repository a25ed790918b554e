#include "numeric/continuation/family.hpp"

#include "support/lists.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace pop::continuation {
namespace {

/// In a rational rate, a level below exp of this counts as that small, and its square still fits a double.
constexpr double least_logarithm = -300;

/// e/x, for a term such as 1 - exp(-x) that vanishes with x without having it as a factor. Near 0 the quotient would
/// lose its digits, and the slope at the midpoint stands for it.
std::optional<Expr> difference_quotient(const Expr& e, const Expr& x) {
  const auto at_zero = try_substitute(e, {{x, 0}});
  if (!at_zero || !at_zero->is_zero()) return std::nullopt;
  const Expr slope = substitute(derivative(e, x), {{x, x / 2}});
  return if_then_else(less(x, ratio(1, 100000)), slope, e / x);
}

std::optional<Expr> divided(const Expr& e, const Expr& x);

/// Divides the arguments from `first` on, for a node that is homogeneous in them.
std::optional<Expr> each_divided(const Expr& e, const Expr& x, std::size_t first) {
  Exprs arguments = e.args();
  for (std::size_t i = first; i < arguments.size(); ++i) {
    const auto quotient = divided(arguments[i], x);
    if (!quotient) return difference_quotient(e, x);
    arguments[i] = *quotient;
  }
  return with_args(e, arguments);
}

std::optional<Expr> divided(const Expr& e, const Expr& x) {
  if (e.is_zero()) return e;
  if (!depends_on(e, x)) return std::nullopt;
  for (const Expr& factor : factors_of(e)) {
    const auto [base, exponent] = split_power(factor);
    if (base == x && !(exponent.is_number() && exponent.number() < 0)) return e / x;
  }
  if (e.is(Kind::Sum) || e.is(Function::Min) || e.is(Function::Max)) return each_divided(e, x, 0);
  if (e.is(Kind::If)) return each_divided(e, x, 1);
  if (e.is(Kind::Power)) {
    if (e.arg(1).is_number() && e.arg(1).number() < 0) return std::nullopt;
    const auto base = divided(e.arg(0), x);
    if (!base) return std::nullopt;
    return pow(*base, e.arg(1)) * pow(x, e.arg(1) - 1);
  }
  if (!e.is(Kind::Product)) return difference_quotient(e, x);
  Exprs factors = e.args();
  for (Expr& factor : factors)
    if (const auto quotient = divided(factor, x)) {
      factor = *quotient;
      return product(factors);
    }
  return std::nullopt;
}

/// A factor x says nothing in x (r - h/x).
bool vanishes_with(const Expr& rate, const Expr& x, const System& system) {
  Values values;
  const Exprs symbols = symbols_in(rate);
  const Vector generic = spread_point(0, symbols.size());
  for (std::size_t i = 0; i < symbols.size(); ++i) {
    const auto known = system.values.find(symbols[i]);
    const double value = known == system.values.end() ? 0 : evaluate(known->second);
    values[symbols[i]] = value != 0 && std::isfinite(value) ? value : 0.1 + generic[i];
  }
  values[x] = 1e-100;
  const double small = std::abs(evaluate(rate, values));
  values[x] = 1e-200;
  const double smaller = std::abs(evaluate(rate, values));
  return smaller <= small / 2 || std::isnan(smaller);
}

bool may_jump(const System& system) {
  const auto is_jump = [&](const Expr& e) {
    const bool steps = e.is(Function::Sign) || e.is(Function::Floor) || e.is(Function::Mod);
    return (steps || e.is(Kind::If)) && depends_on(e.arg(0), system.states);
  };
  return std::ranges::any_of(system.rates, [&](const Expr& rate) { return !find_all(rate, is_jump).empty(); });
}

Exprs reduced_rates(const System& system, const std::vector<std::optional<Expr>>& growth) {
  Exprs rates;
  for (std::size_t i = 0; i < system.size(); ++i) rates.push_back(growth[i].value_or(system.rates[i]));
  return rates;
}

/// The formulas, then their derivatives by rows.
Exprs with_derivatives(Exprs outputs, Exprs variables, const Exprs& free) {
  variables.insert(variables.end(), free.begin(), free.end());
  for (const Exprs& row : jacobian(outputs, variables)) outputs.insert(outputs.end(), row.begin(), row.end());
  return outputs;
}

} // namespace

std::vector<std::optional<Expr>> growth_rates(const System& system) {
  std::vector<std::optional<Expr>> rates(system.size());
  for (std::size_t i = 0; i < system.size(); ++i)
    if (system.nonnegative[i] && vanishes_with(system.rates[i], system.states[i], system))
      rates[i] = divided(system.rates[i], system.states[i]);
  return rates;
}

System without_zero_terms(System system, const Exprs& free) {
  Bindings zeros;
  for (const auto& [name, value] : system.values)
    if (value.is_zero() && std::ranges::find(free, name) == free.end()) zeros[name] = value;
  for (Expr& rate : system.rates) rate = try_substitute(rate, zeros).value_or(rate);
  return system;
}

Family::Family(const System& system, const Exprs& free)
    : system_(without_zero_terms(system, free)), growth_(growth_rates(system_)), values_(parameter_values(system)),
      jumps_(may_jump(system_)), kernel_(with_derivatives(reduced_rates(system_, growth_), system.states, free),
                                         system.states, system.parameters) {
  for (const Expr& name : free) free_.push_back(std::ranges::find(system.parameters, name) - system.parameters.begin());
}

const jit::Kernel* Family::deep_kernel() const {
  std::call_once(deep_compiled_, [&] {
    Exprs species, free, rates = reduced_rates(system_, growth_);
    for (std::size_t i = 0; i < size(); ++i)
      if (is_species(i)) species.push_back(system_.states[i]);
    for (const std::size_t index : free_) free.push_back(system_.parameters[index]);
    const auto is_level = [&](const Expr& e) { return contains(species, e); };
    const auto is_singular = [&](const Expr& e) {
      return (e.is(Function::Ln) || (e.is(Kind::Power) && !e.arg(1).is_integer())) && is_level(e.arg(0));
    };
    const auto is_positive = [&](const Expr& e) { return is_level(e) || evaluate(substitute(e, system_.values)) > 0; };
    // From here on a species' symbol stands for its logarithm.
    Bindings logarithms;
    for (Expr& rate : rates) {
      rate = split_positive(rate, is_positive);
      for (const Expr& part : find_all(rate, is_singular))
        logarithms[part] = part.is(Kind::Power) ? exp(part.arg(1) * part.arg(0)) : part.arg(0);
    }
    if (logarithms.empty()) return;
    for (const Expr& level : species) logarithms[level] = exp(level);
    deep_kernel_.emplace(with_derivatives(substitute(rates, logarithms), system_.states, free), system_.states,
                         system_.parameters);
  });
  return deep_kernel_ ? &*deep_kernel_ : nullptr;
}

std::vector<bool> Family::support(const Vector& state) const {
  std::vector<bool> present(size());
  for (std::size_t i = 0; i < size(); ++i) present[i] = !is_species(i) || state[i] != 0;
  return present;
}

Face::Face(const Family& family, const std::vector<bool>& support, Vector parameters)
    : family_(&family), support_(support), parameters_(std::move(parameters)), state_(family.size()),
      outputs_(family.size() * (family.size() + family.free().size() + 1)) {
  for (std::size_t i = 0; i < support.size(); ++i)
    if (support[i]) present_.push_back(i);
  balance_ = Matrix(size(), size() + family.free().size() + 1);
  motion_ = Matrix(size(), size() + 2);
}

void Face::vary(double value) {
  if (!centre_.empty())
    unfolding_ = value;
  else if (!family_->free().empty())
    set(active_, value);
}

void Face::unfold(Matrix push, Vector centre) {
  push_ = std::move(push);
  centre_ = std::move(centre);
}

Vector Face::state_of_levels(const double* levels) const {
  Vector state(family_->size());
  for (std::size_t i = 0; i < size(); ++i) state[present_[i]] = levels[i];
  return state;
}

Vector Face::state_of(const double* coordinates) const {
  Vector state(family_->size());
  for (std::size_t i = 0; i < size(); ++i)
    state[present_[i]] = is_logarithmic(i) ? std::exp(coordinates[i]) : coordinates[i];
  return state;
}

Vector Face::levels_of(const Vector& state) const {
  Vector levels;
  for (const std::size_t i : present_) levels.push_back(state[i]);
  return levels;
}

Vector Face::coordinates_of(const Vector& state) const {
  Vector coordinates = levels_of(state);
  for (std::size_t i = 0; i < size(); ++i)
    if (is_logarithmic(i)) coordinates[i] = std::log(coordinates[i]);
  return coordinates;
}

const double* Face::derivatives(std::size_t index) const {
  return outputs_.data() + family_->size() + present_[index] * (family_->size() + family_->free().size());
}

const Matrix& Face::balance(const double* levels) {
  const std::size_t count = size(), free = family_->free().size();
  for (std::size_t i = 0; i < count; ++i) state_[present_[i]] = levels[i];
  family_->kernel_(0, state_.data(), parameters_.data(), outputs_.data());
  for (std::size_t i = 0; i < count; ++i) {
    double* const row = balance_[i];
    for (std::size_t j = 0; j < count; ++j) row[j] = derivatives(i)[present_[j]];
    std::copy_n(derivatives(i) + family_->size(), free, row + count);
    row[count + free] = outputs_[present_[i]];
    if (!family_->is_map()) continue;
    row[count + free] -= is_logarithmic(i) ? 1 : levels[i];
    if (!is_logarithmic(i)) row[i] -= 1;
  }
  return balance_;
}

Matrix Face::jacobian(const double* levels) {
  const Matrix& rows = balance(levels);
  Matrix result(size(), size());
  for (std::size_t i = 0; i < size(); ++i) {
    for (std::size_t j = 0; j < size(); ++j) result[i][j] = rows[i][j] * (is_logarithmic(i) ? levels[i] : 1);
    if (family_->is_map()) result[i][i] += 1;
  }
  return result;
}

const Matrix& Face::motion(const double* coordinates, double time) {
  bool deep = false;
  for (std::size_t i = 0; i < size(); ++i) {
    state_[present_[i]] = is_logarithmic(i) ? std::exp(std::max(coordinates[i], least_logarithm)) : coordinates[i];
    deep |= is_logarithmic(i) && coordinates[i] < least_logarithm;
  }
  if (!deep || !deep_motion(coordinates, time)) {
    family_->kernel_(time, state_.data(), parameters_.data(), outputs_.data());
    read_motion(coordinates, true);
  }
  if (!centre_.empty()) add_unfolding(coordinates);
  return motion_;
}

bool Face::deep_motion(const double* coordinates, double time) {
  const jit::Kernel* const kernel = family_->deep_kernel();
  if (!kernel) return false;
  Vector logarithms(family_->size(), -HUGE_VAL);
  for (std::size_t i = 0; i < size(); ++i) logarithms[present_[i]] = coordinates[i];
  (*kernel)(time, logarithms.data(), parameters_.data(), outputs_.data());
  read_motion(coordinates, false);
  return all_finite(motion_.entries);
}

void Face::read_motion(const double* coordinates, bool by_levels) {
  const std::size_t count = size();
  for (std::size_t i = 0; i < count; ++i) {
    double* const row = motion_[i];
    const double* const slopes = derivatives(i);
    const double value = outputs_[present_[i]];
    for (std::size_t j = 0; j < count; ++j)
      row[j] = slopes[present_[j]] * (by_levels && is_logarithmic(j) ? state_[present_[j]] : 1);
    row[count] = family_->free().empty() ? 0 : slopes[family_->size() + active_];
    row[count + 1] = value;
    if (!family_->is_map() || !is_logarithmic(i)) continue;
    for (std::size_t j = 0; j <= count; ++j) row[j] /= value;
    row[i] += 1;
    row[count + 1] = coordinates[i] + std::log(value);
  }
}

void Face::add_unfolding(const double* coordinates) {
  for (std::size_t i = 0; i < size(); ++i) {
    double term = 0;
    for (std::size_t j = 0; j < size(); ++j) {
      term += push_[i][j] * (coordinates[j] - centre_[j]);
      motion_[i][j] += unfolding_ * push_[i][j];
    }
    motion_[i][size()] = term;
    motion_[i][size() + 1] += unfolding_ * term;
  }
}

Vector Face::velocity(const Vector& coordinates, double time) {
  const Matrix& rows = motion(coordinates.data(), time);
  Vector result(size());
  for (std::size_t i = 0; i < size(); ++i) result[i] = rows[i][size() + 1];
  return result;
}

} // namespace pop::continuation
