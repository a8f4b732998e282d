#pragma once

#include <sys/resource.h>
#include <unistd.h>

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace batsched {

/// The niceness of work that somebody waits for. It stays behind the loop and the dispatch lists.
constexpr int kAheadOfSearch = 5;

/// A thread of low priority that does jobs in turn. Threads that a job starts inherit the priority.
class Worker {
 public:
  /// Not SCHED_IDLE, which would get no time at all on a busy box.
  explicit Worker(int niceness = 15)
      : thread_([this, niceness](const std::stop_token& stop) { run(niceness, stop); }) {}

  /// The job's token is stopped when the worker is destroyed.
  void post(std::function<void(std::stop_token)> job) {
    const std::lock_guard lock(mutex_);
    jobs_.push_back(std::move(job));
    wake_.notify_one();
  }

 private:
  void run(int niceness, const std::stop_token& stop) {
    setpriority(PRIO_PROCESS, gettid(), niceness);
    for (;;) {
      std::unique_lock lock(mutex_);
      if (!wake_.wait(lock, stop, [&] { return !jobs_.empty(); }) || stop.stop_requested()) return;
      const auto job = std::move(jobs_.front());
      jobs_.pop_front();
      lock.unlock();
      job(stop);
    }
  }

  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::deque<std::function<void(std::stop_token)>> jobs_;
  std::jthread thread_;
};

}  // namespace batsched
