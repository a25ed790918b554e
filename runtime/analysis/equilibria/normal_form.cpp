// The centre manifold x = W(z) and the motion z' = R(z) on it, found together, order by order, from the equation
// f(W) = DW · R for a flow, or f(W) = W(R) for a map. R keeps only the terms that no change of variable can remove.
#include "analysis/equilibria/series.hpp"
#include "analysis/equilibria/site.hpp"
#include "proof/roots/field.hpp"

#include <algorithm>

namespace pop::equilibria {
namespace {

using Vector = std::vector<Complex>;

PowerSeries conjugate(const PowerSeries& series) {
  PowerSeries result;
  for (const auto& [degrees, coefficient] : series) result[{degrees.second, degrees.first}] = coefficient.conjugate();
  return result;
}

class NormalForm {
public:
  /// `critical` is the monic polynomial of the critical eigenvalue, or pair.
  NormalForm(const Site& site, const Exprs& critical)
      : site_(site), n_(site.size()), is_map_(site.system->is_map), is_pair_(critical.size() == 3),
        eigenvalue_(is_pair_ ? Complex{-critical[1] / 2, 1} : Complex{-critical[0]}),
        algebra_{*site.constants, is_pair_ ? site.constants->reduce(critical[0] - pow(critical[1], 2) / 4) : 0, 1},
        manifold_(n_), motion_{{{1, 0}, eigenvalue_}} {
    const Exprs vector = roots::Field{*site.constants}.null_space(shifted(eigenvalue_), 2 * n_).at(0);
    for (std::size_t i = 0; i < n_; ++i) {
      direction_.push_back({vector[i], vector[n_ + i]});
      manifold_[i][{0, 0}] = {site.point[i]};
      set_term(i, {1, 0}, direction_[i]);
    }
  }

  std::optional<Finding> decide(int max_order) {
    while (algebra_.order < max_order) {
      const int order = ++algebra_.order;
      if (!advance()) return order == 2 ? std::optional(strong_resonance()) : std::nullopt;
      if (const int sign = site_.constants->sign(growth(order)); sign != 0)
        return is_pair_ ? spiral(order, sign) : line(order, sign);
    }
    return std::nullopt;
  }

private:
  /// J - μ, acting on the real parts and then the imaginary parts of a vector.
  ExprMatrix shifted(const Complex& mu) const {
    ExprMatrix rows(2 * n_, Exprs(2 * n_));
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j < n_; ++j)
        rows[i][j] = rows[n_ + i][n_ + j] = site_.jacobian[i][j] - (i == j ? mu.real : 0);
      rows[i][n_ + i] = algebra_.omega_squared * mu.imaginary;
      rows[n_ + i][i] = -mu.imaginary;
    }
    return rows;
  }

  void set_term(std::size_t i, const Degrees& degrees, const Complex& value) {
    if (value.real.is_zero() && value.imaginary.is_zero()) return;
    if (is_pair_) manifold_[i][{degrees.second, degrees.first}] = value.conjugate();
    manifold_[i][degrees] = value;
  }

  /// What z^p z̄^q becomes: its derivative along the motion, or its next value.
  PowerSeries moved(const Degrees& degrees, const PowerSeries& motion) const {
    const auto [p, q] = degrees;
    const PowerSeries mirrored = conjugate(motion);
    PowerSeries result;
    if (is_map_) {
      result[{0, 0}] = {1};
      for (int k = 0; k < p + q; ++k) result = algebra_.times(result, k < p ? motion : mirrored);
      return result;
    }
    if (p > 0) algebra_.add(result, algebra_.times({{{p - 1, q}, {p}}}, motion));
    if (q > 0) algebra_.add(result, algebra_.times({{{p, q - 1}, {q}}}, mirrored));
    return result;
  }

  /// What the two sides of the equation differ by, with the terms found so far.
  std::vector<PowerSeries> defects() const {
    std::unordered_map<Expr, PowerSeries> known;
    for (std::size_t i = 0; i < n_; ++i) known[site_.system->states[i]] = manifold_[i];
    std::map<Degrees, PowerSeries> images;
    std::vector<PowerSeries> result(n_);
    for (std::size_t i = 0; i < n_; ++i) {
      algebra_.add(result[i], algebra_.expand(site_.smooth_rates[i], known), {-1});
      for (const auto& [degrees, coefficient] : manifold_[i]) {
        if (!images.contains(degrees)) images[degrees] = moved(degrees, motion_);
        algebra_.add(result[i], images[degrees], coefficient);
      }
    }
    return result;
  }

  /// Solves (J - μ) w - v r - v̄ s = defect. The unknowns r and s come last, so they are 0 unless they are needed.
  Vector solve_term(const Degrees& degrees, std::vector<PowerSeries>& defect) const {
    ExprMatrix rows = shifted(moved(degrees, {{{1, 0}, eigenvalue_}})[degrees]);
    for (std::size_t i = 0; i < n_; ++i) {
      const Complex &v = direction_[i], bar = is_pair_ ? v.conjugate() : Complex();
      for (const Complex& entry : {algebra_.times(v, {-1}), algebra_.times(v, {0, -1}), algebra_.times(bar, {-1}),
                                   algebra_.times(bar, {0, -1}), defect[i][degrees]}) {
        rows[i].push_back(entry.real);
        rows[n_ + i].push_back(entry.imaginary);
      }
    }
    Exprs solution(rows[0].size());
    const std::vector<std::size_t> pivots = roots::Field{*site_.constants}.eliminate(rows);
    for (std::size_t row = 0; row < pivots.size(); ++row) solution[pivots[row]] = rows[row].back();
    Vector result;
    for (std::size_t i = 0; i < n_; ++i) result.push_back({solution[i], solution[n_ + i]});
    for (const std::size_t place : {2 * n_, 2 * n_ + 2}) result.push_back({solution[place], solution[place + 1]});
    return result;
  }

  /// Finds the terms of the present order. False if a resonance leaves one that depends on the angle of z.
  bool advance() {
    const auto is_zero = [&](const Complex& z) {
      return site_.constants->is_zero(z.real) && site_.constants->is_zero(z.imaginary);
    };
    std::vector<PowerSeries> defect = defects();
    for (int q = 0; q <= (is_pair_ ? algebra_.order / 2 : 0); ++q) {
      const Degrees degrees{algebra_.order - q, q};
      const Vector term = solve_term(degrees, defect);
      for (std::size_t i = 0; i < n_; ++i) set_term(i, degrees, term[i]);
      if (!is_zero(term[n_ + 1]) || (is_pair_ && degrees.first != q + 1 && !is_zero(term[n_]))) return false;
      if (!is_zero(term[n_])) motion_[degrees] = term[n_];
    }
    return true;
  }

  /// The coefficient, at that order, of the growth of |z|.
  Expr growth(int order) const {
    const Degrees degrees = is_pair_ ? Degrees{(order + 1) / 2, order / 2} : Degrees{order, 0};
    if (is_pair_ && order % 2 == 0) return 0;
    if (!is_map_ || !is_pair_) return (is_map_ ? eigenvalue_.real : 1) * PowerSeries(motion_)[degrees].real;
    const SeriesAlgebra wider{*site_.constants, algebra_.omega_squared, order + 1};
    return wider.times(motion_, conjugate(motion_))[{degrees.first, degrees.first}].real;
  }

  /// The side of z that the domain holds, or 0 for both. Orbits must not cross the faces, to first order.
  int side_in_domain() const {
    std::set<int> sides;
    for (std::size_t i = 0; i < n_; ++i) {
      if (!site_.is_absent(i)) continue;
      for (std::size_t j = 0; j < n_; ++j)
        if (const int sign = site_.constants->sign(site_.jacobian[i][j]);
            i != j && (site_.is_absent(j) ? sign < 0 : sign != 0))
          return 0;
      sides.insert(site_.constants->sign(direction_[i].real));
    }
    sides.erase(0);
    return sides.size() == 1 ? *sides.begin() : 0;
  }

  Finding line(int order, int sign) const {
    const int side = order % 2 == 1 ? 1 : side_in_domain();
    if (side == 0)
      return {Stability::Unstable,
              {},
              phrase("On the centre manifold the first term that counts has order {}: it attracts on one side and "
                     "repels on the other.",
                     order)};
    if (side * sign > 0)
      return {Stability::Unstable,
              {},
              phrase("On the centre manifold the first term that counts has order {}, and it repels.", order)};
    return {Stability::AsymptoticallyStable,
            {},
            phrase("On the centre manifold the first term that counts has order {}, and it attracts within the domain.",
                   order)};
  }

  static Finding spiral(int order, int sign) {
    if (sign < 0)
      return {Stability::AsymptoticallyStable, Type::Focus,
              order == 3 ? phrase("It is a weak focus: its first Lyapunov coefficient is negative.")
                         : phrase("It is a weak focus of order {}, with a negative Lyapunov coefficient.", order / 2)};
    return {Stability::Unstable, Type::Focus,
            order == 3 ? phrase("It is a weak focus: its first Lyapunov coefficient is positive.")
                       : phrase("It is a weak focus of order {}, with a positive Lyapunov coefficient.", order / 2)};
  }

  static Finding strong_resonance() {
    return {Stability::Unstable,
            {},
            phrase("The eigenvalues are cube roots of 1, and the resonant quadratic term repels.")};
  }

  const Site& site_;
  std::size_t n_;
  bool is_map_, is_pair_;
  Complex eigenvalue_;
  SeriesAlgebra algebra_;
  Vector direction_;
  std::vector<PowerSeries> manifold_;
  PowerSeries motion_;
};

} // namespace

std::optional<Finding> by_cusp(const Site& site, const roots::Spectrum& spectrum) {
  const std::size_t n = site.size();
  if (site.smooth_rates.empty() || site.system->is_map || spectrum.critical != std::vector(2, Exprs{0, 1}))
    return std::nullopt;
  ExprMatrix transposed(n);
  for (std::size_t i = 0; i < n; ++i) {
    if (site.is_absent(i)) return std::nullopt;
    for (std::size_t j = 0; j < n; ++j) transposed[j].push_back(site.jacobian[i][j]);
  }
  const roots::Field field{*site.constants};
  const std::vector<Exprs> right = field.null_space(site.jacobian, n), left = field.null_space(transposed, n);
  if (right.size() != 1) return std::nullopt;
  Expr bend = std::inner_product(left[0].begin(), left[0].end(), site.smooth_rates.begin(), Expr());
  for (int order = 0; order < 2; ++order) bend = derivative_along(bend, site.system->states, right[0]);
  if (site.constants->is_zero(site.value_of(bend))) return std::nullopt;
  return Finding{Stability::Unstable, {}, phrase("It is a cusp: one orbit arrives, and one leaves.")};
}

std::optional<Finding> by_normal_form(const Site& site, const roots::Spectrum& spectrum, int max_order) {
  if (site.smooth_rates.empty() || spectrum.critical.size() != 1) return std::nullopt;
  const Exprs& critical = spectrum.critical[0];
  const auto is_critical_pair = [](const roots::Eigenvalue& value) { return value.growth == 0 && !value.is_real; };
  if (critical.size() != 2 && (critical.size() != 3 || std::ranges::none_of(spectrum.values, is_critical_pair)))
    return std::nullopt;
  return NormalForm(site, critical).decide(max_order);
}

} // namespace pop::equilibria
