#include "daemon/service/background_search.h"

#include <ctime>

#include "daemon/service/configuration.h"
#include "daemon/service/crash_log.h"

namespace batsched {
namespace {

Time thread_time() {
  timespec used{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return used.tv_sec * kSecond + used.tv_nsec / 1'000'000;
}

}  // namespace

void BackgroundSearch::renew(const SearchOptions& options, Time time_limit) {
  options_ = options;
  left_ = time_limit;
  fruitless_ = 0;
  slices_ = 0;
  // The first slice always runs out, so that a stream of events cannot starve the search.
  if (running_ && !running_first_) slice_stop_.request_stop();
}

void BackgroundSearch::go_on(const SearchJob& job) {
  if (running_ || left_ <= 0 || !job.keyed) return;
  const Problem& problem = job.keyed->problem;
  const Time free_tasks = problem.size() - std::ssize(problem.frozen);
  if (free_tasks == 0 || fruitless_ > 200 + 10 * free_tasks) return;

  constexpr int kMostDoublings = 6;
  const Time first = 40 + problem.size() / 20;
  const Time length = std::min(left_, first << std::min(slices_, kMostDoublings));

  running_ = true;
  running_first_ = slices_++ == 0;
  slice_stop_ = {};
  options_.seed = ++seed_;
  worker_.post([this, job, length, options = options_,
                stop = slice_stop_.get_token()](const std::stop_token& /*worker*/) mutable {
    const CrashLog::Blame blame(CrashLog::kSearch);
    options.budget = timed_budget(length);
    options.budget.stop = stop;
    const Time before = thread_time();
    Findings findings = job.run(options);
    // Only the time that it got counts, so that on a busy box the search is slow but not cut short.
    to_loop_([this, findings = std::move(findings), used = thread_time() - before + 1]() mutable {
      running_ = false;
      if (slices_ > 0) {
        left_ -= used;
        fruitless_ += used;
      }
      if (slices_ > 0 && !findings.improved && meets(findings.cost, findings.bound)) left_ = 0;
      on_findings_(std::move(findings));
    });
  });
}

}  // namespace batsched
