// Work shared among threads, under the caller's budget.
#pragma once

#include <atomic>
#include <functional>
#include <optional>

namespace pop::numeric {

/// Hands out each number below a count once, to any thread.
class Tickets {
public:
  explicit Tickets(std::size_t count) : count_(count) {}

  std::optional<std::size_t> take() {
    const std::size_t ticket = next_.fetch_add(1, std::memory_order_relaxed);
    return ticket < count_ ? std::optional(ticket) : std::nullopt;
  }
  void cancel() { next_ = count_; }
  double share_taken() const { return next_ >= count_ ? 1 : static_cast<double>(next_) / static_cast<double>(count_); }

private:
  std::size_t count_;
  std::atomic<std::size_t> next_ = 0;
};

/// Calls `work` once on each of up to `threads` threads; worker 0 is the caller. The first exception cancels the
/// tickets that are left, and is thrown again here when all have returned.
void share_work(std::size_t count, unsigned threads, const std::function<void(Tickets&, unsigned worker)>& work);

/// Calls `work` for each index below `count`, in no particular order.
void parallel_for(std::size_t count, unsigned threads, const std::function<void(std::size_t)>& work);

} // namespace pop::numeric
