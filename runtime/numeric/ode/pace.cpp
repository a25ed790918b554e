#include "numeric/ode/pace.hpp"

namespace pop::numeric {

StiffnessWatch::StiffnessWatch(const Kernels& kernels) {
  constexpr double factorings = 30, stages = 12, most_full_states = 4000;
  const auto n = static_cast<double>(kernels.size());
  const bool is_sparse = kernels.work < n * n / 4;
  const double evaluations = n + (is_sparse ? 100 : 3 * n * n * n / kernels.work);
  break_even_ = is_sparse || n <= most_full_states ? 200 + factorings * evaluations / stages : INFINITY;
}

void StiffnessWatch::reset() {
  is_stiff_ = false;
  votes_ = until_check_ = 0;
  patience_ = 4;
}

bool StiffnessWatch::reconsider(Stepper& stepper, double steps_left) {
  until_check_ = 4;
  if (!is_stiff_ && steps_left < break_even_) return false;
  const double stiffness = stepper.stiffness();
  if (std::isnan(stiffness)) return false;
  const bool wants_change = is_stiff_ ? stiffness < 3 * stiff_step : stiffness > stiff_step;
  votes_ = wants_change ? votes_ + 1 : is_stiff_ ? 0 : std::max(0, votes_ - 1);
  if (votes_ == 0 && !is_stiff_) until_check_ = 13;
  if (votes_ < (is_stiff_ ? 6 : patience_)) return false;
  // An implicit spell that did not pay makes the next one wait longer.
  if (is_stiff_) patience_ = std::min(2 * patience_, 256);
  is_stiff_ = !is_stiff_;
  votes_ = 0;
  return true;
}

bool StallWatch::examine(Trial::Result result, double share, const Flow& flow, const Stride& stride) {
  constexpr double resolution = 1e-14;
  // A fast transient of an autonomous flow may take steps too short to move the clock, and still come out.
  constexpr int most_crawling = 400, most_failures = 300;
  if (share > 1e-6) {
    crawling_ = 0;
    is_descending_ = false;
  } else if (share < 1e-9 && !is_descending_) {
    is_descending_ = true;
    sizes_.resize(flow.size());
    for (std::size_t i = 0; i < flow.size(); ++i) sizes_[i] = std::abs(flow.chart.state(i, stride.y[i]));
  }
  if (share < resolution && flow.chart.kernels().reads_time) return true;
  if (share < resolution || (share < 1e-7 && result == Trial::Result::NotFinite)) ++crawling_;
  return crawling_ > most_crawling || failures_ > most_failures || std::abs(stride.h) < 1e-305;
}

std::optional<std::size_t> StallWatch::exploding(const Flow& flow, const Stride& stride, double time_scale) const {
  std::optional<std::size_t> largest;
  for (std::size_t i = 0; i < flow.size(); ++i) {
    if (flow.chart.is_logarithm(i)) continue;
    const double size = std::abs(stride.y[i]);
    const bool grew = is_descending_ && sizes_[i] > 0 && size > 1.2 * sizes_[i];
    const bool races =
        stride.y[i] * stride.rate[i] * stride.h > 0 && size < 1e-9 * time_scale * std::abs(stride.rate[i]);
    if (((grew && races) || size > 1e100) && (!largest || size > std::abs(stride.y[*largest]))) largest = i;
  }
  return largest;
}

void ChatterWatch::note_switch(double elapsed) {
  constexpr int burst = 2000, held_steps = 20'000;
  if (switches_++ == 0) since_ = elapsed;
  if (switches_ < burst) return;
  switches_ = 0;
  if (elapsed - since_ > 1e-5 * elapsed) return;
  dwell_ = 1e-6 * elapsed;
  held_steps_ = held_steps;
}

} // namespace pop::numeric
