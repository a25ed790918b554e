// Time limits and Ctrl-C. Long loops call check_budget(), which unwinds them by an exception.
#pragma once

#include <chrono>
#include <exception>
#include <optional>

namespace pop {

/// The innermost Budget has run out, or a formula has grown too large to go on. A pass turns this into `unknown`.
struct OutOfBudget : std::exception {};
/// The user pressed Ctrl-C. Only the interpreter catches this.
struct Interrupted : std::exception {};

/// Limits this thread's time while it lives. It never extends the budget around it.
class Budget {
public:
  explicit Budget(double seconds);
  ~Budget();
  Budget(const Budget&) = delete;
  Budget& operator=(const Budget&) = delete;

private:
  std::chrono::steady_clock::time_point outer_;
};

/// Throws Interrupted or OutOfBudget. It costs one reading of the clock.
void check_budget();
/// Very large when no Budget is alive, and negative once it has run out.
double seconds_left();

/// Safe to call from a signal handler.
void set_interrupted(bool pressed);
bool interrupted();

/// The result of `work`, or nothing if it needs more than `seconds` or more than the budget around it.
template <class Work>
auto within(double seconds, const Work& work) -> std::optional<decltype(work())> {
  try {
    const Budget budget(seconds);
    return work();
  } catch (const OutOfBudget&) {
    return std::nullopt;
  }
}

} // namespace pop
