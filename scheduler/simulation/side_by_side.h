#pragma once

#include <atomic>
#include <exception>
#include <vector>

#include "scheduler/util/thread_team.h"

namespace batsched {

/// What `run` gives for each index below `count`, whatever the number of threads. It rethrows the first failure.
template <class Run>
auto side_by_side(int threads, std::size_t count, const Run& run) {
  std::vector<decltype(run(count))> results(count);
  std::vector<std::exception_ptr> failures(count);
  std::atomic<std::size_t> next = 0;
  ThreadTeam(threads).run([&](int /*member*/) {
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        results[index] = run(index);
      } catch (const std::exception&) {
        failures[index] = std::current_exception();
      }
    }
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
  return results;
}

}  // namespace batsched
