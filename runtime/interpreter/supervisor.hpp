// Runs work on a thread of its own, so that the caller regains control even from a library call that never checks
// its budget. Such work is left behind to end by itself, so it must own everything that it touches.
#pragma once

#include "support/budget.hpp"

#include <atomic>
#include <functional>
#include <memory>

namespace pop {

/// What the work tells the thread that waits for it.
class Watch {
public:
  /// The work will answer within this time, or be left behind soon after.
  void promise(double seconds);
  bool overdue() const;

  std::atomic<double> progress = -1; ///< the share that is done, once known

private:
  std::atomic<std::chrono::steady_clock::time_point> deadline_ = std::chrono::steady_clock::time_point::max();
};

class Supervisor {
public:
  using Progress = std::function<void(double)>;

  Supervisor() = default;
  ~Supervisor();
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;

  /// What `work(watch)` returns or throws under a Budget of `seconds`. If the work ignores Ctrl-C or breaks a promise,
  /// this throws Interrupted or OutOfBudget itself. `progress` is called on the caller's thread.
  template <class Work>
  auto run(double seconds, Work work, const Progress& progress = {}) {
    const auto result = std::make_shared<std::optional<decltype(work(std::declval<Watch&>()))>>();
    supervise(
        seconds, [result, work = std::move(work)](Watch& watch) mutable { result->emplace(work(watch)); }, progress);
    return std::move(**result);
  }

  /// If so, the process must end without destroying static objects, which that work may be using.
  static bool has_left_work_behind();

private:
  struct Worker;

  void supervise(double seconds, std::function<void(Watch&)> work, const Progress& progress);

  std::shared_ptr<Worker> worker_;
};

} // namespace pop
