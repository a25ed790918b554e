#include "support/budget.hpp"

#include <atomic>

namespace pop {
namespace {

using Clock = std::chrono::steady_clock;

thread_local Clock::time_point deadline = Clock::time_point::max();
std::atomic<bool> interrupt_pending = false;

} // namespace

Budget::Budget(double seconds) : outer_(deadline) {
  if (seconds < seconds_left() - 1e-3)
    deadline = Clock::now() + std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds));
}

Budget::~Budget() { deadline = outer_; }

void check_budget() {
  if (interrupted()) throw Interrupted();
  if (Clock::now() > deadline) throw OutOfBudget();
}

double seconds_left() { return std::chrono::duration<double>(deadline - Clock::now()).count(); }

void set_interrupted(bool pressed) { interrupt_pending.store(pressed, std::memory_order_relaxed); }

bool interrupted() { return interrupt_pending.load(std::memory_order_relaxed); }

} // namespace pop
