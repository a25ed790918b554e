// Balls settle simple eigenvalues off the boundary. For the rest, exact greatest common divisors first part the
// repeated roots, and those whose mirror image in the boundary is a root too. A ball that holds one root of a set that
// a mirror preserves, and whose image meets no other ball, holds a root that lies on the mirror.
#include "proof/roots/spectrum.hpp"

#include "proof/roots/complex_balls.hpp"
#include "proof/roots/discs.hpp"
#include "proof/roots/field.hpp"
#include "support/budget.hpp"
#include "symbolic/matrix.hpp"

#include <algorithm>

#include <acb_poly.h>
#include <arb_mat.h>

namespace pop::roots {
namespace {

using proof::Ends;
using proof::Owned;
using Real = Owned<arb_struct, arb_init, arb_clear>;
using Complex = Owned<acb_struct, acb_init, acb_clear>;
using RealPolynomial = Owned<arb_poly_struct, arb_poly_init, arb_poly_clear>;
using ComplexPolynomial = Owned<acb_poly_struct, acb_poly_init, acb_poly_clear>;
using Values = std::vector<Eigenvalue>;

constexpr long first_precision = 128, max_precision = 8192, steps_at_once = 32;
/// Sizes of a block: up to the first, the characteristic polynomial is quick; past the second it takes many seconds.
constexpr std::size_t small_block = 12, largest_exact_block = 64;

/// Balls around the roots of a real polynomial.
class Roots {
public:
  Roots(const arb_poly_struct* polynomial, bool is_map, long precision)
      : count_(arb_poly_degree(polynomial)), balls_(_acb_vec_init(count_)), is_map_(is_map), precision_(precision) {
    ComplexPolynomial widened;
    acb_poly_set_arb_poly(widened, polynomial);
    const auto is_done = [&] {
      for (long i = 0; i < count_; ++i)
        if (!isolated_ || !is_accurate(i)) return false;
      return true;
    };
    // In short runs, since Arb cannot be interrupted.
    for (long steps = 0; steps < 8 * count_ + precision && !is_done() && seconds_left() > 0 && !interrupted();
         steps += steps_at_once)
      isolated_ =
          acb_poly_find_roots(balls_, widened, steps == 0 ? nullptr : balls_, steps_at_once, precision) == count_;
  }
  Roots(const Roots&) = delete;
  Roots& operator=(const Roots&) = delete;
  ~Roots() { _acb_vec_clear(balls_, count_); }

  /// Nothing unless the balls settle every question. `mirrored` says that the boundary's mirror preserves the roots.
  std::optional<Values> placed(bool mirrored) const {
    Values result;
    for (long i = 0; i < count_; ++i) {
      Complex image;
      acb_conj(image, balls_ + i);
      const bool is_real = arb_contains_zero(acb_imagref(balls_ + i)) != 0;
      if (!isolated_ || (is_real && !meets_only(image, i)) || !is_accurate(i)) return std::nullopt;
      is_map_ ? acb_inv(image, image, precision_) : acb_neg(image, image);
      const int growth = growth_of(balls_ + i, is_map_, precision_);
      if (growth == 0 && !(mirrored && meets_only(image, i))) return std::nullopt;
      result.push_back({value_of(balls_ + i), growth, is_real});
    }
    return result;
  }

  Values as_far_as_known() const {
    Values result;
    for (long i = 0; i < count_; ++i) {
      const bool is_real = arb_contains_zero(acb_imagref(balls_ + i)) != 0;
      result.push_back({value_of(balls_ + i), isolated_ ? growth_of(balls_ + i, is_map_, precision_) : 0, is_real});
    }
    return result;
  }

private:
  bool is_accurate(long i) const {
    return acb_rel_accuracy_bits(balls_ + i) > 56 ||
           (acb_contains_zero(balls_ + i) != 0 && mag_cmp_2exp_si(arb_radref(acb_realref(balls_ + i)), -1100) < 0);
  }

  bool meets_only(acb_srcptr ball, long own) const {
    for (long j = 0; j < count_; ++j)
      if (j != own && acb_overlaps(ball, balls_ + j) != 0) return false;
    return true;
  }

  long count_;
  acb_ptr balls_;
  bool is_map_, isolated_ = false;
  long precision_;
};

void enclose_characteristic(arb_poly_struct* result, const ExprMatrix& matrix, Constants& constants, long precision) {
  const long n = std::ssize(matrix);
  std::vector<Interval> entries;
  for (const Exprs& row : matrix)
    for (const Expr& entry : row) entries.push_back(constants.enclose(entry, precision));
  arb_mat_t balls;
  arb_mat_init(balls, n, n);
  for (long k = 0; k < n * n; ++k) Ends::to_ball(arb_mat_entry(balls, k / n, k % n), entries[k]);
  arb_mat_charpoly(result, balls, precision);
  arb_mat_clear(balls);
}

Values roots_of(const Exprs& polynomial, bool mirrored, bool is_map, Constants& constants) {
  if (polynomial.size() < 2) return {};
  if (constants.is_zero(polynomial[0])) {
    Values others = roots_of({polynomial.begin() + 1, polynomial.end()}, mirrored, is_map, constants);
    others.push_back({0, is_map ? -1 : 0});
    return others;
  }
  for (long precision = first_precision; precision <= max_precision; precision *= 2) {
    check_budget();
    RealPolynomial balls;
    for (long k = std::ssize(polynomial) - 1; k >= 0; --k) {
      Real coefficient;
      Ends::to_ball(coefficient, constants.enclose(polynomial[k], precision));
      arb_poly_set_coeff_arb(balls, k, coefficient);
    }
    if (const auto placed = Roots(balls, is_map, precision).placed(mirrored)) return *placed;
  }
  throw Undecided();
}

Spectrum exact_spectrum(const ExprMatrix& matrix, bool is_map, Constants& constants) {
  const Field field{constants};
  Exprs rest = characteristic_coefficients(matrix);
  std::ranges::reverse(rest);
  Spectrum result;
  while (rest.size() > 1) {
    const Exprs repeated = field.gcd(rest, Field::derivative(rest)), simple = field.divide(rest, repeated).quotient;
    Exprs mirror = simple;
    if (is_map) std::ranges::reverse(mirror);
    for (std::size_t k = 1; k < mirror.size() && !is_map; k += 2) mirror[k] = -mirror[k];
    const Exprs symmetric = field.gcd(simple, field.trimmed(mirror));
    const Values paired = roots_of(symmetric, true, is_map, constants);
    const Values others = roots_of(field.divide(simple, symmetric).quotient, false, is_map, constants);
    if (std::ranges::count(paired, 0, &Eigenvalue::growth) > 0) result.critical.push_back(symmetric);
    for (const Values* values : {&paired, &others})
      result.values.insert(result.values.end(), values->begin(), values->end());
    rest = repeated;
  }
  return result;
}

Spectrum block_spectrum(const ExprMatrix& matrix, bool is_map, Constants& constants, const EigenvectorGuess& guess) {
  if (const Expr& entry = matrix[0][0]; matrix.size() == 1) {
    const int side = constants.value(entry) < 0 ? -1 : 1;
    const auto growth = constants.try_sign(is_map ? side * entry - 1 : entry);
    const Eigenvalue value{constants.value(entry), growth.value_or(0)};
    if (growth != 0) return {{value}, {}, {}, growth.has_value()};
    return {{value}, {{is_map ? -side : 0, 1}}};
  }
  if (matrix.size() > small_block)
    if (const auto values = eigenvalues_by_discs(matrix, is_map, constants, guess, false)) return {*values};
  if (matrix.size() > largest_exact_block) throw OutOfBudget();
  const long precision = first_precision + 8 * (std::ssize(matrix) / 16 * 16);
  RealPolynomial polynomial;
  enclose_characteristic(polynomial, matrix, constants, precision);
  const Roots roots(polynomial, is_map, precision);
  if (const auto placed = roots.placed(false)) return {*placed};
  if (const auto values = eigenvalues_by_discs(matrix, is_map, constants, guess, true)) return {*values};
  try {
    return exact_spectrum(matrix, is_map, constants);
  } catch (const Undecided&) {
    const auto values = eigenvalues_by_discs(matrix, is_map, constants, guess, false);
    return {values.value_or(roots.as_far_as_known()), {}, {}, values.has_value()};
  }
}

} // namespace

std::vector<std::vector<std::size_t>> diagonal_blocks(const ExprMatrix& matrix) {
  const std::size_t n = matrix.size();
  std::vector reaches(n, std::vector<char>(n));
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < n; ++j) reaches[i][j] = i == j || !matrix[i][j].is_zero();
  for (std::size_t k = 0; k < n; ++k)
    for (std::size_t i = 0; i < n; ++i)
      for (std::size_t j = 0; j < n && reaches[i][k]; ++j) reaches[i][j] |= reaches[k][j];
  std::vector<std::vector<std::size_t>> blocks;
  for (std::size_t i = 0; i < n; ++i) {
    const auto own =
        std::ranges::find_if(blocks, [&](const auto& block) { return reaches[i][block[0]] && reaches[block[0]][i]; });
    (own == blocks.end() ? blocks.emplace_back() : *own).push_back(i);
  }
  return blocks;
}

ExprMatrix submatrix(const ExprMatrix& matrix, const std::vector<std::size_t>& indices) {
  ExprMatrix result;
  for (const std::size_t i : indices) {
    result.emplace_back();
    for (const std::size_t j : indices) result.back().push_back(matrix[i][j]);
  }
  return result;
}

Spectrum spectrum_of(const ExprMatrix& matrix, bool is_map, Constants& constants, const EigenvectorGuess& guess) {
  Spectrum result;
  for (const auto& block : diagonal_blocks(matrix)) {
    check_budget();
    const Spectrum part = block_spectrum(submatrix(matrix, block), is_map, constants, guess);
    result.values.insert(result.values.end(), part.values.begin(), part.values.end());
    result.critical.insert(result.critical.end(), part.critical.begin(), part.critical.end());
    if (std::ranges::count(part.values, 1, &Eigenvalue::growth) > 0) result.growing.push_back(block);
    result.decided = result.decided && part.decided;
  }
  std::ranges::sort(result.values, std::greater(), [&](const Eigenvalue& eigenvalue) {
    const std::complex<double> z = eigenvalue.value;
    return std::tuple(is_map ? std::abs(z) : z.real(), z.real(), std::abs(z.imag()), z.imag());
  });
  return result;
}

} // namespace pop::roots
