// A model's equations, and each piece of native code that an integrator may need, compiled on first use.
#pragma once

#include "jit/routine.hpp"
#include "numeric/ode/switches.hpp"

#include <atomic>
#include <mutex>

namespace pop::numeric {

class Kernels {
public:
  using Routine = jit::Routine<double>;

  Kernels(bool map, jit::Outputs formulas, jit::Layout state_layout, jit::Layout parameter_layout,
          std::vector<char> signs);

  const bool is_map;
  const jit::Outputs equations;
  const jit::Layout states, parameters;
  const std::vector<char> nonnegative;
  const bool reads_time;
  const double work; ///< roughly the operations in one evaluation
  /// None for a map.
  const Switches switches;

  std::size_t size() const { return states.size(); }

  const Routine& rates() const;
  const Routine& jacobian() const;
  /// These read the states, then the mode of each switch.
  const Routine& held_rates() const;
  const jit::Routine<jit::Wide>& wide_rates() const;
  const Routine& levels() const;
  /// Derivatives along a direction. These read the states, the modes, a change of each state, and a change of time.
  const Routine& rates_along() const;
  const Routine& levels_along() const;

private:
  template <class Piece>
  class Lazy {
  public:
    template <class Make>
    const Piece& get(const Make& make) const {
      if (!ready_.load(std::memory_order_acquire)) {
        const std::scoped_lock lock(mutex_);
        if (!piece_) piece_.emplace(make());
        ready_.store(true, std::memory_order_release);
      }
      return *piece_;
    }

  private:
    mutable std::optional<Piece> piece_;
    mutable std::atomic<bool> ready_ = false;
    mutable std::mutex mutex_;
  };

  Routine along(const jit::Outputs& formulas) const;

  Lazy<Routine> rates_, jacobian_, held_rates_, levels_, rates_along_, levels_along_;
  Lazy<jit::Routine<jit::Wide>> wide_rates_;
};

} // namespace pop::numeric
