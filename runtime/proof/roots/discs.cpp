#include "proof/roots/discs.hpp"

#include "proof/roots/complex_balls.hpp"
#include "support/budget.hpp"

#include <acb_mat.h>

namespace pop::roots {
namespace {

using Real = proof::Owned<arb_struct, arb_init, arb_clear>;

constexpr long precision = 128;
/// The radius, relative to the largest eigenvalue, up to which a centre is a fair value to show.
constexpr double max_radius = 1e-7;

class Square {
public:
  explicit Square(long size) { acb_mat_init(value_, size, size); }
  Square(const Square&) = delete;
  Square& operator=(const Square&) = delete;
  ~Square() { acb_mat_clear(value_); }
  operator acb_mat_struct*() { return value_; }
  acb_ptr operator()(long row, long column) { return acb_mat_entry(value_, row, column); }

private:
  acb_mat_t value_;
};

} // namespace

std::optional<std::vector<Eigenvalue>> eigenvalues_by_discs(const ExprMatrix& matrix, bool is_map, Constants& constants,
                                                            const EigenvectorGuess& guess, bool apart) {
  if (!guess) return std::nullopt;
  const long n = std::ssize(matrix);
  Square exact(n), basis(n), image(n), similar(n);
  std::vector<double> rounded;
  for (long k = 0; k < n * n; ++k) {
    const Interval entry = constants.enclose(matrix[k / n][k % n], precision);
    proof::Ends::to_ball(acb_realref(exact(k / n, k % n)), entry);
    rounded.push_back(entry.midpoint());
  }
  const auto vectors = guess(rounded, n);
  for (long k = 0; k < n * n; ++k)
    acb_set_d_d(basis(k % n, k / n), vectors[k / n][k % n].real(), vectors[k / n][k % n].imag());
  check_budget();
  acb_mat_mul(image, exact, basis, precision);
  if (acb_mat_solve(similar, basis, image, precision) == 0) return std::nullopt;
  std::vector<Eigenvalue> values;
  double widest = 0, largest = 0;
  for (long i = 0; i < n; ++i) {
    Real radius, size;
    for (long j = 0; j < n; ++j) {
      acb_abs(size, similar(i, j), precision);
      if (j != i) arb_add(radius, radius, size, precision);
    }
    acb_ptr disc = similar(i, i);
    arb_add_error(acb_realref(disc), radius);
    arb_add_error(acb_imagref(disc), radius);
    const int growth = growth_of(disc, is_map, precision);
    if (growth == 0) return std::nullopt;
    values.push_back({value_of(disc), growth, arb_contains_zero(acb_imagref(disc)) != 0});
    widest = std::max(widest, mag_get_d(arb_radref(acb_realref(disc))));
    largest = std::max(largest, std::abs(values.back().value));
  }
  for (long k = 0; apart && k < n * n; ++k) {
    const long i = k / n, j = k % n;
    const bool either_real = values[i].is_real || values[j].is_real;
    if (i != j && either_real && std::abs(values[i].value - values[j].value) < 8 * widest + 1e-15 * largest)
      return std::nullopt;
  }
  return widest <= max_radius * largest ? std::optional(values) : std::nullopt;
}

} // namespace pop::roots
