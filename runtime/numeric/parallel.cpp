#include "numeric/parallel.hpp"

#include "support/budget.hpp"

#include <algorithm>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace pop::numeric {

void share_work(std::size_t count, unsigned threads, const std::function<void(Tickets&, unsigned)>& work) {
  constexpr double year = 3e7;
  Tickets tickets(count);
  std::mutex mutex;
  std::exception_ptr failure;
  const double seconds = std::min(seconds_left(), year);
  const auto serve = [&](unsigned worker) {
    try {
      const Budget budget(seconds);
      work(tickets, worker);
    } catch (...) {
      tickets.cancel();
      const std::scoped_lock lock(mutex);
      if (!failure) failure = std::current_exception();
    }
  };
  std::vector<std::thread> others;
  for (unsigned worker = 1; worker < std::min<std::size_t>(threads, count); ++worker) {
    try {
      others.emplace_back(serve, worker);
    } catch (const std::system_error&) {
      break; // The threads that did start do all the work.
    }
  }
  serve(0);
  for (std::thread& other : others) other.join();
  if (failure) std::rethrow_exception(failure);
}

void parallel_for(std::size_t count, unsigned threads, const std::function<void(std::size_t)>& work) {
  share_work(count, threads, [&](Tickets& tickets, unsigned) {
    while (const auto index = tickets.take()) work(*index);
  });
}

} // namespace pop::numeric
