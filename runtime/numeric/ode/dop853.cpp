#include "jit/step_control.hpp"
#include "numeric/ode/dop853_coefficients.hpp"
#include "numeric/ode/stepper.hpp"

namespace pop::numeric {
namespace {

using namespace dop853;
namespace control = jit::control;

double square(double x) { return x * x; }

/// By then the few milliseconds that it takes to compile the whole step are repaid.
constexpr long attempts_before_fusing = 50'000;
constexpr double most_fused_work = 300;

class Dop853 final : public Stepper {
public:
  explicit Dop853(const Context& context)
      : Stepper(context), rates_(stages * size_), sums_(3 * size_), point_(size_), polynomial_(7 * size_) {}

  void reset() override {
    attempts_ = 0;
    ideal_ = 0;
    is_near_limit_ = false;
  }

  Trial attempt() override {
    has_polynomial_ = false;
    for (std::size_t i = 0; i < size_; ++i) rates_[i] = stride_.rate[i];
    if (++attempts_ == attempts_before_fusing) fuse();
    if (attempts_ > attempts_before_fusing && fused_ && flow_.is_direct())
      (*fused_)(stride_.t, stride_.h, stride_.y.data(), flow_.chart.parameters(), rates_.data(), stride_.next.data(),
                sums_.data());
    else
      take_stages();

    double fine = control::least_square, coarse = 0, checksum = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      const double allowed = accuracy_.allowed(i, stride_.y[i], stride_.next[i]);
      const double weight = stride_.h * std::bit_cast<double>(control::reciprocal - control::bits(allowed));
      fine = std::max(fine, square(sums_[i] * weight));
      coarse = std::max(coarse, square(sums_[size_ + i] * weight));
      stride_.next_rate[i] = rates_[end_stage * size_ + i];
      checksum += 0 * stride_.next[i] + 0 * stride_.next_rate[i];
    }
    if (checksum != 0) return {Trial::Result::NotFinite, 0.25};
    if (fine > 1e100 || coarse > 1e100) return {Trial::Result::Inaccurate, 0.2};
    return choose_growth(2 * control::logarithm(fine) - control::logarithm(fine + control::coarse_weight * coarse));
  }

  void interpolate(double offset, double* y) override {
    if (!has_polynomial_) build_polynomial();
    const double share = offset / stride_.h;
    for (std::size_t i = 0; i < size_; ++i) {
      double total = 0;
      for (int power = 6; power >= 0; --power)
        total = (total + polynomial_[power * size_ + i]) * (power % 2 == 0 ? share : 1 - share);
      y[i] = stride_.y[i] + total;
    }
  }

  /// The last two stages are at the same time, so their difference shows how the rates respond to the state.
  double stiffness() override {
    double response = 0, change = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      const double weight = 1 / accuracy_.allowed(i, stride_.y[i], stride_.next[i]);
      response = std::max(response, weight * std::abs(stride_.next_rate[i] - rates_[(end_stage - 1) * size_ + i]));
      change = std::max(change, weight * std::abs(stride_.next[i] - sums_[2 * size_ + i]));
    }
    return change > 0 ? std::abs(stride_.h) * response / change : NAN;
  }

private:
  /// From the logarithm of the squared error.
  Trial choose_growth(control::Bits error) {
    control::Bits growth = std::min(control::safety - (error >> 4), control::most_growth);
    const bool is_accepted = error <= control::accepted;
    if (is_accepted) {
      // Where the ideal length changes fast, the estimate may be passing through 0 or about to soar: both warn.
      const control::Bits ideal = control::logarithm(std::abs(stride_.h)) + growth;
      if (ideal_ != 0) growth -= std::abs(ideal - ideal_) / 2;
      ideal_ = ideal;
    }
    const auto factor = std::bit_cast<double>(control::bits(1) + std::max(growth, control::least_growth));
    if (!is_accepted) return {Trial::Result::Inaccurate, factor};
    return {Trial::Result::Accepted, is_near_limit_ || attempts_ % 16 == 0 ? keep_stable(factor) : factor};
  }

  /// Left to error control, steps at an equilibrium would pass the limit of stability, about 6, and keep an error as
  /// large as the tolerance alive. Just inside it, the error dies away.
  double keep_stable(double growth) {
    constexpr double stable = 5.5;
    const double size = stiffness();
    if (!std::isnan(size)) is_near_limit_ = size > 1 && size < 4 * stable;
    return size > 1 && size < 4 * stable ? std::min(growth, stable / size) : growth;
  }

  void fuse() {
    const Kernels& kernels = flow_.chart.kernels();
    if (fused_ || flow_.has_switches() || kernels.work > most_fused_work || jit::has_loops(kernels.equations)) return;
    fused_.emplace(dop853_tableau(), jit::unrolled(kernels.equations), kernels.states, kernels.parameters);
  }

  template <int Count>
  double combine(const double* row, std::size_t i) const {
    return [&]<int... Stage>(std::integer_sequence<int, Stage...>) {
      double total = -0.0;
      ((total += row[Stage] != 0 ? row[Stage] * rates_[Stage * size_ + i] : -0.0), ...);
      return total;
    }(std::make_integer_sequence<int, Count>());
  }

  template <int Stage>
  [[gnu::flatten]] void take_stage(double* point) {
    for (std::size_t i = 0; i < size_; ++i) point[i] = stride_.y[i] + stride_.h * combine<Stage>(weights[Stage], i);
    flow_(stride_.t + nodes[Stage] * stride_.h, point, &rates_[Stage * size_]);
  }

  [[gnu::flatten]] void take_stages() {
    [&]<int... Stage>(std::integer_sequence<int, Stage...>) {
      (take_stage<Stage + 1>(&sums_[2 * size_]), ...);
    }(std::make_integer_sequence<int, end_stage - 1>());
    take_stage<end_stage>(stride_.next.data());
    for (std::size_t i = 0; i < size_; ++i) {
      sums_[i] = combine<end_stage>(fine_error, i);
      sums_[size_ + i] = combine<end_stage>(coarse_error, i);
    }
  }

  void build_polynomial() {
    take_stage<end_stage + 1>(point_.data());
    take_stage<end_stage + 2>(point_.data());
    take_stage<end_stage + 3>(point_.data());
    const double h = stride_.h;
    // Should an extra stage have no value, the cubic through the two ends serves.
    const bool complete = all_finite(rates_.data(), rates_.size());
    for (std::size_t i = 0; i < size_; ++i) {
      const double change = stride_.next[i] - stride_.y[i];
      polynomial_[i] = change;
      polynomial_[size_ + i] = h * stride_.rate[i] - change;
      polynomial_[2 * size_ + i] = 2 * change - h * (stride_.rate[i] + stride_.next_rate[i]);
      for (std::size_t row = 0; row < 4; ++row)
        polynomial_[(3 + row) * size_ + i] = complete ? h * combine<stages>(dense[row], i) : 0;
    }
    has_polynomial_ = true;
  }

  Numbers rates_;
  Numbers sums_; ///< the fine and coarse errors over h, and the point of the last stage before the end
  Numbers point_, polynomial_;
  bool has_polynomial_ = false;
  long attempts_ = 0;
  control::Bits ideal_ = 0;
  bool is_near_limit_ = false;
  std::optional<jit::FusedStep> fused_;
};

} // namespace

std::unique_ptr<Stepper> make_dop853(const Stepper::Context& context) { return std::make_unique<Dop853>(context); }

const jit::Tableau& dop853_tableau() {
  static const jit::Tableau tableau = [] {
    jit::Tableau result{{nodes, nodes + end_stage + 1},
                        {},
                        {fine_error, fine_error + end_stage},
                        {coarse_error, coarse_error + end_stage}};
    for (int stage = 0; stage <= end_stage; ++stage)
      result.weights.emplace_back(weights[stage], weights[stage] + stage);
    return result;
  }();
  return tableau;
}

} // namespace pop::numeric
