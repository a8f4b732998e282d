#include "daemon/service/background_search.h"

#include <malloc.h>

#include <ctime>

#include "daemon/service/crash_log.h"

namespace batsched {
namespace {

Time thread_time() {
  timespec used{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return used.tv_sec * kSecond + used.tv_nsec / 1'000'000;
}

SearchPace::Size size_of(const SearchJob& job) {
  if (!job.keyed) return {};
  const Problem& problem = job.keyed->problem;
  return {problem.size(), problem.size() - std::ssize(problem.frozen)};
}

}  // namespace

void BackgroundSearch::renew(const Configuration& configuration) {
  options_ = configuration.search_options();
  const Settings::Search& settings = configuration.settings.search;
  pace_.renew({settings.time_limit, settings.idle_time, options_.threads});
  make_way();
}

/// The first slice always runs out, so that a stream of events cannot starve the search.
void BackgroundSearch::make_way() {
  if (running_ && !running_first_) slice_stop_.request_stop();
}

void BackgroundSearch::abandon() {
  abandoned_ = running_;
  slice_stop_.request_stop();
}

bool BackgroundSearch::is_eager(const SearchJob& job) const { return drafting_ || pace_.is_eager(size_of(job)); }

void BackgroundSearch::go_on(const SearchJob& job) {
  if (pace_.begin_try(size_of(job), wall_clock())) slice_stop_.request_stop();
  const std::optional<SearchPace::Slice> slice = busy() ? std::nullopt : pace_.next(size_of(job), wall_clock());
  if (!slice) return;

  running_ = true;
  running_first_ = slice->first;
  slice_stop_ = {};
  options_.seed = ++seed_;
  options_.threads = slice->threads;
  worker_.post([this, job, length = slice->length, options = options_,
                stop = slice_stop_.get_token()](const std::stop_token& /*worker*/) mutable {
    const CrashLog::Blame blame(CrashLog::kSearch);
    options.budget = timed_budget(length);
    options.budget.stop = stop;
    const Time before = thread_time();
    FoundPlans found = job.run(options);
    // Only the time that it got counts, so that on a busy box the search is slow but not cut short.
    to_loop_([this, found = std::move(found), used = thread_time() - before + 1]() mutable {
      running_ = false;
      pace_.note_end(used, !found.improved && meets(found.cost, found.bound), wall_clock());
      on_found_(std::exchange(abandoned_, false) ? FoundPlans() : std::move(found));
    });
  });
}

void BackgroundSearch::work_out(Draft draft, std::function<void(Draft&)> done) {
  drafting_ = true;
  auto shared = std::make_shared<Draft>(std::move(draft));
  worker_.post([this, shared, done = std::move(done)](const std::stop_token& /*worker*/) mutable {
    std::optional<CrashLog::Blame> blame;
    if (shared->is_search()) blame.emplace(CrashLog::kSearch);
    shared->work_out();
    malloc_trim(0);  // Or the copy of the plant would add to the peak of the next slice.
    to_loop_([this, worked_out = std::move(shared), done = std::move(done)] {
      drafting_ = false;
      done(*worked_out);
    });
  });
}

}  // namespace batsched
