// The stages Z solve D Z = h f(y + Z), where D differentiates the polynomial that is 0 at 0 and Z at the nodes. In the
// eigenvectors of D, Newton's method splits into one real and two complex systems of the size of the model.
#include "numeric/ode/stepper.hpp"

namespace pop::numeric {
namespace {

using Complex = ShiftedSolver::Complex;
constexpr std::size_t stages = 5, systems = 3;
using Row = std::array<double, stages>;
using ComplexRow = std::array<Complex, stages>;

/// The roots of P5(2c − 1) − P4(2c − 1), for Legendre's polynomials P.
constexpr Row nodes{0.0571041961145176822, 0.276843013638123828, 0.58359043236891682, 0.860240135656219448, 1};
constexpr ComplexRow eigenvalues{{{6.28670475172927665, 0},
                                  {5.70095329867178942, 3.21026560030854989},
                                  {3.65569432546357226, 6.54373689936007729},
                                  {5.70095329867178942, -3.21026560030854989},
                                  {3.65569432546357226, -6.54373689936007729}}};
/// In the widest gap between nodes.
constexpr double test_point = 0.43;

template <class Number>
std::array<Number, stages> lagrange_basis(Number at) {
  std::array<Number, stages> basis;
  for (std::size_t j = 0; j < stages; ++j) {
    basis[j] = at / nodes[j];
    for (std::size_t k = 0; k < stages; ++k)
      if (k != j) basis[j] *= (at - nodes[k]) / (nodes[j] - nodes[k]);
  }
  return basis;
}

/// By a complex step, which is exact to rounding.
Row lagrange_slopes(double at) {
  Row slopes;
  std::ranges::transform(lagrange_basis(Complex(at, 1e-100)), slopes.begin(),
                         [](Complex z) { return z.imag() * 1e100; });
  return slopes;
}

struct Coefficients {
  std::array<Row, stages> slopes;
  Row test_values = lagrange_basis(test_point), test_slopes = lagrange_slopes(test_point);
  std::array<ComplexRow, systems> left, right;

  Coefficients() {
    std::ranges::transform(nodes, slopes.begin(), lagrange_slopes);
    for (std::size_t k = 0; k < systems; ++k) {
      left[k] = project(k, true);
      right[k] = project(k, false);
      // A complex system stands for its conjugate too.
      for (Complex& entry : right[k]) entry *= (k == 0 ? 1.0 : 2.0) / left[k][0];
    }
  }

  /// The first row or column of the projector on eigenvector k, the product of (D − λj)/(λk − λj) over the others.
  ComplexRow project(std::size_t k, bool row) const {
    ComplexRow vector{1};
    for (std::size_t other = 0; other < stages; ++other) {
      if (other == k) continue;
      const ComplexRow before = vector;
      for (std::size_t i = 0; i < stages; ++i) {
        vector[i] *= -eigenvalues[other];
        for (std::size_t j = 0; j < stages; ++j) vector[i] += (row ? slopes[j][i] : slopes[i][j]) * before[j];
        vector[i] /= eigenvalues[k] - eigenvalues[other];
      }
    }
    return vector;
  }
};

class Radau final : public Stepper {
public:
  explicit Radau(const Context& context) : Stepper(context), point_(size_), errors_(size_), work_(size_) {
    stages_.fill(Numbers(size_));
    residuals_ = corrections_ = stages_;
  }

  void reset() override { restart(); }
  void restart() override { wants_jacobian_ = true; }

  Trial attempt() override {
    const bool is_fresh = wants_jacobian_;
    if (wants_jacobian_ || stride_.h != factored_step_) factor();
    const int iterations = solve_stages();
    // For a large model the Jacobian and its factors are most of the work, and are kept while they serve.
    const bool is_large = size_ > 20;
    wants_jacobian_ = iterations <= 0 || !is_large || iterations > 5;
    if (iterations < 0) return {Trial::Result::NotFinite, 0.25};
    if (iterations == 0) return {Trial::Result::Inaccurate, is_fresh ? 0.4 : 0.9};

    for (std::size_t i = 0; i < size_; ++i) stride_.next[i] = stride_.y[i] + stages_.back()[i];
    flow_(stride_.t + stride_.h, stride_.next.data(), stride_.next_rate.data());
    Trial trial = judge(all_finite(stride_.next_rate.data(), size_) ? estimate_error() : NAN, stages + 1);
    if (iterations > 8 || (is_large && trial.growth < 1.4)) trial.growth = std::min(trial.growth, 1.0);
    return trial;
  }

  void interpolate(double offset, double* y) override {
    const Row basis = lagrange_basis(offset / stride_.h);
    for (std::size_t i = 0; i < size_; ++i) y[i] = stride_.y[i] + combine(basis, i);
  }

  /// By the power method on the Jacobian.
  double stiffness() override {
    constexpr int turns = 12, warm_up = 4;
    double logarithm = 0;
    for (std::size_t i = 0; i < size_; ++i) point_[i] = scales_[i] * (i % 2 == 0 ? scatter(i) : -scatter(i));
    for (int turn = 0; turn < turns; ++turn) {
      std::ranges::fill(errors_, 0);
      for (const MatrixEntry& entry : jacobian_) errors_[entry.row] += entry.value * point_[entry.column];
      double growth = 0;
      for (std::size_t i = 0; i < size_; ++i) growth = std::max(growth, std::abs(errors_[i]) / scales_[i]);
      if (growth == 0) return 0;
      for (std::size_t i = 0; i < size_; ++i) point_[i] = errors_[i] / growth;
      if (turn >= warm_up) logarithm += std::log(growth);
    }
    return std::abs(stride_.h) * std::exp(logarithm / (turns - warm_up));
  }

private:
  double combine(const Row& weights, std::size_t i) const {
    double total = 0;
    for (std::size_t j = 0; j < stages; ++j) total += weights[j] * stages_[j][i];
    return total;
  }

  void factor() {
    accuracy_.scales(stride_.y, scales_);
    if (wants_jacobian_) {
      flow_.jacobian(stride_.t, stride_.y, scales_, jacobian_);
      std::ranges::fill(accuracy_.damping, 0);
      for (const MatrixEntry& entry : jacobian_)
        if (entry.row == entry.column) accuracy_.damping[entry.row] = std::abs(entry.value);
    }
    for (std::size_t k = 0; k < systems; ++k) solvers_[k].factor(eigenvalues[k] / stride_.h, jacobian_, scales_);
    factored_step_ = stride_.h;
  }

  /// The number of iterations, 0 if they do not converge, or -1 if they meet a rate with no value.
  int solve_stages() {
    constexpr int most_iterations = 14;
    for (Numbers& stage : stages_) std::ranges::fill(stage, 0);
    double previous = INFINITY;
    for (int iteration = 1; iteration <= most_iterations; ++iteration) {
      const double change = improve_stages();
      if (std::isnan(change)) return -1;
      const double ratio = change / previous;
      if (change < 1e-3 || (iteration > 2 && change * ratio < 1e-3 && change < 1)) return iteration;
      if (iteration > 2 && ratio > 0.8) return change < 0.5 ? iteration : 0;
      previous = change;
    }
    return 0;
  }

  /// One step of Newton's method. Returns its size, relative to the error allowed.
  double improve_stages() {
    for (std::size_t j = 0; j < stages; ++j) {
      for (std::size_t i = 0; i < size_; ++i) point_[i] = stride_.y[i] + stages_[j][i];
      flow_(stride_.t + nodes[j] * stride_.h, point_.data(), residuals_[j].data());
      for (std::size_t i = 0; i < size_; ++i) residuals_[j][i] -= combine(method_.slopes[j], i) / stride_.h;
      std::ranges::fill(corrections_[j], 0);
    }
    for (std::size_t k = 0; k < systems; ++k) {
      std::ranges::fill(work_, 0);
      for (std::size_t j = 0; j < stages; ++j)
        for (std::size_t i = 0; i < size_; ++i) work_[i] += method_.left[k][j] * residuals_[j][i];
      solvers_[k].solve(work_);
      for (std::size_t j = 0; j < stages; ++j) {
        const Complex weight = method_.right[k][j];
        for (std::size_t i = 0; i < size_; ++i)
          corrections_[j][i] += weight.real() * work_[i].real() - weight.imag() * work_[i].imag();
      }
    }
    double largest = 0;
    for (std::size_t j = 0; j < stages; ++j)
      for (std::size_t i = 0; i < size_; ++i) {
        stages_[j][i] += corrections_[j][i];
        if (!std::isfinite(stages_[j][i])) return NAN;
        const double allowed = accuracy_.allowed(i, stride_.y[i], stride_.y[i] + stages_[j][i]);
        largest = std::max(largest, std::abs(corrections_[j][i]) / allowed);
      }
    return largest;
  }

  /// How far the polynomial fails the equation between two nodes, damped as the equation damps it. The usual estimate,
  /// at the start of the step, lets the dense output of a stiff state go far wrong.
  double estimate_error() {
    for (std::size_t i = 0; i < size_; ++i) point_[i] = stride_.y[i] + combine(method_.test_values, i);
    flow_(stride_.t + test_point * stride_.h, point_.data(), errors_.data());
    for (std::size_t i = 0; i < size_; ++i) work_[i] = errors_[i] - combine(method_.test_slopes, i) / stride_.h;
    solvers_[0].solve(work_);
    for (std::size_t i = 0; i < size_; ++i) errors_[i] = work_[i].real();
    return accuracy_.measure(stride_, errors_);
  }

  const Coefficients method_;
  std::array<Numbers, stages> stages_, residuals_, corrections_;
  Numbers point_, errors_, scales_;
  std::vector<Complex> work_;
  SparseMatrix jacobian_;
  std::array<ShiftedSolver, systems> solvers_;
  bool wants_jacobian_ = true;
  double factored_step_ = 0;
};

} // namespace

std::unique_ptr<Stepper> make_radau(const Stepper::Context& context) { return std::make_unique<Radau>(context); }

} // namespace pop::numeric
