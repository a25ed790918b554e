#include "interpreter/supervisor.hpp"

#include "support/files.hpp"

#include <pthread.h>

#include <condition_variable>
#include <csignal>
#include <mutex>
#include <utility>

namespace pop {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

/// Time for work to unwind, or to report `unknown`, once it should have stopped.
constexpr auto grace = 1s;
constexpr auto tick = 50ms;
/// Passes recurse on formulas, and sanitizers make their frames several times larger.
constexpr std::size_t stack_bytes = 64 << 20;
/// Longer than any run, and far from overflowing the clock.
constexpr double year = 3e7;

std::atomic<bool> left_behind = false;

} // namespace

/// One thread serves a whole session, because the algebra libraries keep caches for each thread.
struct Supervisor::Worker {
  pthread_t thread{};
  std::mutex mutex;
  std::condition_variable changed;
  std::function<void()> job;
  std::exception_ptr failure;
  bool busy = false, dismissed = false;

  static void* serve(void* argument) {
    const std::unique_ptr<std::shared_ptr<Worker>> owner(static_cast<std::shared_ptr<Worker>*>(argument));
    Worker& worker = **owner;
    std::unique_lock lock(worker.mutex);
    for (;;) {
      worker.changed.wait(lock, [&] { return worker.busy || worker.dismissed; });
      if (!worker.busy) return nullptr;
      lock.unlock();
      try {
        std::exchange(worker.job, nullptr)();
      } catch (...) {
        worker.failure = std::current_exception();
      }
      lock.lock();
      worker.busy = false;
      worker.changed.notify_all();
    }
  }

  static std::shared_ptr<Worker> start() {
    auto worker = std::make_shared<Worker>();
    auto owner = std::make_unique<std::shared_ptr<Worker>>(worker);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_bytes);
    // The thread inherits the mask, which leaves Ctrl-C and resizing to the thread that reads the terminal.
    sigset_t blocked, previous;
    sigemptyset(&blocked);
    for (const int signal : {SIGINT, SIGWINCH, SIGCONT, SIGTSTP}) sigaddset(&blocked, signal);
    pthread_sigmask(SIG_BLOCK, &blocked, &previous);
    auto* const argument = owner.release();
    const int error = pthread_create(&worker->thread, &attributes, serve, argument);
    pthread_sigmask(SIG_SETMASK, &previous, nullptr);
    pthread_attr_destroy(&attributes);
    if (error == 0) return worker;
    owner.reset(argument);
    throw std::bad_alloc();
  }

  void dismiss() {
    const std::scoped_lock lock(mutex);
    dismissed = true;
    changed.notify_all();
  }
};

void Watch::promise(double seconds) {
  const std::chrono::duration<double> span(std::min(seconds, year));
  deadline_ = Clock::now() + std::chrono::duration_cast<Clock::duration>(span) + grace;
}

bool Watch::overdue() const { return Clock::now() > deadline_.load(); }

Supervisor::~Supervisor() {
  if (!worker_) return;
  worker_->dismiss();
  pthread_join(worker_->thread, nullptr);
}

bool Supervisor::has_left_work_behind() { return left_behind; }

void Supervisor::supervise(double seconds, std::function<void(Watch&)> work, const Progress& progress) {
  if (!worker_) worker_ = Worker::start();
  const auto watch = std::make_shared<Watch>();
  watch->promise(seconds);
  std::unique_lock lock(worker_->mutex);
  worker_->job = [watch, seconds, work = std::move(work)] {
    const Budget budget(seconds);
    work(*watch);
  };
  worker_->busy = true;
  worker_->changed.notify_all();
  int ticks_interrupted = 0;
  while (!worker_->changed.wait_for(lock, tick, [&] { return !worker_->busy; })) {
    if (progress && watch->progress >= 0) progress(watch->progress);
    if (interrupted()) ++ticks_interrupted;
    if (ticks_interrupted * tick < grace && !watch->overdue()) continue;
    lock.unlock();
    left_behind = true;
    worker_->dismiss();
    pthread_detach(std::exchange(worker_, nullptr)->thread);
    // Without its temporary file, the work can no longer replace the real one.
    discard_unfinished_files();
    if (interrupted()) throw Interrupted();
    throw OutOfBudget();
  }
  if (worker_->failure) std::rethrow_exception(std::exchange(worker_->failure, nullptr));
}

} // namespace pop
