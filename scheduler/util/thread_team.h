#pragma once

#include <barrier>
#include <functional>
#include <thread>
#include <vector>

namespace batsched {

/// Threads that do one round of work at a time. The caller's own thread is number 0.
class ThreadTeam {
 public:
  explicit ThreadTeam(int size) : gate_(size) {
    for (int member = 1; member < size; ++member) {
      threads_.emplace_back([this, member] {
        for (gate_.arrive_and_wait(); work_; gate_.arrive_and_wait()) {
          work_(member);
          gate_.arrive_and_wait();
        }
      });
    }
  }
  ThreadTeam(const ThreadTeam&) = delete;
  ThreadTeam& operator=(const ThreadTeam&) = delete;

  ~ThreadTeam() {
    work_ = nullptr;
    gate_.arrive_and_wait();
  }

  /// Returns when every member has done `work`.
  void run(std::function<void(int member)> work) {
    work_ = std::move(work);
    gate_.arrive_and_wait();
    work_(0);
    gate_.arrive_and_wait();
  }

 private:
  std::barrier<> gate_;
  std::function<void(int)> work_;
  std::vector<std::jthread> threads_;
};

}  // namespace batsched
