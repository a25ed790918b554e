#include "numeric/ode/crossings.hpp"

#include "support/budget.hpp"

namespace pop::numeric {
namespace {

/// Off centre, so that the samples fall in step with no period.
constexpr double middle_share = 0.4703;
/// A parabola that bends less than this, with both ends positive, is positive between them.
constexpr double largest_bend = 1.0 / 16;

} // namespace

double first_share(double low, double high, const std::function<bool(double)>& has_crossed) {
  for (int halving = 0; halving < 54; ++halving) {
    const double middle = (low + high) / 2;
    if (middle == low || middle == high) break;
    (has_crossed(middle) ? high : low) = middle;
  }
  return high;
}

bool Crossings::sample(Stepper& stepper, double share, Numbers& guards) {
  if (share > 0 && share < 1) stepper.interpolate(share * stride_.h, point_.data());
  const Numbers& y = share == 0 ? stride_.y : share == 1 ? stride_.next : point_;
  flow_.guards(stride_.t + share * stride_.h, y.data(), guards);
  return std::ranges::any_of(guards, [](double guard) { return guard < 0; });
}

double Crossings::bend() const {
  double largest = 0;
  for (std::size_t k = 0; k < left_.size(); ++k) {
    const double gap = std::abs(middle_[k] - left_[k] - middle_share * (right_[k] - left_[k]));
    if (gap > 0) largest = std::max(largest, gap / std::max(std::abs(left_[k]), std::abs(right_[k])));
  }
  return largest;
}

std::optional<double> Crossings::first(Stepper& stepper) {
  const double length = std::abs(stride_.h);
  // A guard that is rounding noise, or that jumps, is never straight: each time it forces the least pitch, that grows.
  double least = 1e-6;
  if (pitch_ == 0) pitch_ = 1e-3 * length;
  sample(stepper, 0, left_);
  long samples = 0;
  for (double done = 0; done < 1;) {
    if (++samples % 1024 == 0) check_budget();
    const double width = std::min(std::max(pitch_ / length, least), 1 - done);
    const double middle = done + middle_share * width, end = width == 1 - done ? 1 : done + width;
    const bool at_middle = sample(stepper, middle, middle_), at_end = sample(stepper, end, right_);
    const double bent = bend();
    if (bent > largest_bend && width > least) {
      pitch_ = 0.4 * width * length;
      continue;
    }
    if (at_middle || at_end)
      return first_share(at_middle ? done : middle, at_middle ? middle : end,
                         [&](double share) { return sample(stepper, share, middle_); });
    if (bent > largest_bend) least *= 2;
    if (bent < largest_bend / 4) pitch_ = std::max(pitch_, 1.9 * width * length);
    left_.swap(right_);
    done = end;
  }
  return std::nullopt;
}

} // namespace pop::numeric
